import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { type Finding, HEADWAY, megabytesOf } from "../support/measure.ts";

const MAX_GROWTH = 1.15;

export interface Service {
  /** Its resident memory, sampled four times a second. */
  readonly megabytes: readonly number[];
  output(): string;
  /** Sends SIGTERM, and throws unless it then exits 0. */
  stop(): Promise<void>;
}

/** Starts a command that runs a collector, and returns once that has subscribed. */
export async function startService(args: readonly string[], cwd: string, env: object = {}): Promise<Service> {
  const [node = "", ...bin] = HEADWAY;
  const child = spawn(node, [...bin, ...args], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "ignore", "pipe"],
  });
  const closed = once(child, "close");
  let output = "";
  child.stderr.setEncoding("utf8").on("data", (text) => {
    output += text;
  });
  const failure = (): Error => new Error(`headway ${args.join(" ")} exited ${child.exitCode}:\n${output.slice(-3000)}`);
  while (!output.includes("subscribed")) {
    if (child.exitCode !== null) throw failure();
    await setTimeout(50);
  }

  const megabytes: number[] = [];
  const sampler = setInterval(() => megabytes.push(megabytesOf(child.pid, "VmRSS")), 250);
  const stop = async (): Promise<void> => {
    // What the broker still holds is not yet the collector's to flush.
    await setTimeout(500);
    clearInterval(sampler);
    child.kill("SIGTERM");
    await closed;
    if (child.exitCode !== 0) throw failure();
  };
  return { megabytes, output: () => output, stop };
}

/** Compares the peaks of the middle and the last third. The first third is warm-up. */
export function memoryFinding(work: string, megabytes: readonly number[]): Finding {
  const third = megabytes.length / 3;
  const [middle = 0, last = 0] = [1, 2].map((part) => Math.max(...megabytes.slice(part * third, (part + 1) * third)));
  return {
    work: `${work}: memory`,
    measured: `${middle.toFixed(0)} MB in the middle third, ${last.toFixed(0)} MB in the last`,
    goal: `flat: at most ${MAX_GROWTH} times`,
    met: last <= middle * MAX_GROWTH,
  };
}
