import type { DataTest, Threshold } from "../../compile/manifest.ts";
import { type Binding, type Filled, located } from "../../compile/sql/fill-sql.ts";
import type { Workspace } from "../../compile/workspace.ts";
import type { Reader } from "../../engines/engine.ts";
import { writeArtifact } from "../../project/artifacts.ts";
import { csvHeader, csvLines } from "../../support/csv.ts";
import { messageOf, problemsOf } from "../../support/errors.ts";
import { inParallel, inPieces } from "../../support/in-parallel.ts";
import { testWithStoredSpelling } from "../column-case.ts";
import type { Emit, TestResult } from "../events.ts";

const SAMPLE_ROWS = 5;
const SAVED_ROWS = 1000;

/** A test, aimed at the rows that it is to judge. */
export interface AimedTest {
  readonly test: DataTest;
  /** The `from` item of its subject, if it has one. */
  readonly subject?: string;
  failing(): Filled;
}

export interface Testing {
  readonly reader: Reader;
  readonly workspace: Workspace;
  /** The rows of a node, as they are to be judged. */
  rowsOf(id: string): Binding;
  /** A test that warns fails. */
  readonly warnError?: boolean;
  readonly emit: Emit;
  readonly signal?: AbortSignal;
}

/** Screens each model's simple tests in one scan, and asks for the failing rows only where there may be some. */
export async function runDataTests(
  tests: readonly DataTest[],
  aim: (test: DataTest) => AimedTest,
  testing: Testing,
): Promise<TestResult[]> {
  const { reader, rowsOf } = testing;
  const aimed = await Promise.all(tests.map(async (test) => aim(await testWithStoredSpelling(test, reader, rowsOf))));
  const scans = new Map<string, DataTest[]>();
  for (const { test, subject } of aimed)
    if (test.screen && subject) scans.set(subject, [...(scans.get(subject) ?? []), test]);
  const size = Math.min(reader.batchSize, Math.ceil(scans.size / reader.threads)) || 1;
  const clean = new Set(
    (await inParallel(inPieces([...scans], size), reader.threads, (batch) => screen(reader, batch))).flat(),
  );

  return runEach(aimed, testing, async (each) =>
    clean.has(each.test) ? verdict(each.test, 0) : examine(each, testing),
  );
}

/** Runs tests of any kind side by side, and reports each result as it comes. */
export function runEach<T>(
  tests: readonly T[],
  { reader, emit, signal, warnError }: Testing,
  check: (test: T) => Promise<TestResult>,
): Promise<TestResult[]> {
  return inParallel(tests, reader.threads, async (test) => {
    signal?.throwIfAborted();
    const found = await check(test);
    const result: TestResult = warnError && found.status === "warn" ? { ...found, status: "fail" } : found;
    signal?.throwIfAborted();
    emit({ event: "test_finished", result });
    return result;
  });
}

/** The tests that surely pass. If the scan fails, each test runs alone and so finds its own error. */
async function screen(reader: Reader, scans: readonly (readonly [string, readonly DataTest[]])[]): Promise<DataTest[]> {
  const selects = scans.map(([subject, tests], i) => {
    const marks = tests.map((test) => `case when (${test.screen}) = 0 then 'y' else 'n' end`);
    return `select ${i} as i, ${marks.join(" || ")} as passes from ${subject} as _subject`;
  });
  const { rows } = await reader.query(selects.join("\nunion all ")).catch(() => ({ rows: [] }));
  return rows.flatMap(([i, passes]) => scans[Number(i)]?.[1].filter((_, j) => passes?.[j] === "y") ?? []);
}

async function examine({ test, failing }: AimedTest, { reader, workspace, signal }: Testing): Promise<TestResult> {
  const query = failing();
  const from = `from (\n${query.text}\n) as _failing`;
  try {
    const failures = Number((await reader.query(`select count(*) ${from}`)).rows[0]?.[0]);
    const result = verdict(test, failures);
    if (result.status === "pass" || failures === 0) return result;
    const { columns, rows } = await reader.query(`select * ${from} limit ${SAVED_ROWS}`);
    const name = `failures/${test.id.replace(/[^\p{L}\p{N}_-]/gu, "_").slice(0, 80)}.csv`;
    const rowsFile = writeArtifact(workspace.root, name, `\uFEFF${csvHeader(columns)}${csvLines(columns, rows)}`);
    return {
      ...result,
      description: test.description,
      sample: { columns, rows: rows.slice(0, SAMPLE_ROWS) },
      rowsFile,
    };
  } catch (error) {
    signal?.throwIfAborted();
    const place = problemsOf(located(error, query, 1))[0]?.place ?? test.place;
    return { id: test.id, kind: "data", subject: test.subject, status: "error", place, message: messageOf(error) };
  }
}

function verdict({ id, place, subject, errorIf, warnIf }: DataTest, failures: number): TestResult {
  const status = holds(errorIf, failures) ? "fail" : holds(warnIf, failures) ? "warn" : "pass";
  return { id, kind: "data", status, place, subject, failures };
}

function holds(threshold: Threshold | undefined, failures: number): boolean {
  if (!threshold) return false;
  const { operator, count } = threshold;
  if (operator === "!=") return failures !== count;
  return operator.includes(failures === count ? "=" : failures > count ? ">" : "<");
}
