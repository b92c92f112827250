import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { seededRandom } from "../scripts/sample/random.ts";
import { encodePoll } from "../scripts/sample/realtime-poll.ts";
import { type BusRun, runBuses, tripUpdateAt } from "../scripts/sample/riverton-buses.ts";
import { SECONDS_BETWEEN_STOPS, townLines } from "../scripts/sample/riverton-network.ts";
import { runPython, writeTimetable } from "./any-city/town.ts";
import { headwayOn, rowsOn, warehouseOf } from "./support/headway-on.ts";
import { type BenchOptions, type Finding, repeat, show, type Timing, tenfoldFinding } from "./support/measure.ts";

const POLLS_A_DAY = 2880;
const START = Date.parse("2025-06-02T00:00:00+02:00") / 1000;
/** How long before its start a trip is in the polls. This makes a poll of 230 kB. */
const NOTICE = 130 * 60;
const LINES = townLines({ headways: Array(30).fill(2400), stops: 25, firstStart: 0, lastStart: 84_000 });

/** The polls written so far, and the buses of as many days as any of them may name. */
interface Recording {
  readonly data: string;
  readonly days: readonly BusRun[][];
  polls: number;
  bytes: number;
}

export async function* measure({ quick, repeats, folder }: BenchOptions): AsyncIterable<Finding> {
  const data = path.join(folder, "data");
  const random = seededRandom(1);
  const days = Array.from({ length: 11 }, (_, n) =>
    runBuses(LINES, `2025-06-${String(2 + n).padStart(2, "0")}`, false, random),
  );
  const recording = { data, days, polls: 0, bytes: 0 };
  writeTimetable(data, LINES);
  writePolls(recording, POLLS_A_DAY);
  const kilobytes = Math.round(recording.bytes / recording.polls / 1000);

  const python = quick ? undefined : await runPython("decode-polls.py", data);
  const day = await build(recording);
  yield {
    work: `GTFS-Realtime, a day of ${POLLS_A_DAY} polls of ${kilobytes} kB to tested marts`,
    measured: `${show(day)}${python ? `; ${(day.seconds / python.seconds).toFixed(1)} times` : ""}`,
    against:
      python &&
      `Python's bindings decoding and walking ${Number(python.stdout).toLocaleString("en")} stop updates: ${show(python)}`,
    goal: "at most 3 times, under 2 GB",
    met: python && day.seconds <= 3 * python.seconds && day.megabytes < 2000,
  };
  const more = await repeat(repeats, () => {
    writePolls(recording, recording.polls + 1);
    return build(recording);
  });
  yield { work: "one more poll", measured: show(more), goal: "under 3 s", met: more.seconds < 3 };
  if (quick) return;

  writePolls(recording, 10 * POLLS_A_DAY);
  rmSync(warehouseOf(data));
  yield tenfoldFinding("GTFS-Realtime", day, await build(recording));
}

function writePolls(recording: Recording, total: number): void {
  for (; recording.polls < total; recording.polls++) {
    const [now, day] = [START + 30 * recording.polls, Math.floor(recording.polls / POLLS_A_DAY)];
    const runs = recording.days.slice(Math.max(0, day - 1), day + 2).flat();
    const bytes = encodePoll(
      now,
      runs.flatMap((run) => tripUpdateAt(run, now, NOTICE)),
    );
    const folder = path.join(recording.data, `gtfs_realtime/town/day_${day}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(path.join(folder, `${now}.pb`), bytes);
    recording.bytes += bytes.length;
  }
}

/** Times a run, and checks its visits and their delays against the buses that the polls were made from. */
async function build({ data, days, polls }: Recording): Promise<Timing> {
  const timing = await headwayOn(data, "run", "--select", "+tag:gtfs_realtime");
  const lastPoll = START + 30 * (polls - 1);
  const delays = days
    .flat()
    .flatMap(({ times, dayStart, start }) =>
      times.flatMap((time, place) =>
        time > START && time <= lastPoll + 120 ? time - (dayStart + start + place * SECONDS_BETWEEN_STOPS) : [],
      ),
    );
  const expected = [delays.length, delays.reduce((sum, delay) => sum + delay, 0)];
  const [found] = await rowsOn(
    data,
    "select sum(timed_visits), sum(delay_seconds_sum) from marts.gtfs_route_reliability",
  );
  if (String(found) !== String(expected))
    throw new Error(`expected visits and delay of ${expected}, but the marts have ${found}`);
  return timing;
}
