import { expect, test } from "vitest";
import { seededRandom } from "../../scripts/sample/random.ts";
import { encodePoll } from "../../scripts/sample/realtime-poll.ts";
import { positionAt, runBuses, tripUpdateAt } from "../../scripts/sample/riverton-buses.ts";
import { townLines, townTimetable } from "../../scripts/sample/riverton-network.ts";
import { expectSameMarts, readMarts } from "../support/compare-marts.ts";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";

const SEED = Number(process.env.HEADWAY_TEST_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.HEADWAY_TEST_RUNS ?? 1) }, (_, n) => SEED + n);
const START = Date.parse("2025-06-02T22:30:00+02:00") / 1000;
const LINES = townLines({ headways: [600, 900, 1200], stops: 7, firstStart: 600, lastStart: 24.4 * 3600 });
const RUN = ["run", "--select", "+tag:gtfs_realtime"];

const timetable = (folder, lines) =>
  Object.fromEntries(
    Object.entries(townTimetable(lines, "2025-06-01", "2025-06-05")).map(([name, text]) => [`${folder}/${name}`, text]),
  );

/** Each trip has one habit for good, and some polls change it. */
function entitiesOf(run, habit, now, random) {
  if (habit === "positions") return positionAt(run, now);
  return tripUpdateAt(run, now, 1500).map(({ id, trip_update: { trip, stop_time_update: stops } }) => {
    const isRenamed = habit === "renamed" && random.chance(0.97);
    const named = {
      renamed: isRenamed ? { ...trip, trip_id: `other ${id}` } : trip,
      unknown: { trip_id: `unknown ${run.line.route} ${run.line.direction} ${run.start}`, route_id: trip.route_id },
      fickle: { ...trip, schedule_relationship: random.pick([0, 0, 3]) },
    };
    const some = habit === "next stop only" ? stops.slice(0, 1) : stops;
    const stop_time_update = some.map((stop) =>
      random.chance(0.05) ? { ...stop, schedule_relationship: random.int(1, 2) } : stop,
    );
    return { id, trip_update: { trip: named[habit] ?? trip, stop_time_update } };
  });
}

/** Three hours across midnight, in the order in which their files land. Runs of polls come late, and so leave gaps. */
function deliveries(random) {
  const habits = ["plain", "plain", "positions", "renamed", "unknown", "fickle", "next stop only", "silent"];
  const runs = ["2025-06-02", "2025-06-03"]
    .flatMap((date) => runBuses(LINES, date, false, random))
    .map((run) => [run, random.pick(habits)])
    .filter(([, habit]) => habit !== "silent");
  const steps = Array.from({ length: 5 }, () => ({}));
  let step = 0;
  for (let n = 0; n < 120; n++) {
    const now = START + n * 90;
    const poll = (isWhole) =>
      encodePoll(
        now,
        runs.flatMap(([run, habit]) => (isWhole || random.chance(0.5) ? entitiesOf(run, habit, now, random) : [])),
      );
    if (n % 8 === 0) step = random.int(0, 4);
    const [file, bytes] = [`gtfs_realtime/town/${n}.pb`, poll(true)];
    steps[step][file] = bytes;
    if (random.chance(0.1)) steps[random.int(0, 4)][`${file}.copy`] = bytes;
    // A later download may replace a file, and so withdraw rows.
    if (step < 4 && random.chance(0.05)) steps[4][file] = poll(false);
  }
  steps[0]["gtfs_realtime/town/first.pb"] = encodePoll(START - 90, []);
  Object.assign(steps[random.int(0, 1)], timetable("gtfs/town/2025-06-01", LINES));
  Object.assign(steps[random.int(2, 3)], timetable("gtfs/town/2025-06-03", LINES.slice(0, 4)));
  return steps;
}

for (const seed of SEEDS) {
  test.each(ENGINES)(
    `on $name, late, repeated and replaced polls give the marts of one DuckDB run (seed ${seed})`,
    async (engine) => {
      const steps = deliveries(seededRandom(seed));
      const whole = makeWarehouse(Object.assign({}, ...steps));
      await whole.ok(...RUN);
      const expected = await readMarts(whole);
      const sources = new Set(
        expected.fct_stop_visits.rows.map(
          (row) => row[expected.fct_stop_visits.columns.findIndex(({ name }) => name === "time_source")],
        ),
      );
      expect(sources).toEqual(new Set([null, "reported", "propagated", "position"]));

      const stepwise = makeWarehouse({}, await engine.target());
      for (const files of steps) {
        stepwise.write(Object.fromEntries(Object.entries(files).map(([name, content]) => [`data/${name}`, content])));
        await stepwise.ok(...RUN, "--no-tests");
      }
      const { nodes } = JSON.parse(stepwise.read("target/run_results.json"));
      expect(nodes.find(({ id }) => id === "fct_stop_visits").action).toBe("incremental");
      expectSameMarts(await readMarts(stepwise), expected);
    },
  );
}
