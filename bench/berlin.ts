import path from "node:path";
import { createGzip } from "node:zlib";
import { writeLoose, writePacked, writeStations } from "../scripts/sample/berlin.ts";
import { type FeedFile, feedDays, type Totals } from "../scripts/sample/berlin-files.ts";
import { fullSizeNetwork } from "../scripts/sample/berlin-network.ts";
import { type BenchOptions, type Finding, HEADWAY, show, type Timing, timeCommand } from "./support/measure.ts";

const NETWORK = fullSizeNetwork();
/** For DuckDB. The rest of the 2 GB is for Node and the parsers. */
const MEMORY_LIMIT = "1GB";

/** Six weeks (four days if quick) against a tenth of that, then one more day, and a journey. */
export async function measure({ quick, folder }: BenchOptions): Promise<Finding[]> {
  const [days, fewDays] = quick ? [4, 1] : [42, 4];

  const single = warehouse(path.join(folder, "single"), 1);
  await single.write(1, "loose");
  const oneDay = await single.run();

  const small = warehouse(path.join(folder, "small"), fewDays);
  const smallSize = await small.write(fewDays, "loose");
  const smallBuild = await small.run();
  await small.check();

  const large = warehouse(path.join(folder, "large"), days + 1);
  const size = await large.write(days, "packed");
  const load = await large.run("source:berlin");
  const models = await large.run();
  const build = {
    ...models,
    seconds: load.seconds + models.seconds,
    megabytes: Math.max(load.megabytes, models.megabytes),
  };
  const idle = await large.run();
  await large.write(1, "loose");
  const oneMore = await large.run();
  await large.check();
  const [from = "", to = ""] = [0, 70].map((index) => NETWORK.stations[index]?.name);
  const journey = await large.cli("route", from, to, "--at", "2025-09-03 08:00", "--actual");

  const speed = size.megabytes / load.seconds;
  const [growth, allowed] = [build.seconds / smallBuild.seconds, (1.2 * days) / fewDays];
  const share = oneMore.seconds / build.seconds;
  return [
    { work: `Berlin, ${fewDays} days unpacked (${smallSize.text}): build and test`, measured: show(smallBuild) },
    {
      work: `Berlin, ${days} days packed (${size.text}): load`,
      measured: `${show(load)}, ${Math.round(speed)} MB/s`,
      goal: "40 MB/s or more",
      met: speed >= 40,
    },
    {
      work: `Berlin, ${days} days: build and test`,
      measured: `${show(build)}, ${growth.toFixed(1)} times the time of ${fewDays} days`,
      goal: `within 2 GB, and ${allowed.toFixed(1)} times`,
      met: build.megabytes <= 2048 && growth <= allowed,
    },
    { work: `Berlin, ${days} days: nothing changed`, measured: show(idle) },
    {
      work: `Berlin, ${days} days: one more day`,
      measured: `${show(oneMore)}, ${Math.round(share * 100)} % of the whole build`,
      against: `one day from nothing: ${show(oneDay)}`,
      goal: "about a day's work, taken as at most 1.5 times",
      met: oneMore.seconds <= 1.5 * oneDay.seconds,
    },
    { work: `Berlin, ${days} days: route --at --actual`, measured: show(journey) },
  ];
}

interface Warehouse {
  /** Writes the period's next days into the data folder. */
  write(days: number, form: "packed" | "loose"): Promise<{ megabytes: number; text: string }>;
  cli(...args: string[]): Promise<Timing>;
  run(selector?: string): Promise<Timing>;
  /** Once all days are written and built: throws unless the marts show what the generator counted. */
  check(): Promise<void>;
}

function warehouse(folder: string, periodDays: number): Warehouse {
  const [data, database] = [path.join(folder, "data"), path.join(folder, "berlin.duckdb")];
  const feed = feedDays({ network: NETWORK, firstDay: "2025-09-02", days: periodDays, changeEveryMinutes: 15 });
  const cli = (...args: string[]): Promise<Timing> =>
    timeCommand([...HEADWAY, ...args, "--target", "duckdb", "--data", data], {
      env: { HEADWAY_DUCKDB_PATH: database, HEADWAY_MEMORY_LIMIT: MEMORY_LIMIT },
    });
  let totals: Totals | undefined;
  writeStations(data, NETWORK);

  return {
    cli,
    run: (selector = "+tag:berlin") => cli("run", "--select", selector),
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
