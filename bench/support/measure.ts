import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

export const ROOT: string = path.resolve(import.meta.dirname, "../..");
export const HEADWAY: readonly string[] = [process.execPath, path.join(ROOT, "dist/headway.js")];

export interface BenchOptions {
  /** Leave out the peers and what takes minutes. */
  readonly quick: boolean;
  /** How often to repeat a measurement that takes seconds. */
  readonly repeats: number;
  /** An empty folder for this benchmark. */
  readonly folder: string;
}

/** One line of the report. */
export interface Finding {
  readonly work: string;
  /** What was measured, with units, as in `3.1 s, 420 MB`. */
  readonly measured: string;
  readonly against?: string;
  readonly goal?: string;
  readonly met?: boolean;
}

export interface Timing {
  readonly seconds: number;
  /** The peak resident memory of the process and its children, sampled from /proc. 0 where there is none. */
  readonly megabytes: number;
  readonly stdout: string;
}

export interface CommandOptions {
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
}

/** The default on two cores. It is set, so that a larger machine is held to the same. */
const MEMORY_LIMIT_MB = 2000;

/** Runs a command to its end, and throws unless it exits 0. */
export function timeCommand([command = "", ...args]: readonly string[], options: CommandOptions = {}): Promise<Timing> {
  const started = performance.now();
  const env = { ...process.env, HEADWAY_MEMORY_LIMIT: `${MEMORY_LIMIT_MB}MB`, ...options.env };
  const child = spawn(command, args, { cwd: options.cwd ?? ROOT, env });
  let [stdout, stderr, megabytes] = ["", "", 0];
  child.stdout.setEncoding("utf8").on("data", (text) => {
    stdout += text;
  });
  child.stderr.setEncoding("utf8").on("data", (text) => {
    stderr += text;
  });
  const sampler = setInterval(() => {
    megabytes = Math.max(megabytes, treeMegabytes(child.pid ?? 0));
  }, 50);
  return new Promise<Timing>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => {
      if (code === 0) resolve({ seconds: (performance.now() - started) / 1000, megabytes, stdout });
      else reject(new Error(`${command} ${args.join(" ")} exited ${code}:\n${(stdout + stderr).slice(-3000)}`));
    });
  }).finally(() => clearInterval(sampler));
}

/** The median time and the highest peak of several tries. */
export async function repeat(times: number, attempt: (index: number) => Promise<Timing>): Promise<Timing> {
  const timings: Timing[] = [];
  for (let index = 0; index < times; index++) timings.push(await attempt(index));
  return summarize(timings);
}

export function summarize(timings: readonly Timing[]): Timing {
  const middle = timings.toSorted((a, b) => a.seconds - b.seconds)[timings.length >> 1];
  if (!middle) throw new Error("nothing was measured");
  return { ...middle, megabytes: Math.max(...timings.map((timing) => timing.megabytes)) };
}

export function tenfoldFinding(area: string, usual: Timing, large: Timing): Finding {
  return {
    work: `${area} at ten times the size`,
    measured: `${show(large)}; ${(large.seconds / usual.seconds).toFixed(1)} times`,
    against: `its usual size: ${show(usual)}`,
    goal: `at most 12 times, within a memory_limit of ${MEMORY_LIMIT_MB} MB`,
    met: large.seconds <= 12 * usual.seconds && large.megabytes <= MEMORY_LIMIT_MB,
  };
}

export function show({ seconds, megabytes }: Timing): string {
  return `${seconds.toPrecision(3)} s${megabytes ? `, ${Math.round(megabytes)} MB` : ""}`;
}

/** A process's resident memory, now or at its peak, in millions of bytes as `memory_limit` counts. 0 once it is gone. */
export function megabytesOf(pid: number | undefined, field: "VmRSS" | "VmHWM"): number {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "utf8");
    return (Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1] ?? 0) * 1024) / 1e6;
  } catch {
    return 0;
  }
}

function treeMegabytes(pid: number): number {
  try {
    const own = megabytesOf(pid, "VmHWM");
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" ").filter(Boolean),
    );
    return children.reduce((sum, child) => sum + treeMegabytes(Number(child)), own);
  } catch {
    return 0;
  }
}
