import { rmSync } from "node:fs";
import path from "node:path";
import { createGzip } from "node:zlib";
import { writeLoose, writePacked, writeStations } from "../scripts/sample/berlin.ts";
import { type FeedFile, feedDays, type Totals } from "../scripts/sample/berlin-files.ts";
import { fullSizeNetwork } from "../scripts/sample/berlin-network.ts";
import {
  type BenchOptions,
  type Finding,
  HEADWAY,
  show,
  summarize,
  type Timing,
  tenfoldFinding,
  timeCommand,
} from "./support/measure.ts";

const NETWORK = fullSizeNetwork();

/** Six weeks (four days if quick), further days and a journey on them, then the same unpacked and ten times as long. */
export async function* measure({ quick, repeats, folder }: BenchOptions): AsyncIterable<Finding> {
  const days = quick ? 4 : 42;
  const usual = warehouse(path.join(folder, "usual"), days + repeats);
  const { findings, build } = await loadAndBuild(usual, days, "packed");
  yield* findings;
  yield { work: `Berlin, ${days} days: nothing changed`, measured: show(await usual.run()) };

  const single = warehouse(path.join(folder, "single"), 1);
  await single.write(1, "loose");
  const [firstDays, furtherDays]: [Timing[], Timing[]] = [[], []];
  for (let round = 0; round < repeats; round++) {
    single.forget();
    firstDays.push(await single.run());
    await usual.write(1, "loose");
    furtherDays.push(await usual.run());
  }
  await usual.check();
  const [oneDay, oneMore] = [summarize(firstDays), summarize(furtherDays)];
  const [from = "", to = ""] = [0, 70].map((index) => NETWORK.stations[index]?.name);
  const journey = await usual.cli("route", from, to, "--at", "2025-09-03 08:00", "--actual");
  yield {
    work: `Berlin, ${days} days: one more day`,
    measured: `${show(oneMore)}; ${(oneMore.seconds / oneDay.seconds).toFixed(2)} times`,
    against: `one day from nothing: ${show(oneDay)}`,
    goal: "about a day's work, taken as at most 1.5 times",
    met: oneMore.seconds <= 1.5 * oneDay.seconds,
  };
  yield { work: `Berlin, ${days} days: route --at --actual`, measured: show(journey) };
  if (quick) return;

  const loose = warehouse(path.join(folder, "loose"), days);
  yield* (await loadAndBuild(loose, days, "loose")).findings;
  yield { work: `Berlin, ${days} days loose: nothing changed`, measured: show(await loose.run()) };
  await loose.check();
  rmSync(path.join(folder, "loose"), { recursive: true });

  const tenfold = warehouse(path.join(folder, "tenfold"), 10 * days + 1);
  yield tenfoldFinding("Berlin", build, (await loadAndBuild(tenfold, 10 * days, "packed")).build);
  await tenfold.write(1, "loose");
  yield { work: "Berlin at ten times the size, one more day", measured: show(await tenfold.run()) };
  await tenfold.check();
}

async function loadAndBuild(
  berlin: Warehouse,
  days: number,
  form: Form,
): Promise<{ findings: Finding[]; build: Timing }> {
  const size = await berlin.write(days, form);
  const load = await berlin.run("source:berlin");
  const models = await berlin.run();
  const build = {
    ...models,
    seconds: load.seconds + models.seconds,
    megabytes: Math.max(load.megabytes, models.megabytes),
  };
  const speed = size.megabytes / load.seconds;
  const work = `Berlin, ${days} days ${form}`;
  const findings = [
    {
      work: `${work} (${size.text}): load`,
      measured: `${show(load)}, ${Math.round(speed)} MB/s`,
      goal: "40 MB/s or more",
      met: speed >= 40,
    },
    { work: `${work}: load, build and test`, measured: show(build), goal: "within 2 GB", met: build.megabytes <= 2000 },
  ];
  return { findings, build };
}

type Form = "packed" | "loose";

interface Warehouse {
  /** Writes the period's next days into the data folder. */
  write(days: number, form: Form): Promise<{ megabytes: number; text: string }>;
  cli(...args: string[]): Promise<Timing>;
  run(selector?: string): Promise<Timing>;
  /** Deletes the warehouse and keeps the files. */
  forget(): void;
  /** Once all days are written and built: throws unless the marts show what the generator counted. */
  check(): Promise<void>;
}

function warehouse(folder: string, periodDays: number): Warehouse {
  const [data, database] = [path.join(folder, "data"), path.join(folder, "berlin.duckdb")];
  const feed = feedDays({ network: NETWORK, firstDay: "2025-09-02", days: periodDays, changeEveryMinutes: 15 });
  const cli = (...args: string[]): Promise<Timing> =>
    timeCommand([...HEADWAY, ...args, "--target", "duckdb", "--data", data], {
      env: { HEADWAY_DUCKDB_PATH: database },
    });
  let totals: Totals | undefined;
  writeStations(data, NETWORK);

  return {
    cli,
    run: (selector = "+tag:berlin") => cli("run", "--select", selector),
    forget: () => rmSync(database, { force: true }),
    async write(days, form) {
      let [files, bytes] = [0, 0];
      function* take(count: number): Generator<FeedFile> {
        for (let day = 0; day < count; day++) {
          const next = feed.next();
          if (next.done) throw new Error("the period has no more days");
          totals = next.value.totals;
          files += next.value.files.length;
          for (const file of next.value.files) bytes += Buffer.byteLength(file.text);
          yield* next.value.files;
        }
      }
      if (form === "loose") writeLoose(data, take(days));
      for (let day = 0; form === "packed" && day < days; day += 7) {
        await writePacked(data, `week_${day / 7 + 1}`, take(Math.min(7, days - day)), () => createGzip({ level: 1 }));
      }
      const megabytes = bytes / 1e6;
      return { megabytes, text: `${totals?.plannedStops} stops, ${files} files, ${Math.round(megabytes)} MB` };
    },
    async check() {
      const sql = `
        select sum(planned_stops), sum(cancelled_stops),
          (select count(*) from marts.fct_berlin_stops where is_unplanned), sum(departure_delay_minutes)
        from marts.berlin_station_delays`;
      const found = (await cli("query", sql, "--format", "csv")).stdout.trim().split("\n").at(-1);
      const wanted = [
        totals?.plannedStops,
        totals?.cancelledStops,
        totals?.unplannedStops,
        totals?.departureDelayMinutes,
      ].join();
      if (found !== wanted) throw new Error(`Berlin's marts give ${found}, but the files hold ${wanted}`);
    },
  };
}
