import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";

const table = (sql) => `{{config materialized="table"}} ${sql}`;
const EVENTS = {
  "models/sources.yml": EVENTS_SOURCE,
  "models/total.sql": table('select count(*) as n from {{source "fleet" "events"}}'),
  "data/events/a.csv": eventsFile("1,2025-01-01,1"),
};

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
  await project.byHand("drop table c");
  expect(await afterEdit({}, { vars: { more: 1 } })).toEqual(["b", "c"]);
  expect(await lib.rows("select n from b")).toEqual(["5"]);
});

test("what no fingerprint sees always runs, with its children", async () => {
  const project = await libraryProject({
    "models/sources.yml": "sources: [{ name: theirs, tables: [{ name: t }] }]",
    "models/plain.sql": table("select 1 as n"),
  });
  await project.lib.run();
  await project.byHand("create schema theirs; create table theirs.t as select 1 as n");
  project.write({
    "models/declared.sql": table('select * from {{source "theirs" "t"}}'),
    "models/named.sql": "select * from theirs.t",
    "models/child.sql": table('select * from {{ref "named"}}'),
    "models/clock.sql": table("select current_date as today"),
    "models/overruled.sql": "{{config volatile=false}} select current_date as today",
  });
  await project.lib.run();
  await project.byHand("update theirs.t set n = 2");
  expect((await project.lib.run()).built).toEqual(["child", "clock", "declared", "named"]);
  await project.byHand("update theirs.t set n = 3");
  await project.lib.run({ select: ["child"] });
  expect(await project.lib.rows("select * from child")).toEqual(["3"]);
});

test.each(ENGINES)(
  "on $name, a user's function runs every time, even under the name of a built-in one",
  async (engine) => {
    const { lib, byHand } = await libraryProject({ "models/a.sql": table("select sign(1, 2) as n") }, engine);
    for (const n of [1, 2]) {
      await byHand(
        engine.name === "duckdb"
          ? `create or replace macro sign(a, b) as ${n}`
          : `create or replace function sign(integer, integer) returns integer immutable return ${n}`,
      );
      await lib.run();
      expect(await lib.rows("select n from a")).toEqual([String(n)]);
    }
  },
);

test("a name for one of the project's tables that cannot be a dependency gets a warning", async () => {
  const { lib } = await libraryProject({
    "models/a.sql": "select 1 as n from b",
    "models/b.sql": 'select * from {{ref "a"}}',
    "models/c.sql": "\nselect main.b.n from main.b",
    "models/d.sql": "pivot b on n",
  });
  const { warnings } = (await lib.open()).manifest;
  expect(warnings.map(({ place, message }) => `${place.file}:${place.line} ${message.split(": ")[1]}`)).toEqual([
    "models/a.sql:1 a dependency on it would make a cycle",
    "models/c.sql:2 Headway cannot be sure that this table is meant",
    "models/d.sql:1 Headway cannot be sure that this table is meant",
  ]);
  expect(warnings[0].hint).toContain('{{ref "b"}}');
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
    project.byHand(`update _headway.state set value = '${to}' where key = 'format_version' and value = '${from}'`);
  await setFormat(2, 3);
  project.write({ "models/a.sql": table("select 2 as n") });
  for (const use of [project.lib.run, project.lib.test])
    await expect(use()).rejects.toThrow("written by a newer Headway: its format version is 3");
  await setFormat(3, 2);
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
