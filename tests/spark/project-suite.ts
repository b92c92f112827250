import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { connect, createServer } from "node:net";
import path from "node:path";
import { expect, test } from "vitest";
import { makeProject, ROOT, scratchFolder } from "../support/project.ts";
import { asOtherParty, cluster, engine, sparkTarget } from "./engine.ts";

const tableOf = (n) => `{{config materialized="table"}} select ${n} as n`;
const ownRelations = () => asOtherParty(async (run) => (await run("show tables in _headway")).map(([, name]) => name));

/** Runs through a proxy that holds back the first statement containing `text`, and calls `interrupt` in its place. */
async function runUntil(project, text, interrupt) {
  const sockets = [];
  const cut = () => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  };
  const proxy = createServer((client) => {
    const server = connect(sparkTarget.port, sparkTarget.host);
    sockets.push(client, server);
    for (const socket of [client, server]) socket.on("error", () => undefined);
    server.pipe(client);
    client.on("data", (data) => (data.includes(text) ? interrupt({ child: run.child, cut }) : server.write(data)));
    client.on("end", () => server.end());
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");

  project.env.HEADWAY_SPARK_PORT = String(proxy.address().port);
  const run = project.start("run");
  project.env.HEADWAY_SPARK_PORT = String(sparkTarget.port);
  return run.done.finally(cut);
}

test("the next run finishes an interrupted publish without building again, and appends nothing twice", async () => {
  const files = (n) => ({
    "models/a.sql": tableOf(n),
    "models/b.sql": '{{config materialized="incremental" full_refresh=false}} select n from {{ref "a"}}',
    "models/c.sql": '{{config materialized="table"}} select max(n) as n from {{ref "b"}}',
  });
  const project = makeProject(files(1), await engine.target());
  const seen = () => project.rows("select a.n, (select sum(n) from b) as total, c.n as c from a, c");
  await project.run();

  project.write(files(2));
  const killed = await runUntil(project, "alter view `main`.`b`", ({ child }) => child.kill("SIGKILL"));
  expect(killed.signal).toBe("SIGKILL");
  expect(await seen()).toEqual([[2, 1, 1]]);
  expect(await project.run()).toEqual([]);
  expect(await seen()).toEqual([[2, 3, 2]]);

  project.write(files(3));
  const dropped = await runUntil(project, "alter view `_headway`.`state`", ({ cut }) => cut());
  expect(dropped).toMatchObject({ code: 1, output: expect.stringMatching(/publishing was interrupted.*next run/s) });
  expect(await project.run()).toEqual([]);
  expect(await seen()).toEqual([[3, 6, 3]]);

  project.write(files(4));
  await runUntil(project, "create view `_headway`.`journal`", ({ child }) => child.kill("SIGKILL"));
  expect(await seen()).toEqual([[3, 6, 3]]);
  expect(await project.run()).toHaveLength(3);
  expect(await seen()).toEqual([[4, 10, 4]]);

  await project.run();
  const left = (await ownRelations()).map((name) => name.replace(/_[0-9a-f]{12}$/, ""));
  expect(left.sort()).toEqual(["data_a", "data_b", "data_c", "data_state", "state"]);
});

test("a source can name a table or a Parquet path that Spark has, and is read anew on every run", async () => {
  const lake = scratchFolder();
  const target = await engine.target();
  await asOtherParty(async (run) => {
    await run("create schema fleet");
    await run("create table fleet.vehicles using parquet as select 1 as id, 'tram' as mode");
    await run(`insert overwrite directory '${lake}/day=2025-01-31' using parquet select 1 as id, 12 as events`);
  });
  const project = makeProject(
    {
      "models/sources.yml": `sources:
  - name: fleet
    schema: fleet
    tables: [{ name: vehicles }, { name: events, parquet: ${JSON.stringify(lake)} }]`,
      "models/daily.sql": `{{config materialized="table"}}
select day, mode, events from {{source "fleet" "events"}} as e join {{source "fleet" "vehicles"}} as v using (id)`,
    },
    target,
  );
  await project.run();
  expect(await project.rows("select * from daily")).toEqual([["2025-01-31", "tram", 12]]);

  await asOtherParty((run) => run("insert overwrite fleet.vehicles values (1, 'bus')"));
  await project.run();
  expect(await project.rows("select * from daily")).toEqual([["2025-01-31", "bus", 12]]);
});

test("typed rows reach Spark unchanged, whatever the staging folder is called", async () => {
  const { name, env } = await engine.target();
  const project = makeProject(
    {
      "seeds/values.csv": `코드 a,big,price,day,moment,instant,clock
007,9007199254740993,1.50,1500-03-01,2025-03-30 02:30:00.25,2025-01-31T08:30:00+02:00,08:30:00\n`,
      "seeds/values.yml": `seeds:
  - name: values
    columns:
      - { name: price, data_type: "decimal(5,2)" }
      - { name: moment, data_type: timestamp }
      - { name: instant, data_type: timestamptz }
      - { name: clock, data_type: time }`,
    },
    { name, env: { ...env, HEADWAY_SPARK_STAGING: path.join(scratchFolder(), "it's [a] 폴더 100%") } },
  );
  await project.run();
  expect((await project.ok("query", 'select * from {{ref "values"}}', "--format", "csv")).stdout).toContain(
    "007,9007199254740993,1.50,1500-03-01,2025-03-30T02:30:00.25,2025-01-31T06:30:00Z,08:30:00",
  );
});

test("without the driver, other targets work and Spark gives the install command", async () => {
  const install = scratchFolder();
  for (const part of ["dist", "package.json"])
    cpSync(path.join(ROOT, part), path.join(install, part), { recursive: true });
  mkdirSync(path.join(install, "node_modules"));
  for (const name of readdirSync(path.join(ROOT, "node_modules")).filter((name) => name !== "hive-driver")) {
    symlinkSync(path.join(ROOT, "node_modules", name), path.join(install, "node_modules", name));
  }
  const { dir, env } = makeProject({ "models/a.sql": tableOf(1) }, { name: "spark", env: cluster.env });
  const run = (target) =>
    spawnSync(process.execPath, [path.join(install, "dist/headway.js"), "run", "-t", target], {
      cwd: dir,
      env,
      encoding: "utf8",
    });

  expect(run("duckdb").status).toBe(0);
  expect(run("spark")).toMatchObject({ status: 2, stderr: expect.stringContaining("npm install hive-driver") });
});
