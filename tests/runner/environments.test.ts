import { describe, expect, test } from "vitest";
import { withEngine } from "../../src/engines/open.ts";
import { exportModels, preview, prune, publishMarts, run, test as runTests } from "../../src/index.ts";
import { namedEnvironment } from "../../src/project/environment.ts";
import { ENGINES } from "../support/engines.ts";
import { environmentOf, environmentSuite } from "../support/environment-suite.ts";
import { startHttpServer } from "../support/http-server.ts";
import { dailySums, EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";
import { postgresDatabase } from "../support/postgres-database.ts";
import { filesBelow, makeProject } from "../support/project.ts";

const table = (sql) => `{{config materialized="table"}} ${sql}`;
const amounts = (amount) => `select id, day, ${amount} as amount from {{source "fleet" "events"}}`;
const FILES = {
  "models/sources.yml": EVENTS_SOURCE,
  "data/events/1.csv": eventsFile("1,2025-01-01,10", "2,2025-01-02,20"),
  "models/amounts.sql": amounts("amount"),
  "models/daily.sql": dailySums('(ref "amounts")'),
  "models/other.sql": table('select count(*) as n from {{source "fleet" "events"}}'),
  "models/models.yml":
    "models: [{ name: amounts, columns: [{ name: amount, tests: [{ accepted_range: { min: 0 } }] }] }]",
};
const TOTALS = 'select total from {{ref "daily"}} order by day';

for (const engine of ENGINES) environmentSuite(engine);

describe.each(ENGINES)("on $name", (engine) => {
  test("an environment follows the project and production, and says when it is behind", async () => {
    const project = await libraryProject(FILES, engine);
    const [{ lib }, dev] = [project, environmentOf(project)];
    await lib.run();
    await expect(dev.rows(TOTALS)).rejects.toThrow(/there is no environment "dev"/);
    expect(await dev.run()).toEqual([]);

    // New files are production's to load.
    project.write({ "models/amounts.sql": amounts("2 * amount"), "data/events/2.csv": eventsFile("3,2025-01-03,30") });
    expect(await dev.run({ select: ["amounts"] })).toEqual(["amounts"]);
    expect(await dev.rows(TOTALS)).toEqual(["10", "20"]);
    expect(dev.warned()).toMatch(/not built, so they show production's rows: daily/);
    expect(
      (await preview(await lib.open({ env: "dev" }), "daily", { limit: 5 })).rows.map((row) => row[1]).sort(),
    ).toEqual(["20", "40"]);
    expect(await dev.run()).toEqual(["daily"]);
    expect(await dev.run()).toEqual([]);
    expect([await dev.rows(TOTALS), dev.warned()]).toEqual([["20", "40"], ""]);
    await dev.rows("select * from daily");
    expect(dev.warned()).toMatch(/main\.daily is production's table/);

    // An edit that is undone shows production's rows at once.
    project.write({ "models/amounts.sql": amounts("amount") });
    expect([await dev.rows(TOTALS), await dev.diff()]).toEqual([["10", "20"], {}]);
    expect(dev.warned()).toMatch(/no longer differ.*amounts, daily/);
    await lib.run();
    project.write({ "models/amounts.sql": amounts("2 * amount") });
    await dev.rows(TOTALS);
    expect(dev.warned()).toMatch(/out of date.*: amounts, daily/);
    expect((await dev.diff()).daily.is_outdated).toBe(true);
    expect(await dev.run()).toEqual(["amounts", "daily"]);
    expect(await dev.rows(TOTALS)).toEqual(["20", "40", "60"]);

    project.write({ "models/amounts.sql": amounts("-amount") });
    expect((await dev.attempt()).ok).toBe(false);
    expect(await dev.rows(TOTALS)).toEqual(["20", "40", "60"]);
    await dev.run({ tests: false });
    expect((await runTests(await lib.open({ env: "dev" }))).ok).toBe(false);
    expect((await lib.test()).ok).toBe(true);

    // Once production has the edit, nothing differs.
    project.write({ "models/amounts.sql": amounts("3 * amount") });
    await lib.run();
    expect(await dev.run()).toEqual([]);
    expect(await lib.rows("select table_name from information_schema.tables where table_schema = 'main__dev'")).toEqual(
      [],
    );
    expect((await prune(await lib.open())).orphans).toEqual([]);
  });

  test("an edited source is loaded beside production's, and history is extended in a copy", async () => {
    const log = (note) => `{{config materialized="incremental" full_refresh=false}}
      select id, '${note}' as note from {{source "fleet" "events"}} {{#if is_incremental}} where id not in (select id from {{this}}) {{/if}}`;
    const source = EVENTS_SOURCE.replace("if_empty: ignore", "archive: archive");
    const project = await libraryProject(
      { "models/sources.yml": source, "data/events/1.csv": FILES["data/events/1.csv"], "models/log.sql": log("old") },
      engine,
    );
    const [{ lib }, dev] = [project, environmentOf(project)];
    await lib.run();
    project.write({
      "models/sources.yml": source.replace("amount, data_type: integer", "amount, data_type: bigint"),
      "models/log.sql": log("new"),
      "data/events/2.csv": eventsFile("3,2025-01-03,30"),
    });
    expect(await dev.run()).toEqual(["log", "source:fleet.events"]);
    expect(await dev.run()).toEqual([]);
    expect(await dev.rows('select note from {{ref "log"}} order by id')).toEqual(["old", "old", "new"]);
    expect(await lib.rows("select note from log order by id")).toEqual(["old", "old"]);
    expect(filesBelow(project.dir, "data")).toEqual(["data/events/2.csv"]);
    expect((await dev.diff())["source:fleet.events"]).toMatchObject({
      columns_retyped: [{ name: "amount", before: "integer", after: "bigint" }],
      rows_added: 1,
      rows_removed: 0,
    });
  });

  test("the diff matches null keys, counts repeated rows, and compares across types", async () => {
    const rows = (columns, values, key = "") =>
      `{{config materialized="table" ${key}}} select * from (values ${values}) as v (${columns})`;
    const project = await libraryProject(
      {
        "models/keyed.sql": rows(
          "a, b, n, gone",
          "(1, null, 1, 0), (1, '', 2, 0), (2, 'x', null, 0), (3, 'x', 4, 0)",
          'unique_key="A, b"',
        ),
        "models/repeats.sql": rows("id", "(1), (1), (2)", 'unique_key="id"'),
        "models/unrelated.sql": rows("x", "(1)"),
        "models/documents.sql": table(`select cast('{"a":1}' as json) as body`),
      },
      engine,
    );
    await project.lib.run();
    project.write({
      "models/keyed.sql": rows(
        "a, b, n",
        "(1, null, 1.0), (1, '', null), (2, 'x', 3.5), (4, 'x', 4.0)",
        'unique_key="A, b"',
      ),
      "models/repeats.sql": rows("id", "(1), (2), (2), (2)", 'unique_key="id"'),
      "models/unrelated.sql": rows("y", "(1), (2)"),
      "models/documents.sql": table(`select cast('{"a":2}' as json) as body`),
      "models/fresh.sql": "select 1 as id",
    });
    const dev = environmentOf(project);
    await dev.run();
    const found = await dev.diff();
    expect(found).toMatchObject({
      keyed: {
        key: ["a", "b"],
        rows_added: 1,
        rows_removed: 1,
        rows_changed: 2,
        columns_removed: [{ name: "gone" }],
        columns_retyped: [{ name: "n" }],
      },
      repeats: { key: null, rows_added: 2, rows_removed: 1, rows_changed: 0 },
      unrelated: { rows_added: 2, rows_removed: 1 },
      documents: { rows_added: 1, rows_removed: 1 },
      fresh: { is_new: true, rows_before: 0, rows_added: 1 },
    });
    expect(found.keyed.examples.map(({ change, row }) => `${change} ${row.a}`)).toEqual([
      "changed 1",
      "changed 2",
      "added 4",
      "removed 3",
    ]);
  });
});

test("on Postgres, a role that only reads production needs no lock of it, and ties nothing to its tables", async () => {
  const { target, sql, role } = await postgresDatabase();
  const base = (columns) => table(`select ${columns}`);
  const project = await libraryProject(
    { "models/base.sql": base("1 as id, 2 as n"), "models/shown.sql": 'select n from {{ref "base"}}' },
    { target: async () => target },
  );
  await project.lib.run();
  const { PGUSER: user, PGPASSWORD: password, PGDATABASE: database } = await role();
  const asAnalyst = async () => {
    const workspace = await project.lib.open({ env: "dev" });
    return run({ ...workspace, target: { ...workspace.target, user, password, lock_wait: 0 } });
  };
  project.write({ "models/shown.sql": 'select n + 1 as n from {{ref "base"}}' });
  await sql(`grant create on database ${database} to ${user}`);
  await expect(asAnalyst()).rejects.toThrow(/grant usage on schema _headway/);
  await sql(
    `grant usage on schema main, _headway to ${user}; grant select on all tables in schema main, _headway to ${user}`,
  );
  expect(await withEngine((await project.lib.open()).target, asAnalyst)).toMatchObject({ ok: true, published: true });

  project.write({ "models/base.sql": base("'one' as id"), "models/shown.sql": 'select id from {{ref "base"}}' });
  expect((await project.lib.run()).built).toEqual(["base", "shown"]);
  expect(await sql("select n from main__dev.shown")).toEqual([[3]]);
});

test("the commands take an environment from a flag or a variable, and none of them then touches production", async () => {
  const server = await startHttpServer();
  const project = makeProject({ "models/signs.sql": `{{config unique_key="id"}} select 1 as id, 'a' as label` });
  await project.ok("run");
  Object.assign(project.env, { HEADWAY_ENV: "dev", HEADWAY_WEBHOOK_URL: server.url, OPENLINEAGE_URL: server.url });
  project.write({ "models/signs.sql": "select nothing" });
  expect((await project.cli("run", "--junit", "report.xml")).code).toBe(1);
  expect(project.read("report.xml")).toMatch(/errors="1".*name="signs"><error message="models\/signs.sql/s);
  project.write({ "models/signs.sql": `{{config unique_key="id"}} select 1 as id, '${"```"} <b>' as label` });
  expect((await project.ok("run")).stdout).toContain("Published in the environment dev.");
  expect(server.requests).toEqual([]);

  const [json, text, markdown, list, docs, ...refused] = await Promise.all(
    [
      ["diff", "--format", "json"],
      ["diff"],
      ["diff", "--format", "markdown"],
      ["env", "list"],
      ["docs"],
      ["prune", "--yes"],

      ["run", "--publish", "x.duckdb"],
      ["diff", "--env", ""],
    ].map((args) => project.cli(...args)),
  );
  expect(JSON.parse(json.stdout)).toMatchObject([{ model: "signs", rows_added: 0, rows_removed: 0, rows_changed: 1 }]);
  expect(text.stdout).toContain("signs: 0 rows added, 0 removed, 1 changed");
  expect(markdown.stdout).toContain("| signs | 1 | 1 | 0 | 0 | 1 |");
  expect(markdown.stdout).toMatch(/````diff\n.*~ id=1: label a → "``` <b>"\n````/s);
  expect(list.stdout).toMatch(/^dev: 1 node in main__dev/);
  expect([docs.code, project.read("target/docs.html").includes("main__dev.signs")]).toEqual([0, true]);
  expect(refused.map(({ code }) => code)).toEqual([2, 2, 2]);
  await project.ok("env", "drop", "dev");
  project.env.HEADWAY_ENV = "";
  expect(await project.rows("select label from signs")).toEqual([["a"]]);
});

test("an environment needs no data folder, and keeps the sample away from real rows", async () => {
  const project = await libraryProject({
    ...FILES,
    "models/more.yml": EVENTS_SOURCE.replace("fleet", "depot").replace("events/", "depot/"),
    "models/parked.sql": 'select id from {{source "depot" "events"}}',
    "seeds/sample/depot/1.csv": eventsFile("1,2025-01-01,10"),
  });
  await project.lib.run();
  project.remove("data");
  project.write({ "models/other.sql": "select 1 as n" });
  expect(await environmentOf(project).run()).toEqual(["other"]);
  const result = await run({
    ...(await project.lib.open({ env: "dev" })),
    dataLocation: `${project.dir}/seeds/sample`,
  });
  expect(result).toMatchObject({
    ok: true,
    published: false,
    warnings: [{ message: expect.stringContaining("sample") }],
  });
});

test("the library refuses to prune or ship from an environment", async () => {
  const workspace = await (await libraryProject({ "models/a.sql": "select 1" })).lib.open({ env: "dev" });
  for (const call of [
    () => prune(workspace, { drop: true }),
    () => publishMarts(workspace, "x.duckdb"),
    () => exportModels(workspace, { to: "x", format: "csv" }),
  ])
    await expect(call()).rejects.toThrow(/works on production/);
});

test("different names have different keys, which every engine takes", () => {
  const names = [
    "dev",
    "Dev",
    "dev_",
    "a__b",
    "a_b",
    "a-b",
    "요금",
    "역",
    "x".repeat(300),
    namedEnvironment("Dev").key,
  ];
  const keys = names.map((name) => namedEnvironment(name).key);
  expect(new Set(keys).size).toBe(names.length);
  for (const key of keys) expect(key).toMatch(/^(?=.{1,25}$)[a-z0-9]+(_[a-z0-9]+)*$/);
  expect(() => namedEnvironment("Production")).toThrow(/cannot be the name/);
});
