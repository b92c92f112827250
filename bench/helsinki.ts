import { rmSync } from "node:fs";
import path from "node:path";
import { type Fleet, repeatInEarlierHours, writeFleet, writeTraffic } from "./helsinki/fleet.ts";
import { readPlainly } from "./helsinki/plain-read.ts";
import { headwayOn, rowsOn, warehouseOf } from "./support/headway-on.ts";
import {
  type BenchOptions,
  type Finding,
  repeat,
  show,
  summarize,
  type Timing,
  tenfoldFinding,
} from "./support/measure.ts";

const FURTHER_SECONDS = 15;

export async function measure({ quick, repeats, folder }: BenchOptions): Promise<Finding[]> {
  const fleet = await writeFleet(path.join(folder, "data"));
  const { messages } = fleet;
  const [plainRuns, fullRuns]: [Timing[], Timing[]] = [[], []];
  // In turns, so that a change in the machine's load hits both.
  for (let round = 0; round < (quick ? 1 : repeats); round++) {
    plainRuns.push(await readPlainly(fleet.data, path.join(folder, "plain.duckdb"), messages));
    fullRuns.push(await buildAnew(fleet));
  }
  const [plain, full] = [summarize(plainRuns), summarize(fullRuns)];
  const further = await repeat(repeats, () => addTraffic(fleet));
  const findings: Finding[] = [
    {
      work: `Helsinki, ${messages.toLocaleString("en")} events to tested marts`,
      measured: `${show(full)}; ${(full.seconds / plain.seconds).toFixed(1)} times`,
      against: `DuckDB reading them into one typed table: ${show(plain)}`,
      goal: "at most 4 times, under 2 GB",
      met: full.seconds <= 4 * plain.seconds && full.megabytes < 2000,
    },
    {
      work: "Helsinki, a further 15 s of fleet traffic",
      measured: show(further),
      goal: "under 3 s",
      met: further.seconds < 3,
    },
  ];
  if (quick) return findings;

  repeatInEarlierHours(fleet, 9);
  const large = await buildAnew(fleet);
  const furtherOnLarge = await addTraffic(fleet);
  return [
    ...findings,
    tenfoldFinding("Helsinki", full, large),
    { work: "Helsinki at ten times the size, a further 15 s", measured: show(furtherOnLarge), against: show(further) },
  ];
}

function buildAnew(fleet: Fleet): Promise<Timing> {
  rmSync(warehouseOf(fleet.data), { force: true });
  return build(fleet);
}

async function addTraffic(fleet: Fleet): Promise<Timing> {
  await writeTraffic(fleet, FURTHER_SECONDS);
  return build(fleet);
}

/** Times a run, then checks that each position is in the facts once with its route, in ten windows and in one day. */
async function build(fleet: Fleet): Promise<Timing> {
  const timing = await headwayOn(fleet.data, "run", "--select", "+tag:helsinki");
  const counts = `select
    (select count(route_key) from marts.fct_helsinki_vehicle_positions) as facts,
    (select sum(position_count) / 10 from marts.helsinki_fleet_windows) as windows,
    (select sum(position_count) from marts.helsinki_route_days) as days`;
  const [found] = await rowsOn(fleet.data, counts);
  if (!found?.every((count) => Number(count) === fleet.positions))
    throw new Error(`${fleet.positions} positions were written, but the marts have ${found}`);
  return timing;
}
