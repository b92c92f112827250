import { HEADWAY, type Timing, timeCommand } from "./measure.ts";

/** The warehouse of a data folder lies beside it. */
export function warehouseOf(data: string): string {
  return `${data}.duckdb`;
}

/** Runs a command on a data folder and its warehouse. */
export function headwayOn(data: string, ...args: string[]): Promise<Timing> {
  const env = { HEADWAY_DUCKDB_PATH: warehouseOf(data) };
  return timeCommand([...HEADWAY, ...args, "--data", data, "--target", "duckdb"], { env });
}

export async function rowsOn(data: string, sql: string): Promise<unknown[][]> {
  return JSON.parse((await headwayOn(data, "query", sql, "--format", "json")).stdout).map(Object.values);
}
