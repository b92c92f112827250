import { cpSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { expectSameMarts, readMarts } from "../support/compare-marts.ts";
import { makeWarehouse, ROOT } from "../support/project.ts";
import { asOtherParty, engine } from "./engine.ts";

/** Held back from the first run, so that the second takes the incremental branch of each area's models. */
const LATE_FILES = [
  "berlin/timetable_changes",
  "helsinki/hfp/synthetic_2025-09-17.jsonl",
  "seoul/arrivals/year=2025/month=12/day=15",
  "seoul/ridership/synthetic_portal_202505_revised.csv",
];

test("every mart of the sample, loaded in two runs, equals DuckDB's row by row", async () => {
  const onSpark = makeWarehouse(undefined, await engine.target());
  for (const file of LATE_FILES) onSpark.remove(`data/${file}`);
  await onSpark.ok("run", "--no-tests");
  for (const file of LATE_FILES) {
    cpSync(path.join(ROOT, "seeds/sample", file), path.join(onSpark.dir, "data", file), { recursive: true });
  }
  await onSpark.ok("run");
  const { nodes } = JSON.parse(onSpark.read("target/run_results.json"));
  expect(nodes.filter(({ action }) => action === "incremental").map(({ id }) => id)).toEqual(
    expect.arrayContaining(["fct_berlin_stops", "fct_helsinki_vehicle_positions", "seoul_segment_delays"]),
  );

  const onDuckdb = makeWarehouse();
  await onDuckdb.ok("run", "--no-tests");
  const expected = await readMarts(onDuckdb);
  const martFiles = readdirSync(path.join(ROOT, "models/marts"), { recursive: true }).filter((file) =>
    file.endsWith(".sql"),
  );
  expect(Object.values(expected).filter(({ rows }) => rows.length > 0)).toHaveLength(martFiles.length);
  expectSameMarts(await readMarts(onSpark), expected);
});

test("both workers take tasks", async () => {
  const folders = await asOtherParty((run) =>
    run("select distinct reflect('java.lang.System', 'getProperty', 'user.dir') from range(0, 64, 1, 64)"),
  );
  expect(folders.map(([folder]) => /worker-\d/.exec(folder)?.[0]).sort()).toEqual(["worker-1", "worker-2"]);
});
