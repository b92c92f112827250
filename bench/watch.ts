import { spawn } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { type BenchOptions, type Finding, HEADWAY, repeat, timeCommand } from "./support/measure.ts";

const LEAF = "models/marts/seoul_ridership/seoul_transfer_hubs_monthly.sql";
const GOAL_MS = 300;

/** Times `run --watch` on the sample, from saving a leaf model to its tested and published result. */
export async function measure({ repeats, folder }: BenchOptions): Promise<Finding[]> {
  await timeCommand([...HEADWAY, "init", folder, "--transit"]);
  const [node = "", ...bin] = HEADWAY;
  const env = { ...process.env, HEADWAY_DUCKDB_PATH: "" };
  const watcher = spawn(node, [...bin, "run", "--watch", "-t", "duckdb"], {
    cwd: folder,
    env,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const sql = readFileSync(path.join(folder, LEAF), "utf8");
  const summaries = createInterface(watcher.stdout)[Symbol.asyncIterator]();
  try {
    await summaries.next();
    const { seconds } = await repeat(5 * repeats, async (turn) => {
      await sleep(300);
      const started = performance.now();
      // A comment would rebuild nothing.
      writeFileSync(path.join(folder, LEAF), `${sql}limit ${1_000_000 + turn}\n`);
      const stdout = String((await summaries.next()).value);
      if (!stdout.startsWith("Published. 1 built"))
        throw new Error(`expected one model to be built, but got: ${stdout}`);
      return { seconds: (performance.now() - started) / 1000, megabytes: 0, stdout };
    });
    const work = "`run --watch` on the sample, from saving a leaf model to its result";
    return [
      {
        work,
        measured: `${Math.round(seconds * 1000)} ms`,
        goal: `under ${GOAL_MS} ms`,
        met: seconds * 1000 < GOAL_MS,
      },
    ];
  } finally {
    watcher.kill();
  }
}
