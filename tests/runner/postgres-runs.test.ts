import { expect, test, vi } from "vitest";
import { freePort } from "../../scripts/start-postgres.ts";
import { COUNTS, countingProject } from "../support/counting-project.ts";
import { outside } from "../support/outside.ts";
import { outsider, postgresDatabase } from "../support/postgres-database.ts";
import { makeProject } from "../support/project.ts";

test("a reader that queries throughout runs gets no error, no empty table and no mixture", async () => {
  const { target, env } = await postgresDatabase();
  const project = countingProject(target);
  const { faults } = outside(project);
  expect(await faults()).toEqual([]);
  const seen = new Set();
  let reading = true;
  const readers = [1, 2].map(async () => {
    const sql = await outsider(env);
    while (reading) seen.add((await sql(`${COUNTS} from pg_sleep(0.005)`)).join());
  });
  const whole = (n) => Array(5).fill(n).join();
  const waitToSee = (n) => vi.waitFor(() => expect(seen).toContain(whole(n)), { timeout: 60_000 });

  try {
    await waitToSee(1);
    for (const fullRefresh of [false, true, false]) {
      const count = project.arrive();
      expect(await faults({ fullRefresh })).toEqual([]);
      await waitToSee(count);
    }
  } finally {
    reading = false;
    await Promise.all(readers);
  }
  expect([...seen].sort()).toEqual([1, 2, 3, 4].map(whole));
});

test("tables get their keys, indexes, comments and grants, and are analyzed before their children read them", async () => {
  const { target, sql, role } = await postgresDatabase();
  const reader = await role();
  const project = makeProject(
    {
      "models/stops.sql": "select id, id % 7 as zone, 'code ' || id as code from generate_series(1, 500) as id",
      "models/seen.sql": `{{config materialized="table"}}
        select reltuples from pg_class where oid = (select tableoid from {{ref "stops"}} limit 1)`,
      "models/stops.yml": `models:
  - name: stops
    description: It's 역.
    config:
      materialized: table
      primary_key: id
      indexes: [{ columns: [zone] }, { columns: [code], unique: true }]
      grants: { select: [${reader.PGUSER}] }
    columns: [{ name: id, description: The key., tests: [unique] }]`,
    },
    target,
  );
  const { faults } = outside(project);
  for (const fullRefresh of [false, true]) expect(await faults({ fullRefresh })).toEqual([]);

  expect(await sql("table main.seen")).toEqual([[500]]);
  expect(await sql("select obj_description(id), col_description(id, 1) from to_regclass('main.stops') as id")).toEqual([
    ["It's 역.", "The key."],
  ]);
  expect(
    await sql(`select pg_get_indexdef(indexrelid, 1, true), indisunique, indisprimary
      from pg_index where indrelid = 'main.stops'::regclass order by 1`),
  ).toEqual([
    ["code", true, false],
    ["id", true, true],
    ["zone", false, false],
  ]);
  expect(await makeProject({}, { ...target, env: reader }).rows("select count(*) from stops")).toEqual([[500]]);

  project.write({ "models/stops.sql": "select 1 as id, 1 as zone, 'x' as code from generate_series(1, 2)" });
  expect(await faults()).toEqual([expect.stringMatching(/^unique/)]);
  expect(await faults({ tests: false })).toEqual([expect.stringMatching(/keys of main\.stops.*is duplicated/)]);
});

test("independent models run at once, on connections of their own", async () => {
  const { target, sql } = await postgresDatabase();
  const waiting = '{{config materialized="table"}} select pg_backend_pid() as pid from pg_advisory_xact_lock_shared(1)';
  const project = makeProject({ "models/a.sql": waiting, "models/b.sql": waiting, "models/c.sql": waiting }, target);
  await sql("select pg_advisory_lock(1)");
  const running = outside(project).faults();
  const blocked = "select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'";
  await vi.waitFor(async () => expect(await sql(blocked)).toHaveLength(3), { timeout: 60_000 });
  await sql("select pg_advisory_unlock(1)");
  expect(await running).toEqual([]);
});

test("a name of more than 63 bytes is refused at compile time, and only for Postgres", async () => {
  const name = "역".repeat(22);
  const project = makeProject({ [`models/${name}.sql`]: "select 1 as n" });
  expect(await project.cli("compile", "-t", "postgres")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(`${name}.sql.*66 bytes`),
  });
  await project.ok("compile");
});

test("a column's name is never cut short unseen", async () => {
  const { target } = await postgresDatabase();
  const project = makeProject({ "models/long.sql": `select 1 as ${"역".repeat(22)}` }, target);
  expect(await outside(project).faults()).toEqual([expect.stringMatching(/역{22}.*63 bytes/)]);
});

test("a wrong password, a closed port, a missing database and a missing privilege each give one line", async () => {
  const { target, role } = await postgresDatabase();
  const cases = [
    [{ PGPASSWORD: "not-the-secret" }, /password authentication failed for user "postgres"/],
    [{ PGPORT: String(await freePort()) }, /127\.0\.0\.1:\d+.*connection refused/],
    [{ PGDATABASE: "absent" }, /database "absent" does not exist/],
    [await role(), /permission denied.*grant create on database scratch_\w+ to role_/],
  ];
  for (const [variables, message] of cases) {
    const project = makeProject({ "models/a.sql": "select 1" }, { ...target, env: { ...target.env, ...variables } });
    const { code, output } = await project.cli("run");
    expect([code, output.trim().split("\n")]).toEqual([1, [expect.stringMatching(message)]]);
    expect(output).not.toContain(project.env.PGPASSWORD);
  }
});

test("a database that is not UTF-8 is warned of", async () => {
  const { target } = await postgresDatabase("encoding 'SQL_ASCII' locale 'C'");
  const { stderr } = await makeProject({ "models/a.sql": "select 1 as n" }, target).ok("run");
  expect(stderr).toMatch(/warning: .* is encoded in SQL_ASCII/);
});

test("nested_loops=false holds for its model alone", async () => {
  const setting = "select current_setting('enable_nestloop') as setting";
  const project = makeProject(
    {
      "models/a.sql": `{{config materialized="table" nested_loops=false}} ${setting}`,
      "models/b.sql": `{{config materialized="table"}} ${setting} union all select * from {{ref "a"}}`,
    },
    (await postgresDatabase()).target,
  );
  await project.ok("run");
  expect(await project.rows("select * from b order by 1")).toEqual([["off"], ["on"]]);
});
