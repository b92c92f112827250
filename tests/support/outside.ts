import { mkdirSync } from "node:fs";
import path from "node:path";
import { connectTo } from "../../scripts/start-postgres.ts";
import { openWorkspace } from "../../src/compile/workspace.ts";
import { Duckdb } from "../../src/embedded/duckdb.ts";
import { withReader } from "../../src/engines/open.ts";
import { run } from "../../src/run/run.ts";
import { singleQuoted } from "../../src/support/sql-quotes.ts";
import { targetIn } from "./compare-marts.ts";

/** What a test does to a project's warehouse from its own process, which costs far less than a command. */
export function outside(project, targetName) {
  const target = targetIn(project, targetName);
  const workspace = async () => ({
    ...(await openWorkspace({ projectDir: project.dir, target: target.name })),
    target,
  });
  /** The rows as arrays of text. */
  const rows = (sql) => withReader(target, async (reader) => (await reader.query(sql)).rows);
  return {
    target,
    workspace,
    rows,
    /** Runs, and gives the messages of all that failed. */
    faults: async (options) => {
      const { nodes, tests, problems } = await run(await workspace(), options);
      return [
        ...[...nodes.flatMap((node) => node.problems ?? []), ...problems].map(({ message }) => message),
        ...tests.filter(({ status }) => status !== "pass").map(({ id }) => id),
      ];
    },
    /** Runs statements as a user would, by hand. */
    byHand: (sql) => (target.type === "duckdb" ? inDuckdb(target.path, sql) : inPostgres(project.env, sql)),
    /** The work relations that are lying about. */
    leftovers: async () =>
      (
        await rows(`select table_name from information_schema.tables
          where starts_with(table_schema, '_headway_') or starts_with(table_name, '_headway_')`)
      ).flat(),
  };
}

export async function inDuckdb(file, sql) {
  mkdirSync(path.dirname(file), { recursive: true });
  const duckdb = await Duckdb.open();
  await duckdb.run(`attach ${singleQuoted(file)} as file; use file; ${sql}; checkpoint`).finally(() => duckdb.close());
}

export async function inPostgres(env, sql) {
  const client = await connectTo(env);
  await client.query(`create schema if not exists main; set search_path = main; ${sql}`).finally(() => client.end());
}
