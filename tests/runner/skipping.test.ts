import { utimesSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";

const table = (sql) => `{{config materialized="table"}} ${sql}`;
const EVENTS = {
  "models/sources.yml": EVENTS_SOURCE,
  "models/total.sql": table('select count(*) as n from {{source "fleet" "events"}}'),
  "data/events/a.csv": eventsFile("1,2025-01-01,1"),
};

async function byHand({ dir }, sql) {
  const instance = await DuckDBInstance.create(`${dir}/target/data.duckdb`);
  const connection = await instance.connect();
  await connection.run(sql);
  connection.closeSync();
  instance.closeSync();
}

test("only what changed, and what reads it, is built again", async () => {
  const project = await libraryProject({
    "macros/one.sql": "1",
    "models/a.sql": table("select {{one}} as n"),
    "models/inlined.sql": '{{config materialized="ephemeral"}} select * from {{ref "a"}}',
    "models/b.sql": table('select n + {{var "more" 0}} as n from {{ref "inlined"}}'),
    "models/c.sql": table("select 1 as n"),
  });
  const { lib, write } = project;
  const afterEdit = async (edit, options) => {
    write(edit);
    return (await lib.run(options)).built;
  };
  expect(await afterEdit({}, { select: ["b"] })).toEqual(["a", "b"]);
  expect(await afterEdit({})).toEqual(["c"]);
  expect(await afterEdit({ "models/c.sql": table("select 1 as n") })).toEqual([]);
  expect(await afterEdit({ "macros/one.sql": "2" })).toEqual(["a", "b"]);
  expect(
    await afterEdit({ "models/inlined.sql": '{{config materialized="ephemeral"}} select n * 2 as n from {{ref "a"}}' }),
  ).toEqual(["b"]);
  expect(await afterEdit({ "models/m.yml": "models: [{ name: a, description: Words. }]" })).toEqual(["a"]);
  await byHand(project, "drop table c");
  expect(await afterEdit({}, { vars: { more: 1 } })).toEqual(["b", "c"]);
  expect(await lib.rows("select n from b")).toEqual(["5"]);
});

test("what no fingerprint sees always runs, with its children", async () => {
  const project = await libraryProject({
    "models/sources.yml": "sources: [{ name: theirs, tables: [{ name: t }] }]",
    "models/plain.sql": table("select 1 as n"),
  });
  await project.lib.run();
  await byHand(project, "create schema theirs; create table theirs.t as select 1 as n");
  project.write({
    "models/declared.sql": table('select * from {{source "theirs" "t"}}'),
    "models/named.sql": "select * from theirs.t",
    "models/child.sql": table('select * from {{ref "named"}}'),
    "models/clock.sql": table("select current_date as today"),
    "models/overruled.sql": "{{config volatile=false}} select current_date as today",
  });
  await project.lib.run();
  await byHand(project, "update theirs.t set n = 2");
  expect((await project.lib.run()).built).toEqual(["child", "clock", "declared", "named"]);
  await byHand(project, "update theirs.t set n = 3");
  await project.lib.run({ select: ["child"] });
  expect(await project.lib.rows("select * from child")).toEqual(["3"]);
});

test.each([
  [false, "select extract(hour from t), a is distinct from b, trim(from c), substring(d from 1) from § as x, § as y"],
  [
    false,
    "with a (n) as (values (1), (2)), b as materialized (select * from a) select * from b join (a cross join § as c) on true",
  ],
  [false, "select 'now()', x.from, now_playing -- from theirs\n from § as x, unnest(x.list) as u (v) order by a, b"],
  [false, "select * from § as x lateral view posexplode(x.list) u as i, v"],
  [false, "select * from (values (1), (2)) as v (n), lateral (select 1) as l group by n, m"],
  [true, "select * from § as x, theirs"],
  [true, "select * from § as x join § as y on x.a = y.a, theirs"],
  [true, 'select (select max(n) from "theirs") from §'],
  [true, "with t as (select 1) select * from main.t"],
  [true, "select * from (§ as x join theirs using (n))"],
  [true, "from 'file.csv'"],
  [true, "select * from read_parquet('x')"],
  [true, "select random() from §"],
  [true, "select * from § where t > NOW () - interval '1 day'"],
])("volatile is %s for: %s", (expected, sql) => {
  expect(isVolatile(sqlTokens(sql.replaceAll("§", "\uFFFC")))).toBe(expected);
});

test("a file is loaded once, a changed one replaces its rows, and rows outlive a deleted one", async () => {
  const { lib, write, remove, dir } = await libraryProject({
    ...EVENTS,
    "data/events/b.csv": eventsFile("2,2025-01-01,1"),
  });
  const amounts = () => lib.rows("select _file, amount from raw.fleet_events order by 1");
  await lib.run();
  utimesSync(`${dir}/data/events/a.csv`, 0, 0);
  expect((await lib.run()).built).toEqual([]);
  write({ "data/events/a.csv": eventsFile("1,2025-01-01,2") });
  utimesSync(`${dir}/data/events/a.csv`, 0, 0);
  remove("data/events/b.csv");
  await lib.run();
  expect(await amounts()).toEqual(["events/a.csv|2", "events/b.csv|1"]);

  write({ "models/sources.yml": EVENTS_SOURCE.replace("amount, data_type: integer", "amount, data_type: smallint") });
  await expect(lib.run()).rejects.toThrow(
    /1 file that it no longer finds, such as events\/b\.csv, .* amount\n.*--full-refresh/,
  );
  await lib.run({ fullRefresh: true });
  expect(await amounts()).toEqual(["events/a.csv|2"]);
  write({ "data/events/b.csv": eventsFile("2,2025-01-01,1") });
  await lib.run();
  expect(await amounts()).toHaveLength(2);
});

test("a warehouse refuses another data folder without a full refresh, and any without files", async () => {
  const { lib, dir } = await libraryProject({
    ...EVENTS,
    "profiles.yml": "targets: { duckdb: { type: duckdb, path: raw.duckdb } }",
    "other/events/b.csv": eventsFile("2,2025-01-01,1", "3,2025-01-01,1"),
    "bare/readme.txt": "",
  });
  await lib.run();
  const refusal = (message) => ({ exitCode: 2, message: expect.stringContaining(message) });
  await expect(lib.run({ data: `${dir}/other` })).rejects.toMatchObject(
    refusal("was loaded from data, not from other"),
  );
  await expect(lib.run({ data: `${dir}/bare`, fullRefresh: true })).rejects.toMatchObject(
    refusal("no source has any files"),
  );
  await expect(lib.run({ data: `${dir}/none` })).rejects.toMatchObject(refusal("there is no data folder"));
  await lib.run({ data: `${dir}/other`, fullRefresh: true });
  expect(await lib.rows("select n from total")).toEqual(["2"]);
});

test("an area without files is skipped in one line, lent empty, and emptied by a full refresh", async () => {
  const { lib, write, remove } = await libraryProject({
    ...EVENTS,
    "models/depots.yml": `${EVENTS_SOURCE.replace("fleet", "depot").replace("events/", "depots/")}
models: [{ name: lent, tests: [{ row_count: { min: 1 } }] }]`,
    "models/lent.sql": table('select * from {{source "depot" "events"}}'),
    "models/own.sql": table('select count(*) as n from {{ref "lent"}}'),
    "models/borrower.sql": table('select t.n, l.id from {{ref "total"}} as t left join {{ref "lent"}} as l on true'),
  });
  const notices = [];
  const result = await lib.run({ emit: ({ event, message }) => event === "notice" && notices.push(message) });
  expect(notices).toEqual([expect.stringMatching(/^Skipping depot: no files in /)]);
  expect(result.node("own").status).toBe("no_data");
  expect(await lib.rows("select * from borrower")).toEqual(["1|∅"]);
  expect((await lib.test()).ok).toBe(true);

  write({ "data/depots/a.csv": eventsFile("7,2025-01-01,1") });
  expect((await lib.run()).tests).toMatchObject([{ status: "pass" }]);
  expect(await lib.rows("select id, own.n from borrower, own")).toEqual(["7|1"]);
  remove("data/depots");
  await lib.run({ fullRefresh: true });
  expect(await lib.rows("select * from own")).toEqual(["0"]);
});

test("an area whose sources are not selected is not taken for empty", async () => {
  const { lib } = await libraryProject({ ...EVENTS, "models/hours.sql": '{{config tags="fleet"}} select 7 as n' });
  expect((await lib.run({ select: ["hours"] })).built).toEqual(["hours"]);
});

test("a warehouse of a newer format is refused, and left as it is", async () => {
  const project = await libraryProject({ "models/a.sql": table("select 1 as n") });
  await project.lib.run();
  const setFormat = (from, to) =>
    byHand(project, `update _headway.state set value = '${to}' where key = 'format_version' and value = '${from}'`);
  await setFormat(1, 2);
  project.write({ "models/a.sql": table("select 2 as n") });
  for (const use of [project.lib.run, project.lib.test])
    await expect(use()).rejects.toThrow("written by a newer Headway: its format version is 2");
  await setFormat(2, 1);
  expect(await project.lib.rows("select n from a")).toEqual(["1"]);
});

test("many small models are built together, and one that fails does not hide the others' results", async () => {
  const models = Array.from({ length: 40 }, (_, i) => [
    `models/m${i}.sql`,
    table(`select ${i === 17 ? "error('no')" : i} as n`),
  ]);
  const { lib, write } = await libraryProject(Object.fromEntries(models));
  const result = await lib.attempt();
  expect(result.built).toHaveLength(39);
  expect(result.faults).toMatch(/^models\/m17\.sql[^\n]*no$/);
  write({ "models/m17.sql": table("select 17 as n union all select 17") });
  expect((await lib.run()).nodes.filter(({ rows }) => rows !== 1)).toMatchObject([{ id: "m17", rows: 2 }]);
});
