import { BadInput } from "../files/bad-input.ts";
import { csvSplitter, type TableRow } from "../files/formats/csv-splitter.ts";
import type { SqlFile } from "../project/load-project.ts";
import type { Yaml } from "../project/parse-yaml.ts";
import type { UnitTestProperties } from "../project/properties-schema.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import { type Place, UsageError } from "../support/errors.ts";
import { renderModel } from "./compile-model.ts";
import { atPlace, referencedId } from "./compile-tests.ts";
import type { FixtureRow, UnitTest } from "./manifest.ts";
import { placeholdersIn } from "./manifest.ts";
import { parseTemplate } from "./template/parse.ts";
import type { Environment } from "./template/sql-helpers.ts";

export function compileUnitTest(
  { value: test, placeOf }: Yaml<UnitTestProperties>,
  models: ReadonlyMap<string, SqlFile>,
  environment: Environment,
): UnitTest {
  const model = models.get(test.model);
  if (!model) {
    throw new UsageError({
      place: placeOf(["model"]),
      message: `unknown model "${test.model}"`,
      hint: didYouMean(test.model, models.keys()),
    });
  }
  const vars = { ...environment.vars, ...test.overrides?.vars };
  const isIncremental = test.overrides?.macros?.is_incremental ?? false;
  const { sql, touchedSql, rendering } = renderModel(
    parseTemplate(model.text, model.file),
    { ...environment, vars },
    isIncremental,
  );

  const given = new Map<string, readonly FixtureRow[]>();
  for (const [i, { input, rows }] of test.given.entries()) {
    const place = placeOf(["given", i]);
    const id = input === "this" ? model.name : atPlace(place, () => referencedId(input, environment.ids));
    if (id !== model.name && !rendering.parents.has(id))
      throw new UsageError({ place, message: `${model.name} does not read ${input}` });
    if (given.has(id)) throw new UsageError({ place, message: `${input} is given twice` });
    given.set(id, fixtureRows(rows, place));
  }
  const missing = [sql, touchedSql]
    .flatMap((each) => placeholdersIn(each, "ref", "changes"))
    .find(({ id }) => !given.has(id));
  if (missing) {
    throw new UsageError({
      place: placeOf(["given"]),
      message: `no rows are given for ${missing.id}`,
      hint: "For none, write `rows: []`.",
    });
  }
  const expect = fixtureRows(test.expect.rows, placeOf(["expect"]));
  return {
    id: test.name,
    place: placeOf([]),
    model: model.name,
    sql,
    touchedSql,
    given: Object.fromEntries(given),
    expect,
  };
}

/** In CSV, a blank is null and `""` is empty text. */
function fixtureRows(rows: string | readonly FixtureRow[], place: Place): readonly FixtureRow[] {
  if (typeof rows !== "string") return rows;
  const refuse = (cause: string, line?: number): never => {
    throw new UsageError({ place, message: `the rows are not valid CSV: in their line ${line}, ${cause}` });
  };
  const lines: TableRow[] = [];
  try {
    csvSplitter(",", (row) => lines.push(row)).write(rows.replaceAll("\r\n", "\n"), true);
  } catch (error) {
    if (!(error instanceof BadInput)) throw error;
    refuse(error.message, error.at.line);
  }
  const [header, ...records] = lines
    .map(({ cells, line, quotedAt }) => ({
      line,
      cells: cells.map((cell, i) => (quotedAt?.includes(i) ? cell : cell.trim() || null)),
    }))
    .filter(({ cells }) => cells.length > 1 || cells[0] !== null);
  return records.map(({ cells, line }) => {
    if (cells.length !== header?.cells.length)
      refuse(`there are ${cells.length} fields, but the header has ${header?.cells.length}`, line);
    return Object.fromEntries(cells.map((cell, i) => [header?.cells[i], cell]));
  });
}
