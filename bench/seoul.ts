import { rmSync } from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { writePolls } from "../scripts/sample/seoul-arrivals.ts";
import { writeHistory } from "../scripts/sample/seoul-ridership.ts";
import { buildBare } from "./seoul-baseline.ts";
import { measureLongTable } from "./seoul-postgres.ts";
import {
  type BenchOptions,
  type Finding,
  HEADWAY,
  repeat,
  show,
  summarize,
  type Timing,
  tenfoldFinding,
  timeCommand,
} from "./support/measure.ts";

const POLL_DAYS = 3;
const RIDERSHIP_TOTALS = `
  select count(*) as "rows", sum(boardings) as boardings, sum(alightings) as alightings from marts.seoul_congestion_hourly`;
const PREDICTIONS = "select count(*) as predictions from marts.fct_seoul_arrivals";

/** A data folder, with a query and the answer that its generator expects. */
interface Work {
  readonly area: string;
  readonly data: string;
  readonly query: string;
  readonly answer: object;
}

export async function measure(options: BenchOptions): Promise<Finding[]> {
  const { quick, repeats, folder } = options;
  const history = await ridership(path.join(folder, "history"), 1);
  const bareDatabase = path.join(folder, "bare.duckdb");
  const [bareRuns, tunedRuns, ourRuns]: [Timing[], Timing[], Timing[]] = [[], [], []];
  // In turns, so that a change in the machine's load hits all.
  for (let round = 0; round < repeats; round++) {
    tunedRuns.push(await buildBare(history.file, bareDatabase, "headway"));
    bareRuns.push(await buildBare(history.file, bareDatabase, "default"));
    // The baseline is handed compiled SQL, so Headway too starts from a compiled project.
    await timeCommand([...HEADWAY, "compile"]);
    ourRuns.push(await buildAnew(history));
  }
  await check(history, bareDatabase);
  const [bare, tuned, ours] = [summarize(bareRuns), summarize(tunedRuns), summarize(ourRuns)];
  const findings: Finding[] = [
    {
      work: `Seoul at full size (${history.rows.toLocaleString("en")} rows), JSON to tested marts`,
      measured: `${show(ours)}; ${(ours.seconds / bare.seconds).toFixed(2)} times`,
      against: `the same statements sent straight to DuckDB: ${show(bare)}`,
      goal: "at most 1.25 times, under 1 GB",
      met: ours.seconds <= 1.25 * bare.seconds && ours.megabytes < 1000,
    },
    {
      work: "the same",
      measured: `${(ours.seconds / tuned.seconds).toFixed(2)} times`,
      against: `DuckDB with Headway's block and row group sizes: ${show(tuned)}`,
    },
    await measureLongTable({ data: history.data, history: history.file, rows: history.rows }, options),
  ];
  if (quick) return findings;

  const polls = await arrivals(path.join(folder, "polls"), POLL_DAYS);
  const usualPolls = await repeat(repeats, () => buildAnew(polls));
  return [
    ...findings,
    await tenfold("Seoul ridership", ours, await ridership(path.join(folder, "history-10"), 10)),
    await tenfold("Seoul arrivals", usualPolls, await arrivals(path.join(folder, "polls-10"), 10 * POLL_DAYS)),
  ];
}

async function ridership(data: string, scale: number): Promise<Work & { file: string; rows: number }> {
  const { file, totals } = await writeHistory(data, scale);
  return { area: "seoul_ridership", data, query: RIDERSHIP_TOTALS, answer: totals, file, rows: totals.rows };
}

async function arrivals(data: string, days: number): Promise<Work> {
  return { area: "seoul_arrivals", data, query: PREDICTIONS, answer: { predictions: await writePolls(data, days) } };
}

async function tenfold(name: string, usual: Timing, work: Work): Promise<Finding> {
  const large = await buildAnew(work);
  rmSync(work.data, { recursive: true });
  return tenfoldFinding(name, usual, large);
}

async function buildAnew(work: Work): Promise<Timing> {
  const database = `${work.data}.duckdb`;
  const command = [...HEADWAY, "run", "--data", work.data, "--select", `+tag:${work.area}`];
  const timing = await timeCommand(command, { env: { HEADWAY_DUCKDB_PATH: database } });
  await check(work, database);
  rmSync(database);
  return timing;
}

async function check({ data, query, answer }: Work, database: string): Promise<void> {
  const command = [...HEADWAY, "query", query, "--data", data, "--format", "json"];
  const { stdout } = await timeCommand(command, { env: { HEADWAY_DUCKDB_PATH: database } });
  if (!isDeepStrictEqual(JSON.parse(stdout), [answer])) {
    throw new Error(`${database} gives ${stdout}, not ${JSON.stringify(answer)}`);
  }
}
