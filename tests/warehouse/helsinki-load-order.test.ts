import { beforeAll, expect, test } from "vitest";
import { gtfsFeed } from "../../scripts/sample/gtfs-feed.ts";
import { fleetMessages } from "../../scripts/sample/helsinki-fleet.ts";
import { syntheticRoutes } from "../../scripts/sample/helsinki-network.ts";
import { seededRandom } from "../../scripts/sample/random.ts";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { readLines } from "../support/read-lines.ts";
import { log, message } from "./helsinki-messages.ts";

const MARTS = [
  ...["dim_routes", "dim_stops", "gtfs_changes", "gtfs_stop_hubs", "gtfs_scheduled_trips"],
  ...["fct_helsinki_vehicle_positions", "fct_helsinki_stop_events", "helsinki_fleet_windows", "helsinki_route_windows"],
  ...["helsinki_route_days", "helsinki_busiest_stops", "helsinki_fleet_hours"],
];

const random = seededRandom(7);
const routes = syntheticRoutes(4);

/**
 * Traffic across the turn of an hour and of the operating day. A tenth of it is repeated with another speed.
 * Some arrivals have an ARR and some departures a PAS, mostly in another file.
 */
function trafficFiles() {
  const logs = Array.from({ length: 6 }, () => "");
  const start = new Date("2025-09-16T01:25:00Z");
  for (const { topic, payload } of fleetMessages({
    start,
    seconds: 2400,
    vehicles: 8,
    routes,
    secondsBetweenPositions: 20,
  })) {
    logs[random.int(0, 5)] += `${topic} ${payload}\n`;
    if (random.chance(0.1)) logs[random.int(0, 5)] += `${topic} ${payload.replace(/"spd":[^,]*/, '"spd":1.23')}\n`;
    const withEarlierEvent = payload
      .replace('{"ARS"', '{"ARR"')
      .replace('{"DEP"', '{"PAS"')
      .replace(/\.\d+Z/, ".000Z");
    if (!payload.startsWith('{"VP"') && random.chance(0.3)) logs[random.int(0, 5)] += `${topic} ${withEarlierEvent}\n`;
  }
  return logs.map((text, index) => ({ [`helsinki/hfp/${index}.txt`]: text }));
}

function version(date, listed) {
  const files = Object.entries(gtfsFeed({ routes: listed, date, departures: 2 }));
  return Object.fromEntries(files.map(([name, text]) => [`gtfs/hsl/${date}/${name}`, text]));
}

const renamed = routes.map((route) => ({
  ...route,
  stops: route.stops.map((stop) => ({ ...stop, name: `${stop.name} 2` })),
}));
const deliveries = [
  ...trafficFiles(),
  version("2025-08-01", routes),
  version("2025-09-01", routes.slice(1)),
  version("2025-09-16", renamed),
];

/** Files that later deliveries replace, with rows that must then leave no trace. */
const DRAFTS = {
  "helsinki/hfp/0.txt": log([
    message("2025-09-16T01:30:00Z", { vehicle: "0099/00001" }),
    message("2025-09-20T12:00:00Z", { stop: 5 }),
    message("2025-09-21T12:00:00Z", { stop: 5, event: "DEP" }),
  ]),
  ...version("2025-09-16", syntheticRoutes(6)),
};

const readMarts = async (project) => {
  const marts = {};
  for (const mart of MARTS) marts[mart] = await readLines(project, `select * from marts.${mart}`);
  return marts;
};

let atOnce: Record<string, string[]>;
beforeAll(async () => {
  const project = makeWarehouse(Object.assign({}, ...deliveries));
  await project.ok("run");
  atOnce = await readMarts(project);
});

test.each(ENGINES)("shuffled and changed files give the marts of one DuckDB run, on $name", async (engine) => {
  const project = makeWarehouse(DRAFTS, await engine.target());
  await project.ok("run");
  const shuffled = deliveries.map((files) => ({ files, at: random.next() })).sort((a, b) => a.at - b.at);
  while (shuffled.length) {
    for (const { files } of shuffled.splice(0, 5))
      project.write(Object.fromEntries(Object.entries(files).map(([name, text]) => [`data/${name}`, text])));
    await project.ok("run");
  }
  const marts = await readMarts(project);
  for (const mart of MARTS) {
    expect(atOnce[mart].length, mart).toBeGreaterThan(0);
    expect(marts[mart], mart).toEqual(atOnce[mart]);
  }
});
