import { graphOf } from "../../compile/graph.ts";
import {
  type FixtureRow,
  type ModelNode,
  type Placeholder,
  placeholdersIn,
  type UnitTest,
} from "../../compile/manifest.ts";
import { type Binding, type Filled, fillSql, located } from "../../compile/sql/fill-sql.ts";
import { parseSql } from "../../compile/sql/parse-sql.ts";
import { quoteNames } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { isNumeric } from "../../support/column-type.ts";
import { formatProblem, HeadwayError, problemsOf } from "../../support/errors.ts";
import { type Cell, type Column, type Rows, storedName } from "../../support/rows.ts";
import type { TestResult } from "../events.ts";
import { runEach, type Testing } from "./data-tests.ts";
import { type ColumnFinder, columnFinder, fittedRows, rowsQuery, statedColumns } from "./fixtures.ts";

interface Fixture {
  readonly id: string;
  readonly rows: readonly FixtureRow[];
  readonly columns: readonly Column[];
  /** Columns that the model seems to read, and of which nothing but the name is known. They are null. */
  readonly guessed: readonly string[];
}

/** Tried in turn for the guessed columns. DuckDB and Spark have a null that fits every use. */
const GUESSED_TYPES = ["null", "text", "integer", "timestamp", "boolean"];

/** Runs each model on given rows, and sets its rows against those expected. */
export function runUnitTests(tests: readonly UnitTest[], testing: Testing): Promise<TestResult[]> {
  const findColumns = columnFinder(testing.workspace, testing.reader);
  return runEach(tests, testing, async (test) => {
    const about = { id: test.id, kind: "unit", place: test.place, subject: test.model } as const;
    try {
      const actual = await rowsFrom(await fixturesOf(test, testing, findColumns), test, testing);
      const sample = await difference(test, actual, testing.reader);
      if (!sample.rows.length) return { ...about, status: "pass", failures: 0 };
      const message = "the rows differ (- expected, + actual)";
      return { ...about, status: "fail", failures: sample.rows.length, message, sample };
    } catch (error) {
      return { ...about, status: "error", message: problemsOf(error).map(formatProblem).join("\n") };
    }
  });
}

async function fixturesOf(
  test: UnitTest,
  { workspace, reader }: Testing,
  findColumns: ColumnFinder,
): Promise<Fixture[]> {
  const readsThis = placeholdersIn(test.sql, "this").length > 0;
  const known: Fixture[] = [];
  const unknown: Fixture[] = [];
  for (const [id, rows] of Object.entries({ ...(readsThis && { [test.model]: [] }), ...test.given })) {
    const found = await findColumns(id);
    const columns = found ?? statedColumns(graphOf(workspace.manifest).node(id), rows);
    (found ? known : unknown).push({ id, rows, columns, guessed: [] });
  }
  if (!unknown.length) return known;

  // Below a table that is not there, only the model's own SQL tells which columns an input has.
  const [{ tokens = [], facts } = {}] = await parseSql([test.sql], reader.dialect, reader.embedded);
  const isQuoted = (name: string): boolean => tokens.some(({ raw }) => raw === reader.dialect.identifier(name));
  const stored = (name: string): string =>
    reader.dialect.isCaseSensitive && !isQuoted(name) ? name.toLowerCase() : name;
  const paths = [...(facts?.columns ?? []), ...test.expect.flatMap((row) => Object.keys(row).map((name) => [name]))];
  const stated = [...known, ...unknown].flatMap(({ columns }) => columns);
  const guessing = unknown.map((fixture, i) => {
    const wanted = paths.flatMap((path) => {
      const name = path.at(-1) ?? "";
      // A name without a qualifier would be ambiguous in two inputs.
      const isWanted = path.length > 1 || (i === 0 && !facts?.aliases.has(name) && !storedName(name, stated));
      return isWanted && !storedName(name, fixture.columns) ? stored(name) : [];
    });
    const columns = fixture.columns.map(({ name, type }) => ({ name: stored(name), type }));
    return { ...fixture, columns, guessed: [...new Set(wanted)] };
  });
  return [...known, ...guessing];
}

