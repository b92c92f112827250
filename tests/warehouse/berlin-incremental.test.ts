import path from "node:path";
import { expect, test } from "vitest";
import { filesBelow, makeWarehouse, writeFiles } from "../support/project.ts";
import { FEED, only, packed, STATIONS, stationFile } from "./berlin-feed.ts";
import { readMarts } from "./berlin-marts.ts";

const SELECT = ["--select", "+tag:berlin"];

test("files in any order, and a new list of stations, give what a full rebuild gives", async () => {
  // First the later changes, with no plan and without Bellevue; then everything, packed.
  const project = makeWarehouse({
    ...stationFile(STATIONS.filter(([name]) => name !== "Bellevue")),
    ...only(/changes\/(2510140630|251015)|timetables\/25101409/),
  });
  const deliver = (files) => {
    writeFiles(path.join(project.dir, "data"), files);
    return project.run(...SELECT);
  };
  await project.run(...SELECT);
  expect((await readMarts(project)).berlin_orphan_changes).toMatchObject([{ orphan_stops: 5 }]);
  await deliver(await packed(FEED));
  const before = await readMarts(project);

  // Only station_data.json changes: Bellevue joins, and one of two rivals for a name leaves.
  await deliver(stationFile(STATIONS.filter(([name]) => name !== "Betriebswerk Nore")));
  const rematched = await readMarts(project);
  const unmatched = (marts) => marts.fct_berlin_stops.filter(({ eva }) => eva === null).length;
  expect([unmatched(before), unmatched(rematched)]).toEqual([6, 2]);

  // The same files come again, unpacked. With them comes a day's only stop, which a correction then withdraws.
  const file = "berlin/timetables/2510171200/bellevue_timetable.xml";
  const stray = '<timetable station="Bellevue"><s id="9-2510171200-1"><dp pt="2510171200"/></s></timetable>';
  await deliver({ ...only(/timetable/), [file]: stray });
  expect((await readMarts(project)).fct_berlin_stops).toHaveLength(rematched.fct_berlin_stops.length + 1);
  await deliver({ [file]: "<timetable />" });
  expect(await readMarts(project)).toEqual(rematched);

  await project.run(...SELECT, "--full-refresh");
  expect(await readMarts(project)).toEqual(rematched);

  const inTurns = filesBelow(project.dir, "models").filter((name) => project.read(name).includes("per_batch=7"));
  expect(inTurns).toHaveLength(8);
  for (const name of inTurns) project.write({ [name]: project.read(name).replace("per_batch=7", "per_batch=1") });
  await project.run(...SELECT, "--full-refresh");
  expect(await readMarts(project)).toEqual(rematched);
}, 600_000);

test("the sample builds without a warning, and its route goes by Bellevue", async () => {
  const project = makeWarehouse();
  await project.run(...SELECT);
  const { tests, warnings } = JSON.parse(project.read("target/run_results.json"));
  expect([...new Set(tests.map(({ status }) => status)), ...warnings]).toEqual(["pass"]);
  expect((await project.ok("route", "Berlin Hbf", "Tiergarten")).stdout).toMatch(/Bellevue.*\n.*Tiergarten.*\n2 hops/);
});
