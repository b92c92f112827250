import { cpSync, readdirSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startSparkCluster } from "../../scripts/spark-cluster.ts";
import { openWorkspace } from "../../src/index.ts";
import { expectSameMarts, readMarts } from "../support/compare-marts.ts";
import { makeWarehouse, ROOT } from "../support/project.ts";

/** Held back from the first run, so that the second takes the incremental branch of each area's models. */
const LATE_FILES = [
  "berlin/timetable_changes",
  "gtfs_realtime/riverton/synthetic_2025-10-07.zip",
  "helsinki/hfp/synthetic_2025-09-17.jsonl",
  "seoul/arrivals/year=2025/month=12/day=15",
  "seoul/ridership/synthetic_portal_202505_revised.csv",
];

/** For the analyses that require some. */
const PARAMETERS = {
  berlin_cancellations_in_hour: ["hour=2025-10-15 08:00:00"],
  berlin_find_station: ["name=alexanderplaz"],
  berlin_nearest_station: ["latitude=52.52", "longitude=13.4"],
  berlin_station_average_delay: ["name=alexanderplatz"],
  delay_along_route: ["route=1"],
  gtfs_next_departures: ["stop=Town Hall", "at=2025-10-06 08:00:00"],
  gtfs_route_history: ["route=1001"],
  quietest_hours: ["station=강남"],
  seoul_segment_delay_by_hour: ["from=역삼", "to=강남"],
};

const namesIn = (folder) =>
  readdirSync(path.join(ROOT, folder), { recursive: true })
    .filter((file) => file.endsWith(".sql"))
    .map((file) => path.basename(file, ".sql"));

let cluster;
let onSpark;
let onDuckdb;
beforeAll(async () => {
  cluster = await startSparkCluster({ simplePlans: true });
  onSpark = makeWarehouse(undefined, { name: "spark", env: cluster.env });
  for (const file of LATE_FILES) onSpark.remove(`data/${file}`);
  // Only incremental models need an earlier state. The rest are built once, by the second run.
  const { manifest } = await openWorkspace({ projectDir: onSpark.dir });
  const incremental = manifest.nodes.filter(({ config }) => config?.materialized === "incremental");
  await onSpark.ok("run", "--no-tests", "--select", incremental.map(({ id }) => `+${id}`).join(" "));
  for (const file of LATE_FILES) {
    cpSync(path.join(ROOT, "seeds/sample", file), path.join(onSpark.dir, "data", file), { recursive: true });
  }
  await onSpark.ok("run");
  onDuckdb = makeWarehouse();
  await onDuckdb.ok("run", "--no-tests");
});
afterAll(() => cluster?.stop());

test("late files patch the incremental models", () => {
  const { nodes } = JSON.parse(onSpark.read("target/run_results.json"));
  expect(nodes.filter(({ action }) => action === "incremental").map(({ id }) => id)).toEqual(
    expect.arrayContaining([
      "fct_berlin_stops",
      "fct_helsinki_vehicle_positions",
      "fct_stop_visits",
      "seoul_segment_delays",
    ]),
  );
});

test("every mart of the sample equals DuckDB's row by row", async () => {
  const expected = await readMarts(onDuckdb);
  const filled = Object.keys(expected).filter((name) => expected[name].rows.length > 0);
  expect(filled.sort()).toEqual(namesIn("models/marts").sort());
  expectSameMarts(await readMarts(onSpark), expected);
});

test.each(namesIn("analyses"))("the analysis %s answers as on DuckDB", async (name) => {
  const flags = (PARAMETERS[name] ?? []).flatMap((parameter) => ["--param", parameter]);
  const expected = await onDuckdb.rows(name, ...flags);
  expect(expected).not.toEqual([]);
  expect(await onSpark.rows(name, ...flags)).toEqual(
    expected.map((row) => row.map((cell) => (typeof cell === "number" ? expect.closeTo(cell, 6) : cell))),
  );
});

test("both workers take tasks", async () => {
  const folders = await onSpark.rows(
    "select distinct reflect('java.lang.System', 'getProperty', 'user.dir') as folder from range(0, 64, 1, 64)",
  );
  expect(folders.map(([folder]) => /worker-\d/.exec(folder)?.[0]).sort()).toEqual(["worker-1", "worker-2"]);
});
