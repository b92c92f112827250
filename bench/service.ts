import { rmSync } from "node:fs";
import path from "node:path";
import { townLines } from "../scripts/sample/riverton-network.ts";
import { runPython, writeTimetable } from "./any-city/town.ts";
import { headwayOn, rowsOn, warehouseOf } from "./support/headway-on.ts";
import { type BenchOptions, type Finding, ROOT, show, summarize, type Timing, timeCommand } from "./support/measure.ts";

const HOUR = 3600;
const DAY = "2025-06-03";

/** Times a timetable of 1,200 routes and 6 million stop times, to every GTFS mart for a year. */
export async function* measure({ quick, repeats, folder }: BenchOptions): AsyncIterable<Finding> {
  const data = path.join(folder, "data");
  const headways = Array.from({ length: 1200 }, (_, route) => [600, 720, 900, 1200][route % 4] as number);
  const lines = townLines({ headways, stops: 31, firstStart: 5 * HOUR, lastStart: 23 * HOUR });
  const feed = writeTimetable(data, lines);
  const stopTimes = lines.reduce((sum, { starts, stops }) => sum + starts.length * stops.length, 0);

  const [plainRuns, ownRuns]: [Timing[], Timing[]] = [[], []];
  for (let round = 0; round < (quick ? 1 : repeats); round++) {
    for (const file of [warehouseOf(data), `${folder}/plain.duckdb`]) rmSync(file, { force: true });
    const read = `create table stop_times as from read_csv('${feed}/stop_times.txt')`;
    const openOnly = path.join(ROOT, "bench/wide/open-only.cjs");
    plainRuns.push(await timeCommand([process.execPath, openOnly, `${folder}/plain.duckdb`, read]));
    ownRuns.push(await headwayOn(data, "run", "--select", "+tag:gtfs"));
  }
  const [plain, own] = [summarize(plainRuns), summarize(ownRuns)];
  const [[departures] = []] = await rowsOn(
    data,
    `select sum(departure_count) from marts.gtfs_stop_service where service_date = '${DAY}'`,
  );
  if (Number(departures) !== (stopTimes / 31) * 30)
    throw new Error(`${stopTimes} stop times gave ${departures} departures`);
  const work = `GTFS, ${stopTimes.toLocaleString("en")} stop times to tested marts for a year`;
  yield {
    work,
    measured: `${show(own)}; ${(own.seconds / plain.seconds).toFixed(1)} times`,
    against: `DuckDB reading stop_times.txt into a file: ${show(plain)}`,
    goal: "at most 2 times, under 2 GB",
    met: own.seconds <= 2 * plain.seconds && own.megabytes < 2000,
  };
  if (quick) return;

  const kit = await runPython("gtfs-kit-stats.py", feed, DAY.replaceAll("-", ""));
  const routes = await rowsOn(
    data,
    `select route_id, direction_id, trip_count, service_seconds, round(mean_headway_seconds), max_headway_seconds, peak_vehicles
    from marts.gtfs_route_service where service_date = '${DAY}' order by 1, 2`,
  );
  if (routes.join(";") !== JSON.parse(kit.stdout).join(";")) throw new Error("gtfs_kit gives other route statistics");
  yield {
    work: "the same",
    measured: `${(kit.seconds / own.seconds).toFixed(1)} times faster`,
    against: `gtfs_kit's route and stop statistics for one day: ${show(kit)}`,
    goal: "15 times faster",
    met: kit.seconds >= 15 * own.seconds,
  };
}
