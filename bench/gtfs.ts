import { rmSync } from "node:fs";
import path from "node:path";
import { writeVersion } from "../scripts/sample/gtfs.ts";
import { syntheticRoutes } from "../scripts/sample/helsinki-network.ts";
import { headwayOn, rowsOn, warehouseOf } from "./support/headway-on.ts";
import { type BenchOptions, type Finding, repeat, show, type Timing, tenfoldFinding } from "./support/measure.ts";

const DATES = ["2025-01-07", "2025-06-16", "2025-08-11"];
const ROUTES = 200;
const DEPARTURES = 40;

export async function measure({ quick, repeats, folder }: BenchOptions): Promise<Finding[]> {
  const usual = await buildFeed(path.join(folder, "usual"), ROUTES, repeats);
  const work = `GTFS (${DATES.length} versions of ${ROUTES} routes)`;
  if (quick) return [{ work, measured: show(usual) }];
  const large = await buildFeed(path.join(folder, "tenfold"), 10 * ROUTES, 1);
  return [tenfoldFinding(work, usual, large)];
}

/** Times the build of a feed in which each version adds a route, and checks its history and a weekday's bus trips. */
async function buildFeed(data: string, routeCount: number, repeats: number): Promise<Timing> {
  const routes = syntheticRoutes(routeCount);
  for (const [index, date] of DATES.entries()) {
    const listed = routes.slice(0, routeCount - (DATES.length - 1 - index));
    writeVersion(data, { routes: listed, date, departures: DEPARTURES });
  }
  const timing = await repeat(repeats, () => {
    rmSync(warehouseOf(data), { force: true });
    return headwayOn(data, "run", "--select", "+tag:gtfs");
  });
  const counts = `select
    (select count(*) from marts.dim_routes) as routes,
    (select sum(trip_count) from marts.gtfs_scheduled_trips where service_date = '2025-09-16' and transport_mode = 'bus') as trips`;
  const [found] = await rowsOn(data, counts);
  const trips = routes.filter((route) => route.mode === "bus").length * 2 * DEPARTURES;
  if (String(found) !== String([routeCount, trips]))
    throw new Error(`expected ${routeCount} routes and ${trips} trips, but the marts have ${found}`);
  return timing;
}