async function rowsFrom(fixtures: readonly Fixture[], test: UnitTest, testing: Testing): Promise<Rows> {
  const guessed = [...new Set(fixtures.flatMap((fixture) => fixture.guessed))];
  const faults: unknown[] = [];
  for (const type of guessed.length ? GUESSED_TYPES : ["null"]) {
    const query = onFixtures(test, fixtures, type, testing);
    const rows = await testing.reader.query(query.text).catch((error) => void faults.push(located(error, query)));
    if (rows) return rows;
  }
  if (!guessed.length) throw faults[0];
  const hint = `The types of ${guessed.join(", ")} are not known. Give them values, or a data_type in YAML.`;
  throw new HeadwayError(problemsOf(faults[0]).map((problem) => ({ ...problem, hint })));
}

function onFixtures(test: UnitTest, fixtures: readonly Fixture[], guessedType: string, testing: Testing): Filled {
  const { workspace, reader, rowsOf } = testing;
  const queries = new Map(
    fixtures.map(({ id, rows, columns, guessed }) => {
      const all = [...columns, ...guessed.map((name) => ({ name, type: guessedType }))];
      return [id, rowsQuery(reader.dialect, all, fittedRows(rows, columns, id))];
    }),
  );
  const bind = (placeholder: Placeholder): Binding => {
    // A table that is named without `ref` cannot be given.
    if ("id" in placeholder) return queries.get(placeholder.id) ?? rowsOf(placeholder.id);
    if (placeholder.kind !== "touched_partitions" || !test.touchedSql) return queries.get(test.model) ?? "";
    const { config } = graphOf(workspace.manifest).node(test.model) as ModelNode;
    const partitions = quoteNames(reader.dialect, config.partition_by ?? []);
    return `select distinct ${partitions} from (${fillSql(test.touchedSql, bind).text}\n) as _touched (${partitions})`;
  };
  return fillSql(test.sql, bind);
}

/** The expected rows that are missing and the actual rows that are not expected, with like rows side by side. */
async function difference(test: UnitTest, actual: Rows, reader: Reader): Promise<Rows> {
  const expect = fittedRows(test.expect, actual.columns, test.model);
  const named = [...new Set(expect.flatMap((row) => Object.keys(row)))];
  const positions = actual.columns.flatMap(({ name }, i) => (!named.length || named.includes(name) ? [i] : []));
  const columns = positions.map((i) => actual.columns[i] as Column);
  const keyOf = (row: readonly Cell[]): string =>
    JSON.stringify(row.map((cell, i) => comparable(cell, columns[i] as Column)));

  const missing = (await expectedRows(expect, columns, reader)).map((row) => ({ sign: "-", row, key: keyOf(row) }));
  const surplus = actual.rows.flatMap((all) => {
    const row = positions.map((i) => all[i] ?? null);
    const key = keyOf(row);
    const match = missing.findIndex((expected) => expected.key === key);
    if (match >= 0) missing.splice(match, 1);
    return match >= 0 ? [] : [{ sign: "+", row, key }];
  });
  const lines = [...missing, ...surplus].sort((a, b) =>
    String(a.row[0]).localeCompare(String(b.row[0]), "en", { numeric: true }),
  );
  return { columns: [{ name: "", type: "text" }, ...columns], rows: lines.map(({ sign, row }) => [sign, ...row]) };
}

/** The engine parses what is expected as it would a value of that column. Numbers stay text, since a cast would round them. */
async function expectedRows(
  expect: readonly FixtureRow[],
  columns: readonly Column[],
  reader: Reader,
): Promise<Rows["rows"]> {
  const types = columns.map(({ name, type }) => ({ name, type: isNumeric(type) ? "text" : type }));
  return (await reader.query(rowsQuery(reader.dialect, types, expect).text)).rows;
}

function comparable(cell: Cell, { type }: Column): Cell {
  if (cell === null || !isNumeric(type)) return cell;
  const exact = cell.replace(/(\.\d*?)0+$/, "$1").replace(/\.$/, "");
  // Whole numbers compare exactly; fractions to 12 digits, where engines start to differ.
  return /^-?\d+$/.test(exact) && !/^(float|double)$/.test(type) ? exact : String(Number(Number(cell).toPrecision(12)));
}
