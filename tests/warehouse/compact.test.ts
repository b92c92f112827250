import { readFileSync } from "node:fs";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { unzipSync } from "fflate";
import tar from "tar-stream";
import { expect, test } from "vitest";
import { expectSameMarts, readMarts } from "../support/compare-marts.ts";
import { filesBelow, makeWarehouse, ROOT } from "../support/project.ts";

const sample = (name) => readFileSync(path.join(ROOT, "seeds/sample", name));

/** One day of the sample's Berlin snapshots and one of its polls, as loose files. */
async function looseSample() {
  const files = { "berlin/station_data.json": sample("berlin/station_data.json") };
  for (const folder of ["berlin/timetables", "berlin/timetable_changes"]) {
    const entries = tar.extract();
    entries.end(gunzipSync(sample(`${folder}/251014_251021.tar.gz`)));
    for await (const entry of entries) {
      const bytes = await buffer(entry);
      if (/^(\.\/)?251014\d{4}\/./.test(entry.header.name)) files[path.join(folder, entry.header.name)] = bytes;
    }
  }
  for (const [name, bytes] of Object.entries(unzipSync(sample("gtfs_realtime/riverton/synthetic_2025-10-06.zip"))))
    files[`gtfs_realtime/riverton/2025-10-06/${path.basename(name)}`] = bytes;
  return files;
}

test("Berlin's snapshots and collected polls give the same marts once they are packed", async () => {
  const warehouse = makeWarehouse(await looseSample());
  const collectors = { riverton: { type: "gtfs_realtime", urls: ["http://127.0.0.1:1/"] } };
  warehouse.write({ "collectors.yml": JSON.stringify({ collectors }) });
  const select = ["--select", "+tag:berlin", "stg_gtfs_realtime__polls"];
  const polls = () => warehouse.rows("select * from raw.gtfs_realtime_polls order by all");
  await warehouse.run(...select);
  const before = { marts: await readMarts(warehouse), polls: await polls() };
  expect([before.polls.length, Object.keys(before.marts).length]).not.toContain(0);

  await warehouse.ok("compact");
  expect(filesBelow(warehouse.dir, "data").filter((file) => !file.includes("/_packs/"))).toEqual([
    "data/berlin/station_data.json",
  ]);
  expect(await warehouse.run(...select)).toEqual([]);
  await warehouse.run("--full-refresh", ...select);
  expectSameMarts(await readMarts(warehouse), before.marts);
  expect(await polls()).toEqual(before.polls);
});
