import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectSameMarts, readMarts } from "../support/compare-marts.ts";
import { POSTGRES } from "../support/engines.ts";
import { makeWarehouse, ROOT } from "../support/project.ts";

const MARTS = readdirSync(path.join(ROOT, "models/marts"), { recursive: true })
  .filter((file) => file.endsWith(".sql"))
  .map((file) => path.basename(file, ".sql"));

test("every mart of the sample is equal on DuckDB, on Postgres and after publish", { timeout: 600_000 }, async () => {
  const shipping = makeWarehouse(undefined, { ...(await POSTGRES.target()), name: "duckdb" });
  // Most servers sort text by a language's rules, and DuckDB by code point. No mart may depend on either.
  const building = makeWarehouse(undefined, await POSTGRES.target("locale_provider icu icu_locale 'en-US'"));
  await Promise.all([shipping.ok("publish", "postgres"), building.ok("run")]);

  const onDuckdb = await readMarts(shipping);
  expect(Object.keys(onDuckdb).sort()).toEqual(MARTS.sort());
  expect(MARTS.filter((name) => !onDuckdb[name].rows.length)).toEqual([]);
  expectSameMarts(await readMarts(shipping, "postgres"), onDuckdb, { exactly: true });
  expectSameMarts(await readMarts(building), onDuckdb);
});
