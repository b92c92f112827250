import { type Binding, type Filled, fillSql, located } from "../../compile/fill-sql.ts";
import { graphOf } from "../../compile/graph.ts";
import type { FixtureRow, Hole, Manifest, ModelNode, UnitTest } from "../../compile/manifest.ts";
import { holesIn } from "../../compile/manifest.ts";
import { quoteNames } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { isNumeric } from "../../support/column-type.ts";
import { formatProblem, problemsOf } from "../../support/errors.ts";
import type { Cell, Column, Rows } from "../../support/rows.ts";
import type { TestResult } from "../events.ts";
import { type ColumnFinder, checkNamed, fixtureColumns, rowsQuery } from "./fixtures.ts";

/** Runs a model on given rows, and sets its rows against those expected. */
export async function runUnitTest(
  test: UnitTest,
  manifest: Manifest,
  reader: Reader,
  findColumns: ColumnFinder,
): Promise<TestResult> {
  const about = { id: test.id, kind: "unit", place: test.place, subject: test.model } as const;
  try {
    const query = await onFixtures(test, manifest, reader, findColumns);
    const actual = await reader.query(query.text).catch((error) => Promise.reject(located(error, query)));
    const sample = await difference(test, actual, reader);
    if (!sample.rows.length) return { ...about, status: "pass", failures: 0 };
    return {
      ...about,
      status: "fail",
      failures: sample.rows.length,
      message: "the rows differ (- expected, + actual)",
      sample,
    };
  } catch (error) {
    return { ...about, status: "error", message: problemsOf(error).map(formatProblem).join("\n") };
  }
}

async function onFixtures(
  test: UnitTest,
  manifest: Manifest,
  { dialect }: Reader,
  findColumns: ColumnFinder,
): Promise<Filled> {
  const graph = graphOf(manifest);
  const readsThis = holesIn(test.sql, "this").length > 0;
  const fixtures = new Map<string, Filled>();
  for (const [id, rows] of Object.entries({ ...(readsThis && { [test.model]: [] }), ...test.given })) {
    fixtures.set(id, rowsQuery(dialect, fixtureColumns(graph.node(id), await findColumns(id), rows), rows));
  }
  const bind = (hole: Hole): Binding => {
    if (hole.hole !== "touched_partitions" || !test.touchedSql)
      return fixtures.get("id" in hole ? hole.id : test.model) ?? "";
    const partitions = quoteNames(dialect, (graph.node(test.model) as ModelNode).config.partition_by ?? []);
    const touched = fillSql(test.touchedSql, bind).text;
    return `select distinct ${partitions} from (${touched}\n) as _touched (${partitions})`;
  };
  return fillSql(test.sql, bind);
}

/** The expected rows that are missing and the actual rows that are not expected, with like rows side by side. */
async function difference({ expect, model }: UnitTest, actual: Rows, reader: Reader): Promise<Rows> {
  const named = [...new Set(expect.flatMap((row) => Object.keys(row)))];
  checkNamed(named, actual.columns, model);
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
