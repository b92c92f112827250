import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pythonEnvironment } from "../scripts/python-environment.ts";
import {
  type BenchOptions,
  type Finding,
  HEADWAY,
  ROOT,
  show,
  summarize,
  type Timing,
  timeCommand,
} from "./support/measure.ts";
import { checksumSql, LEAF_FILE, writeDbt, writeHeadway, writeSqlmesh } from "./wide/projects.ts";

const OPEN_ONLY = [process.execPath, path.join(ROOT, "bench/wide/open-only.cjs")];
const ENV = { HEADWAY_TARGET: "duckdb", HEADWAY_DUCKDB_PATH: "", HEADWAY_ENV: "", DO_NOT_TRACK: "1" };

export async function measure({ quick, repeats, folder }: BenchOptions): Promise<Finding[]> {
  const cwd = path.join(folder, "headway");
  writeHeadway(cwd);
  const [compiles, builds, nextRuns]: [Timing[], Timing[], Timing[]] = [[], [], []];
  const timeCold = async (): Promise<void> => {
    for (let turn = 0; turn < repeats; turn++) {
      compiles.push(await cold(cwd, [...HEADWAY, "compile"]));
      builds.push(await cold(cwd, [...HEADWAY, "run"]));
      nextRuns.push(await timeCommand([...HEADWAY, "run"], { cwd, env: ENV }));
    }
  };
  await timeCold();
  const [unchanged, open] = await inTurns(5 * repeats, cwd, [...HEADWAY, "run"], [...OPEN_ONLY, "target/data.duckdb"]);
  expectOutput(unchanged, "0 built, 1000 unchanged");
  const [trial, idle] = await tryEdits(3 * repeats, cwd);
  const [help, node] = await inTurns(10 * repeats, cwd, [...HEADWAY, "--help"], [process.execPath, "-e", "0"]);
  const peers = quick ? undefined : await measurePeers(folder, await checksum(cwd, "main"), timeCold);
  const [compile, build] = [summarize(compiles), summarize(builds)];
  for (const each of builds) expectOutput(each, "1000 built; tests: 2000 passed");

  const faster = (work: string, own: Timing, others: Record<string, Timing> | undefined, goal: number): Finding => {
    if (!others) return { work, measured: show(own) };
    const ratio = Math.min(...Object.values(others).map(({ seconds }) => seconds)) / own.seconds;
    const against = Object.entries(others)
      .map(([name, timing]) => `${name}: ${show(timing)}`)
      .join("; ");
    return {
      work,
      measured: `${show(own)}; ${ratio.toFixed(1)} times faster`,
      against,
      goal: `${goal} times faster`,
      met: ratio >= goal,
    };
  };
  const near = (work: string, own: Timing, name: string, floor: Timing, times = 2): Finding => ({
    work,
    measured: `${own.seconds.toPrecision(3)} s; ${(own.seconds / floor.seconds).toFixed(2)} times`,
    against: `${name}: ${floor.seconds.toPrecision(3)} s`,
    goal: `at most ${times} times`,
    met: own.seconds <= times * floor.seconds,
  });
  return [
    faster("1,000 table models with 2,000 tests, cold", build, peers?.build, 25),
    faster("compiling those, cold", compile, peers?.compile, 50),
    near("the same project, nothing changed", unchanged, "Node opening the file for `select 1`", open, 1.5),
    { work: "the first such run after a build", measured: show(summarize(nextRuns)) },
    near(
      "editing a leaf of it, running that in an environment, and the diff",
      trial,
      "a run with nothing changed",
      idle,
      4,
    ),
    near("`headway --help`", help, "`node -e 0`", node),
  ];
}

/** Times a new edit, its run and its diff together, in turns with a run that finds nothing changed. */
async function tryEdits(times: number, cwd: string): Promise<[Timing, Timing]> {
  const headway = (...args: string[]): Promise<Timing> => timeCommand([...HEADWAY, ...args], { cwd, env: ENV });
  const leaf = path.join(cwd, LEAF_FILE);
  const original = readFileSync(leaf, "utf8");
  const timings: [Timing[], Timing[]] = [[], []];
  for (let turn = 1; turn <= times; turn++) {
    writeFileSync(leaf, original.replace(" as amount", ` + ${turn} as amount`));
    const run = await headway("run", "--env", "trial");
    const diff = await headway("diff", "--env", "trial");
    expectOutput(run, "1 built, 999 unchanged");
    expectOutput(diff, "0 removed, 100 changed");
    timings[0].push({ ...run, seconds: run.seconds + diff.seconds });
    writeFileSync(leaf, original);
    // The first run after an edit compiles.
    await headway("run");
    timings[1].push(await headway("run"));
  }
  await headway("env", "drop", "trial");
  return [summarize(timings[0]), summarize(timings[1])];
}

/** The peers take minutes, so each runs once. The machine's speed drifts, so Headway is timed between them too. */
async function measurePeers(
  folder: string,
  expected: string,
  timeOwn: () => Promise<void>,
): Promise<Record<"build" | "compile", Record<string, Timing>>> {
  const tool = (name: string): string =>
    path.join(pythonEnvironment(name, path.join(ROOT, `scripts/requirements/${name}.txt`)), "bin", name);
  const [dbt, sqlmesh] = [path.join(folder, "dbt"), path.join(folder, "sqlmesh")];
  writeDbt(dbt);
  writeSqlmesh(sqlmesh);
  const compile = { dbt: await cold(dbt, [tool("dbt"), "compile", "--quiet"]) };
  await timeOwn();
  const SQLMesh = await cold(sqlmesh, [tool("sqlmesh"), "plan", "--auto-apply", "--no-prompts"]);
  await timeOwn();
  const build = { dbt: await cold(dbt, [tool("dbt"), "build", "--no-use-colors"]), SQLMesh };
  expectOutput(build.dbt, "PASS=3000");
  const sums = [await checksum(dbt, "main"), await checksum(sqlmesh, "wide")];
  if (sums.some((sum) => sum !== expected))
    throw new Error(`the results differ: Headway has ${expected}, the peers ${sums.join(" and ")}`);
  return { compile, build };
}

/** With no warehouse and no cache. */
function cold(cwd: string, command: readonly string[]): Promise<Timing> {
  rmSync(path.join(cwd, "target"), { recursive: true, force: true });
  mkdirSync(path.join(cwd, "target"));
  return timeCommand(command, { cwd, env: ENV });
}

/** Alternates two short commands, so that both meet the same noise. */
async function inTurns(
  times: number,
  cwd: string,
  a: readonly string[],
  b: readonly string[],
): Promise<[Timing, Timing]> {
  const timings: [Timing[], Timing[]] = [[], []];
  for (let turn = 0; turn < times; turn++) {
    timings[0].push(await timeCommand(a, { cwd, env: ENV }));
    timings[1].push(await timeCommand(b, { cwd, env: ENV }));
  }
  return [summarize(timings[0]), summarize(timings[1])];
}

async function checksum(cwd: string, schema: string): Promise<string> {
  return (await timeCommand([...OPEN_ONLY, "target/data.duckdb", checksumSql(schema)], { cwd })).stdout.trim();
}

function expectOutput({ stdout }: Timing, text: string): void {
  if (!stdout.includes(text)) throw new Error(`expected "${text}" in: ${stdout.slice(-500)}`);
}
