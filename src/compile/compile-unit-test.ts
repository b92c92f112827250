import type { SqlFile } from "../project/load-project.ts";
import type { Yaml } from "../project/parse-yaml.ts";
import type { UnitTestProperties } from "../project/properties-schema.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import { messageOf, type Place, UsageError } from "../support/errors.ts";
import { renderModel } from "./compile-model.ts";
import { atPlace, referencedId } from "./compile-tests.ts";
import type { FixtureRow, UnitTest } from "./manifest.ts";
import { holesIn } from "./manifest.ts";
import { parseTemplate } from "./template/parse.ts";
import type { Environment } from "./template/sql-helpers.ts";

export async function compileUnitTest(
  { value: test, placeOf }: Yaml<UnitTestProperties>,
  models: ReadonlyMap<string, SqlFile>,
  environment: Environment,
): Promise<UnitTest> {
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
    given.set(id, await fixtureRows(rows, place));
  }
  const missing = [sql, touchedSql].flatMap((each) => holesIn(each, "ref", "changes")).find(({ id }) => !given.has(id));
  if (missing) {
    throw new UsageError({
      place: placeOf(["given"]),
      message: `no rows are given for ${missing.id}`,
      hint: "For none, write `rows: []`.",
    });
  }
  const expect = await fixtureRows(test.expect.rows, placeOf(["expect"]));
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

async function fixtureRows(rows: string | readonly FixtureRow[], place: Place): Promise<readonly FixtureRow[]> {
  if (typeof rows !== "string") return rows;
  const { parse } = await import("csv-parse/sync");
  try {
    return parse<FixtureRow>(rows, {
      columns: true,
      trim: true,
      skip_empty_lines: true,
      cast: (text, { quoting }) => (text === "" && !quoting ? null : text),
    });
  } catch (error) {
    throw new UsageError({ place, message: `the rows are not valid CSV: ${messageOf(error)}` });
  }
}
