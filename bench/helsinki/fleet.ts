import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { writeVersion } from "../../scripts/sample/gtfs.ts";
import { writeFleetLog } from "../../scripts/sample/helsinki.ts";
import { syntheticRoutes } from "../../scripts/sample/helsinki-network.ts";

const VEHICLES = 1500;
/** With the stop events, this is a little over two million messages. */
const SECONDS = 1310;
const SECONDS_A_FILE = 262;
/** Early in its hour, so that all of the traffic falls within that hour. */
const START = Date.parse("2025-09-16T13:10:00Z");

/** A data folder, with a count of what was written that owes nothing to the models. */
export interface Fleet {
  readonly data: string;
  seconds: number;
  messages: number;
  positions: number;
}

export async function writeFleet(data: string): Promise<Fleet> {
  const fleet: Fleet = { data, seconds: 0, messages: 0, positions: 0 };
  writeVersion(data, { routes: syntheticRoutes(VEHICLES / 3), date: "2025-08-11", departures: 2 });
  while (fleet.seconds < SECONDS) await writeTraffic(fleet, SECONDS_A_FILE);
  return fleet;
}

export async function writeTraffic(fleet: Fleet, seconds: number): Promise<void> {
  const file = path.join(fleet.data, `helsinki/hfp/at_${String(fleet.seconds).padStart(4, "0")}.txt`);
  const options = { start: new Date(START + fleet.seconds * 1000), vehicles: VEHICLES, seconds, seed: fleet.seconds };
  let previous = "";
  await writeFleetLog(file, options, ({ payload }) => {
    fleet.messages += 1;
    if (payload !== previous && payload.startsWith('{"VP"')) fleet.positions += 1;
    previous = payload;
  });
  fleet.seconds += seconds;
}

/** Copies the logs with only the hour changed, which is far quicker than generating more. */
export function repeatInEarlierHours(fleet: Fleet, copies: number): void {
  const logs = path.join(fleet.data, "helsinki/hfp");
  const hour = (back: number): string => new Date(START - back * 3_600_000).toISOString().slice(10, 14);
  for (const name of readdirSync(logs)) {
    const text = readFileSync(path.join(logs, name), "latin1");
    for (let back = 1; back <= copies; back++)
      writeFileSync(
        path.join(logs, `${hour(back).slice(1, 3)}_${name}`),
        text.replaceAll(hour(0), hour(back)),
        "latin1",
      );
  }
  fleet.positions *= copies + 1;
}
