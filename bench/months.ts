import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { headwayOn, rowsOn } from "./support/headway-on.ts";
import { type BenchOptions, type Finding, show, summarize, type Timing } from "./support/measure.ts";

const DAYS = 30;
/** A file every three seconds. */
const FILES_A_DAY = 28_800;
/** The earlier days have this share of the files. At full size, writing and loading them would take most of an hour. */
const EARLIER_SHARE = 0.1;
const DAY_MS = 86_400_000;

/** A data folder and its warehouse. Each file holds one synthetic position. */
interface Fleet {
  readonly data: string;
  files: number;
}

export async function measure({ quick, repeats, folder }: BenchOptions): Promise<Finding[]> {
  const perDay = quick ? FILES_A_DAY / 100 : FILES_A_DAY;
  const perEarlierDay = Math.round(perDay * EARLIER_SHARE);
  const today = Math.floor(Date.now() / DAY_MS) * DAY_MS;
  const [first, later] = ["first", "later"].map((name) => ({ data: path.join(folder, name), files: 0 })) as [
    Fleet,
    Fleet,
  ];

  for (let day = 1; day <= DAYS; day++) writeDay(later, today - day * DAY_MS, perEarlierDay);
  await build(later);
  const packing = await headwayOn(later.data, "compact");
  for (const fleet of [first, later]) {
    writeDay(fleet, today, perDay);
    await build(fleet);
  }

  const [onFirst, onLater]: [Timing[], Timing[]] = [[], []];
  // In turns, so that a change in the machine's load hits both.
  for (let round = 1; round <= repeats; round++) {
    for (const fleet of [first, later]) {
      writePosition(fleet, today + DAY_MS - 1000 + round);
      (fleet === first ? onFirst : onLater).push(await build(fleet));
    }
  }
  const [usual, aged] = [summarize(onFirst), summarize(onLater)];
  const count = (files: number): string => files.toLocaleString("en");
  return [
    {
      work: `one more file after ${DAYS} packed days of ${count(perEarlierDay)} files, and a day of ${count(perDay)}`,
      measured: `${show(aged)}; ${(aged.seconds / usual.seconds).toFixed(2)} times`,
      against: `after that day alone: ${show(usual)}`,
      goal: "at most 1.25 times",
      met: aged.seconds <= 1.25 * usual.seconds,
    },
    { work: `packing those ${count(DAYS * perEarlierDay)} files`, measured: show(packing) },
  ];
}

function writeDay(fleet: Fleet, start: number, files: number): void {
  for (let i = 0; i < files; i++) writePosition(fleet, start + Math.floor((i * DAY_MS) / files));
}

/** As the collector names and fills its files. */
function writePosition(fleet: Fleet, time: number): void {
  const tst = new Date(time).toISOString();
  const oday = tst.slice(0, 10);
  const day = path.join(fleet.data, "helsinki/hfp", oday.replace(/(.*)-(.*)-(.*)/, "year=$1/month=$2/day=$3"));
  const vehicle = String(1 + (fleet.files % 100)).padStart(5, "0");
  const topic = `/hfp/v2/journey/ongoing/vp/bus/0022/${vehicle}/1001/1/Synthetic/07:50/999/5/60;24/19/73/44`;
  const VP = { desi: "1", dir: "1", tst, spd: 5, lat: 60.2, long: 24.9, dl: 0, oday, start: "07:50", route: "1001" };
  mkdirSync(day, { recursive: true });
  writeFileSync(
    path.join(day, `${tst.replace(/[-:.]/g, "")}-${vehicle}.jsonl`),
    `${JSON.stringify({ received_at: tst, topic, payload: { VP } })}\n`,
  );
  fleet.files++;
}

/** Times a run, then checks that each file's position is there once, as loaded and in the facts. */
async function build(fleet: Fleet): Promise<Timing> {
  const timing = await headwayOn(fleet.data, "run", "--select", "+tag:helsinki");
  const counts = `select
    (select count(*) from raw.helsinki_events) as loaded,
    (select count(*) from marts.fct_helsinki_vehicle_positions) as facts`;
  const [found] = await rowsOn(fleet.data, counts);
  if (!found?.every((count) => Number(count) === fleet.files))
    throw new Error(`${fleet.files} positions were written, but the warehouse has ${found}`);
  return timing;
}
