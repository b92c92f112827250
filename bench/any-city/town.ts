import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pythonEnvironment } from "../../scripts/python-environment.ts";
import { type TownLine, townTimetable } from "../../scripts/sample/riverton-network.ts";
import { HEADWAY, ROOT, type Timing, timeCommand } from "../support/measure.ts";

/** Writes a timetable for all of 2025 as the feed `town`, and gives its folder. */
export function writeTimetable(data: string, lines: readonly TownLine[]): string {
  const folder = path.join(data, "gtfs/town/2025-01-01");
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(townTimetable(lines, "2025-01-01", "2025-12-31")))
    writeFileSync(path.join(folder, name), text);
  return folder;
}

/** Runs a command on a data folder, whose warehouse lies beside it. */
export function headwayOn(data: string, ...args: string[]): Promise<Timing> {
  const env = { HEADWAY_DUCKDB_PATH: `${data}.duckdb` };
  return timeCommand([...HEADWAY, ...args, "--data", data, "--target", "duckdb"], { env });
}

export async function rowsOn(data: string, sql: string): Promise<unknown[][]> {
  return JSON.parse((await headwayOn(data, "query", sql, "--format", "json")).stdout).map(Object.values);
}

export function runPython(script: string, ...args: string[]): Promise<Timing> {
  const environment = pythonEnvironment("gtfs", path.join(ROOT, "scripts/requirements/gtfs.txt"));
  return timeCommand([path.join(environment, "bin/python"), path.join(ROOT, "bench/any-city", script), ...args]);
}
