import { readFileSync } from "node:fs";
import path from "node:path";
import type { RunResult } from "../../run/events.ts";

/** The last run or test, if it was on this warehouse. Only this file knows of failures, which are never published. */
export function lastRun(root: string, warehouse: string): RunResult | undefined {
  try {
    const result = JSON.parse(readFileSync(path.join(root, "target/run_results.json"), "utf8"));
    return result.warehouse === warehouse ? result : undefined;
  } catch {
    return undefined;
  }
}
