import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { strToU8, zipSync } from "fflate";
import { seededRandom } from "./random.ts";
import { encodePoll } from "./realtime-poll.ts";
import { positionAt, runBuses, tripUpdateAt } from "./riverton-buses.ts";
import { townLines, townTimetable } from "./riverton-network.ts";

const HOUR = 3600;

/** A synthetic timetable of the feed `riverton`, and the polls of a dry morning and a wet one. */
export async function writeSample(dataFolder: string): Promise<void> {
  const lines = townLines({ headways: [360, 900, 1200, 1800], stops: 13, firstStart: 6 * HOUR, lastStart: 20 * HOUR });
  const timetable = Object.entries(townTimetable(lines, "2025-10-01", "2025-10-31"));
  writeZip(
    path.join(dataFolder, "gtfs/riverton/2025-10-01.zip"),
    timetable.map(([name, text]) => [name, strToU8(text)]),
  );

  const random = seededRandom(7);
  for (const [day, date] of ["2025-10-06", "2025-10-07"].entries()) {
    const runs = runBuses(lines, date, day === 1, random);
    const polls = Array.from({ length: 91 }, (_, n) => {
      const now = (runs[0]?.dayStart ?? 0) + 7 * HOUR + n * 120;
      const entities = runs.flatMap((run) => [...tripUpdateAt(run, now, 240), ...positionAt(run, now)]);
      return [`${now}.pb`, encodePoll(now, entities)] as const;
    });
    writeZip(path.join(dataFolder, `gtfs_realtime/riverton/synthetic_${date}.zip`), polls);
  }
}

/** A zip holds local times, so a local date gives the same bytes in every time zone. */
function writeZip(file: string, entries: readonly (readonly [string, Uint8Array])[]): void {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, zipSync(Object.fromEntries(entries), { mtime: new Date(2025, 0, 1, 12) }));
}
