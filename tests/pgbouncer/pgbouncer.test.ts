import { describe, expect, test, vi } from "vitest";
import { withEngine, withReader } from "../../src/engines/open.ts";
import { outsider, postgresDatabase, targetOf } from "../support/postgres-database.ts";
import { makeProject } from "../support/project.ts";
import { startPgbouncer } from "./start-pgbouncer.ts";

const PATIENCE = { timeout: 60_000, interval: 20 };
const REFUSAL = /it is a pooler in transaction mode/;
const FILES = {
  "models/fares.sql": '{{config materialized="table" schema="marts"}} select 1 as id, 2.50::decimal(4,2) as fare',
  "models/doubled.sql": 'select abs(fare) * 2 as fare from {{ref "fares"}}',
  "models/models.yml": "models: [{ name: fares, columns: [{ name: id, tests: [unique, not_null] }] }]",
};
/** All that a backend can carry from one client to the next. */
const BACKEND = `select pg_backend_pid(),
  (select json_object_agg(name, setting) from pg_settings),
  (select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()),
  (select count(*) from pg_prepared_statements), (select count(*) from pg_cursors), pg_my_temp_schema()`;

async function pooled(settings) {
  const { target, env: direct, sql } = await postgresDatabase();
  await sql(`alter database ${direct.PGDATABASE} set timezone = 'Asia/Seoul'`);
  const env = await startPgbouncer(direct, settings);
  return { env, sql, direct: makeProject(FILES, target), project: makeProject(FILES, { ...target, env }) };
}

describe("in transaction mode, with one backend", () => {
  const ONE = { pool_mode: "transaction", default_pool_size: 1 };

  test("the commands that read work, and leave the backend as it was", async () => {
    const { env, direct, project } = await pooled(ONE);
    await direct.ok("run");
    const neighbour = await outsider(env);
    const before = await neighbour(BACKEND);

    const settings = "current_setting('timezone') as zone, current_setting('transaction_read_only') as read_only";
    expect(await project.rows(`select fare::text, ${settings} from doubled`)).toEqual([["5.00", "UTC", "on"]]);
    expect((await project.ok("test")).output).toMatch(/2 .*passed/);
    expect((await project.ok("run", "--dry-run")).stdout).toMatch(/Would build 0; 2 unchanged/);
    for (const command of [["debug"], ["prune"], ["export", "--to", "out"]]) await project.ok(...command);
    await project.ok("query", "select set_config('search_path', 'marts', false)");
    for (const refused of ["select 1 / 0", "delete from marts.fares", "prepare mine as select 1"])
      expect((await project.cli("query", refused)).code).toBe(1);

    expect(await neighbour(BACKEND)).toEqual(before);
    expect(await neighbour("insert into marts.fares values (2, 1) returning id")).toEqual([[2]]);
  });

  test("a long result with a type that must be looked up needs no second backend", async () => {
    const { env } = await pooled({ ...ONE, query_wait_timeout: 20 });
    const many = "select n::numeric(9,1) as n from generate_series(1, 200000) as n";
    const { columns, rows } = await withReader(targetOf(env), (reader) => reader.query(many));
    expect([columns, rows.length]).toEqual([[{ name: "n", type: "decimal(9,1)" }], 200_000]);
  });

  test("`run` and `publish` refuse, and leave the backend and the database as they were", async () => {
    const { env, sql, project } = await pooled(ONE);
    const neighbour = await outsider(env);
    const before = await neighbour(BACKEND);
    for (const command of [["run"], ["publish", "postgres"]])
      expect(await project.cli(...command)).toMatchObject({ code: 1, stderr: expect.stringMatching(REFUSAL) });
    expect(await neighbour(BACKEND)).toEqual(before);
    expect(await sql("select nspname from pg_namespace where nspname ~ 'headway|marts'")).toEqual([]);
  });
});

test.each([
  { pool_mode: "transaction", default_pool_size: 2, server_round_robin: 0 },
  { pool_mode: "transaction", default_pool_size: 2, server_round_robin: 1 },
  { pool_mode: "transaction", default_pool_size: 3, server_round_robin: 1 },
])("a run is refused, whether the pool is idle or busy: %o", async (settings) => {
  const { env } = await pooled(settings);
  const neighbours = await Promise.all(Array.from({ length: settings.default_pool_size }, () => outsider(env)));
  // Transactions that are open at once make the pooler start all its backends.
  for (const statement of ["begin", "commit"]) for (const neighbour of neighbours) await neighbour(statement);
  const open = () => withEngine(targetOf(env), async () => undefined);
  await expect(open()).rejects.toThrow(REFUSAL);

  let isBusy = true;
  const traffic = neighbours.map(async (neighbour) => {
    while (isBusy) await neighbour("select pg_sleep(random() / 500)");
  });
  try {
    for (let i = 0; i < 5; i++) await expect(open()).rejects.toThrow(REFUSAL);
  } finally {
    isBusy = false;
    await Promise.all(traffic);
  }
});

test("cancelling a query stops it, and not the neighbour that has its earlier backend", async () => {
  const { env, sql } = await pooled({ pool_mode: "transaction", default_pool_size: 3 });
  const waiting = async (count) => {
    const select = "select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'";
    await vi.waitFor(async () => expect(await sql(select)).toHaveLength(count), PATIENCE);
  };
  const blocked = "select 1 from pg_advisory_xact_lock_shared(1)";
  await sql("select pg_advisory_lock(1)");
  const neighbour = await outsider(env);
  await withReader(targetOf(env), async (reader) => {
    const theirs = neighbour(blocked);
    await waiting(1);
    const ours = reader.query(blocked).catch((error) => error);
    await waiting(2);
    await reader.cancel();
    await waiting(1);
    await sql("select pg_advisory_unlock(1)");
    expect([await theirs, await ours]).toEqual([[[1]], expect.any(Error)]);
  });
});

test("in session mode, `run` and `publish` work, and one run keeps out another", async () => {
  const { env, project } = await pooled({ pool_mode: "session" });
  await project.ok("run");
  expect(await project.rows("select fare::text from doubled")).toEqual([["5.00"]]);
  project.write({ "models/more.sql": '{{config schema="marts"}} select 7 as n' });
  await project.ok("publish", "postgres", "--select", "more");
  expect(await project.rows("select n from marts.more")).toEqual([[7]]);

  const second = () => withEngine(targetOf(env), async () => undefined);
  await expect(withEngine(targetOf(env, { lock_wait: 60 }), second)).rejects.toThrow(/another run holds/);
});
