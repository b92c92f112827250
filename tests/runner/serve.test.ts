import { expect, test } from "vitest";
import { eventually } from "../support/collecting.ts";
import { ENGINES } from "../support/engines.ts";
import { startHttpServer } from "../support/http-server.ts";
import { postgresDatabase } from "../support/postgres-database.ts";
import { makeProject } from "../support/project.ts";
import { startServe } from "../support/serving.ts";

const FILES = {
  "models/depot.yml": `
sources:
  - name: depot
    tables:
      - name: buses
        files: buses/*.csv
        loaded_at_field: seen_at
        columns: [{ name: id, data_type: integer }, { name: garage }, { name: seen_at, data_type: timestamp }]
models: [{ name: buses, columns: [{ name: id, tests: [unique] }] }]`,
  "models/buses.sql": '{{config materialized="table"}} select id, garage, seen_at from {{source "depot" "buses"}}',
  "monitor.yml": `
gauges:
  - sql: select garage, count(*) as buses, max(seen_at) as idle_seconds, null as unknown from {{ref "buses"}} group by garage
    labels: [garage]
    metrics: { buses: Buses., unknown: Never known. }
    ages: { idle_seconds: Since the last bus. }`,
};
const buses = (...rows) => `id,garage,seen_at\n${rows.map((row) => `${row},2020-01-01 00:00:00\n`).join("")}`;

test.each(ENGINES)("on $name, gauges follow the files, and keep their values while runs fail", async (engine) => {
  const hook = await startHttpServer();
  const project = makeProject({ ...FILES, "data/buses/1.csv": buses("1,north", '2,"so""uth"') }, await engine.target());
  Object.assign(project.env, { HEADWAY_WEBHOOK_URL: hook.url, TZ: "Asia/Seoul" });
  const served = await startServe(project);

  const health = async () => (await served.get("/healthz")).json();
  await eventually(async () => expect(await health()).toEqual({ status: "ok", collectors: {} }));
  const age = (Date.now() - Date.UTC(2020, 0, 1)) / 1000;
  const first = await served.metrics();
  expect(first).toMatchObject({ 'buses{garage="north"}': 1, 'buses{garage="so\\"uth"}': 1, run_failed: 0 });
  for (const series of ['idle_seconds{garage="north"}', 'source_age_seconds{source="depot.buses"}']) {
    expect(Math.abs(first[series] - age)).toBeLessThan(600);
  }
  expect(Object.keys(first).filter((series) => series.startsWith("unknown"))).toEqual([]);
  // Another process can write, so the idle server holds no lock.
  await project.ok("run", "--full-refresh");

  project.write({ "data/buses/2.csv": buses("1,north") });
  await served.until({ 'buses{garage="north"}': 1, run_failed: 1, failed_tests: 1 });
  expect((await served.get("/healthz")).status).toBe(503);

  project.write({ "data/buses/1.csv": buses("3,north") });
  await served.until({ 'buses{garage="north"}': 2, run_failed: 0, failed_tests: 0 });
  expect(await served.text()).not.toContain("uth");
  expect((await served.stop()).code).toBe(0);
  expect(hook.requests.map(({ body }) => body.text.split("\n")[0].split(" ").at(-1))).toEqual(["failed", "recovered"]);
});

test("a faulty gauge is reported with its line, and leaves the others alone", async () => {
  const project = makeProject({
    ...FILES,
    "data/buses/1.csv": buses("1,north", "2,north"),
    "monitor.yml": `gauges:
  - { sql: 'select count(*) as good from {{ref "buses"}}', metrics: { good: Fine. } }
  - { sql: 'select id as twice from {{ref "buses"}}', metrics: { twice: Two rows. } }
  - { sql: "select 'many' as words", metrics: { words: Text. } }
  - { sql: select 1 as total, metrics: { totl: Misspelt. } }
  - { sql: select nothing, metrics: { nothing: Bad SQL. } }`,
  });
  const served = await startServe(project);
  await served.until({ good: 2, failed_queries: 4 });
  expect(await served.text()).not.toMatch(/^headway_(twice|words|totl|nothing)/m);
  for (const fault of [/:3: .*same labels/, /:4: .*"many".*not a number/, /:5: .*no column "totl"/, /:6: .*nothing/]) {
    await eventually(() => expect(served.output()).toMatch(new RegExp(`monitor.yml${fault.source}`)));
  }
  expect((await served.get("/other")).status).toBe(404);
});

test("it does not start on a port that is taken, or with a gauge named like a built-in metric", async () => {
  const { port } = new URL((await startHttpServer()).url);
  const project = makeProject({ "models/one.sql": "select 1 as one" });
  expect(await project.cli("serve", "--port", port)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/EADDRINUSE.*--port/s),
  });
  project.write({ "monitor.yml": "gauges:\n  - { sql: select 1 as run_failed, metrics: { run_failed: Mine. } }" });
  expect(await project.cli("serve", "--port", "0")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/monitor.yml:2: .*headway_run_failed/),
  });
});

test("a collector that cannot start stops the server", async () => {
  const collectors = {
    feed: { type: "http", url: `${(await startHttpServer()).url}/{key}`, key_env: "FEED_KEY", folder: "feed" },
  };
  const project = makeProject({
    "models/one.sql": "select 1 as one",
    "collectors.yml": JSON.stringify({ collectors }),
  });
  expect(await project.cli("serve", "--port", "0", "--collect", "feed")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("FEED_KEY, which is not set"),
  });
});

test("with --publish, each run's marts reach Postgres, and a wrong destination is refused at once", async () => {
  const { env, sql } = await postgresDatabase();
  const project = makeProject({
    ...FILES,
    "models/buses.sql": FILES["models/buses.sql"].replace("}}", ' schema="marts"}}'),
    "data/buses/1.csv": buses("1,north"),
  });
  Object.assign(project.env, env);
  expect((await project.cli("serve", "--port", "0", "--publish", "postgress")).code).toBe(2);

  const served = await startServe(project, "--publish", "postgres");
  const expectIds = (ids) =>
    eventually(async () => expect(await sql("select id from marts.buses order by 1")).toEqual(ids));
  await expectIds([[1]]);
  project.write({ "data/buses/2.csv": buses("2,south") });
  await expectIds([[1], [2]]);

  // While the marts cannot be shipped, the gauges still follow the warehouse.
  await sql("drop table marts.buses; create table marts.buses (mine text)");
  project.write({ "data/buses/3.csv": buses("3,south") });
  await served.until({ 'buses{garage="south"}': 2, run_failed: 1 });
  await sql("drop table marts.buses");
  await expectIds([[1], [2], [3]]);
  expect((await served.stop()).code).toBe(0);
});
