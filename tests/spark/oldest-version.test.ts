// The oldest Spark that Headway supports. It has a server of its own, which plans queries as a real cluster does.
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startSparkCluster } from "../../scripts/spark-cluster.ts";
import { SparkPool } from "../../src/engines/spark/pool.ts";
import { dailySums, EVENTS_SOURCE, eventsFile } from "../support/in-process.ts";
import { filesBelow, makeProject, makeWarehouse } from "../support/project.ts";
import { sparkTarget } from "./engine.ts";

let server;
let port;
let pool;
beforeAll(async () => {
  server = await startSparkCluster({ release: "spark-3.5", workers: 0 });
  port = Number(server.env.HEADWAY_SPARK_PORT);
  pool = new SparkPool({ ...sparkTarget, port });
});
afterAll(async () => {
  await pool?.close();
  await server?.stop();
});
const target = (more) => ({ name: "spark", env: { ...server.env, ...more } });

test("it loads a small file with nulls, and builds and patches a partitioned model", async () => {
  const project = makeProject(
    {
      "models/sources.yml": EVENTS_SOURCE,
      "models/daily.sql": dailySums(),
      "data/events/a.csv": eventsFile("1,2025-01-01,1", "2,,2", "3,2025-01-02,4"),
    },
    target(),
  );
  await project.run();
  project.write({ "data/events/b.csv": eventsFile("4,2025-01-01,8") });
  await project.run();
  expect(await project.query("select * from daily order by total")).toEqual([
    { day: null, total: 2 },
    { day: "2025-01-02", total: 4 },
    { day: "2025-01-01", total: 9 },
  ]);
  expect((await project.ok("debug")).stdout).toMatch(/connection +ok.*\(spark 3\.5\.\d+\)/);
});

test("the error of a task starts with its cause, and has its line", async () => {
  await expect(pool.run("select\n  cast('x' || id as int) from range(1)")).rejects.toMatchObject({
    line: 2,
    message: expect.stringMatching(/^\[CAST_INVALID_INPUT\] The value 'x0'/),
  });
});

test("it parses every model, test and analysis of the warehouse", async () => {
  const warehouse = makeWarehouse({}, target());
  await warehouse.ok("compile");
  const files = filesBelow(warehouse.dir, "target/compiled");
  expect(files.length).toBeGreaterThan(200);
  const faults = [];
  for (const file of files) {
    // Parameters and touched partitions get their SQL in a run. The tests of a YAML file share one file.
    const text = warehouse
      .read(file)
      .replace(/\$[a-z_]+/g, "null")
      .replaceAll("/* touched_partitions */", "select 1");
    const queries = text.split(/;\n\n/).flatMap((query) => (query.trim() ? [`(\n${query}\n)`] : []));
    // Spark parses the whole statement, and then stops at the first missing table.
    const error = await pool.run(`select * from absent, ${queries.join(", ")}`).catch((error) => error);
    if (!error.message?.startsWith("[TABLE_OR_VIEW_NOT_FOUND]")) faults.push(`${file}: ${error.message}`);
  }
  expect(faults).toEqual([]);
});

test.each(["debug", "run"])("%s refuses an older one, and blames no model", async (command) => {
  const proxy = createServer((client) => {
    const spark = connect(port, sparkTarget.host);
    for (const socket of [client, spark]) socket.on("error", () => undefined);
    client.pipe(spark);
    spark.on("data", (data) => client.write(data.toString("latin1").replace("3.5.", "3.4."), "latin1"));
    spark.on("end", () => client.end());
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void proxy.close());
  await once(proxy, "listening");
  const project = makeProject(
    { "models/a.sql": "select 1 as n" },
    target({ HEADWAY_SPARK_PORT: `${proxy.address().port}` }),
  );
  const { code, stderr } = await project.cli(command);
  expect(code).not.toBe(0);
  expect(stderr).toMatch(/^error: Spark at \S+ has version 3\.4\.\d+, but Headway needs Spark 3\.5 or later/);
});
