import path from "node:path";
import { pythonEnvironment } from "../../scripts/python-environment.ts";
import { type TownLine, townTimetable } from "../../scripts/sample/riverton-network.ts";
import { writeFiles } from "../../scripts/write-files.ts";
import { ROOT, type Timing, timeCommand } from "../support/measure.ts";

/** Writes a timetable for all of 2025 as the feed `town`, and gives its folder. */
export function writeTimetable(data: string, lines: readonly TownLine[]): string {
  const folder = path.join(data, "gtfs/town/2025-01-01");
  writeFiles(folder, townTimetable(lines, "2025-01-01", "2025-12-31"));
  return folder;
}

export function runPython(script: string, ...args: string[]): Promise<Timing> {
  const environment = pythonEnvironment("gtfs", path.join(ROOT, "scripts/requirements/gtfs.txt"));
  return timeCommand([path.join(environment, "bin/python"), path.join(ROOT, "bench/any-city", script), ...args]);
}
