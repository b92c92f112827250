import { inject } from "vitest";
import { createDatabase } from "../../scripts/start-postgres.ts";

/** Each call of `target()` gives a fresh, empty database, as `{ name, env }` for `makeProject`. */
export const DUCKDB = { name: "duckdb", target: async () => ({ name: "duckdb", env: {} }) };

export const POSTGRES = {
  name: "postgres",
  /** `clauses` go to `create database`. */
  target: async (clauses = "") => ({ name: "postgres", env: await createDatabase(inject("postgres"), clauses) }),
};

/** An engine that needs more than Node is the `engine` that tests/<name>/engine.ts exports. */
async function engineNamed(name) {
  return [DUCKDB, POSTGRES].find((engine) => engine.name === name) ?? (await import(`../${name}/engine.ts`)).engine;
}

/** The engines that the behavioural suites loop over. `$HEADWAY_TEST_ENGINES` names others, with commas between. */
export const ENGINES = await Promise.all(
  (process.env.HEADWAY_TEST_ENGINES || "duckdb,postgres").split(",").map(engineNamed),
);
