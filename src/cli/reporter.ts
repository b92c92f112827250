import { type Emit, isFailure, type RunResult, type TestResult } from "../run/events.ts";
import { type Problem, problemsOf } from "../support/errors.ts";
import { nodeLine, problemText, summaryLine } from "./describe-result.ts";
import type { GlobalFlags } from "./flags.ts";
import { statusLine } from "./status-line.ts";
import { painter, printable } from "./terminal.ts";

/** Progress and faults go to standard error, results to standard output. */
export interface Reporter {
  readonly emit: Emit;
  /** A line of progress. */
  notice(message: string): void;
  warn(problem: Problem): void;
  error(error: unknown): void;
  /** A line of result. With `--log-format json`, `data` stands for it. */
  say(text: string, data?: object): void;
  /** The failures of a run or test, and its closing line. */
  summary(result: RunResult): Promise<void>;
  close(): void;
}

export function createReporter({ logFormat, debug = false }: GlobalFlags): Reporter {
  const own = logFormat === "json" ? jsonReporter(debug) : textReporter(debug);
  return {
    ...own,
    notice: (message) => own.emit({ event: "notice", message }),
    warn: (problem) => own.emit({ event: "warning", problem }),
  };
}

/** Several tables may read one zip and meet the same fault. One without a line, such as a password, is the whole zip's. */
function distinctFaults({ nodes }: RunResult): Problem[] {
  const keyOf = ({ place, message }: Problem): string =>
    [place?.line ? place.file : place?.file.replace(/(?<=\.zip)\/.*/i, ""), place?.line, message].join("\n");
  const faults = new Map<string, Problem>();
  for (const problem of nodes.flatMap(({ problems = [] }) => problems))
    if (!faults.has(keyOf(problem))) faults.set(keyOf(problem), problem);
  return [...faults.values()];
}

type Own = Omit<Reporter, "notice" | "warn">;

function jsonReporter(debug: boolean): Own {
  const write = (stream: NodeJS.WriteStream, record: object): void => {
    stream.write(`${JSON.stringify({ time: new Date().toISOString(), ...record })}\n`);
  };
  return {
    emit: (event) => write(process.stderr, event),
    error: (error) =>
      write(process.stderr, { event: "error", problems: problemsOf(error), stack: debug ? stackOf(error) : undefined }),
    say: (message, data) => write(process.stdout, { event: "result", message, ...data }),
    summary: async (result) => write(process.stdout, { event: "finished", result }),
    close: () => undefined,
  };
}

function textReporter(debug: boolean): Own {
  const { stderr, stdout } = process;
  const paint = painter(stderr);
  const status = stderr.isTTY && process.env.TERM !== "dumb" ? statusLine(stderr) : undefined;
  const write = (text: string | undefined): void => {
    if (text === undefined) return;
    status?.erase();
    stderr.write(`${text}\n`);
  };
  // The code that aligns rows is slow to load, and most runs show none.
  const writeTests = async (tests: readonly TestResult[]): Promise<void> => {
    for (const test of tests) write((await import("./describe-test.ts")).testText(test, paint));
  };
  return {
    emit(event) {
      status?.follow(event);
      if (event.event === "node_finished") write(nodeLine(event.result, paint));
      if (event.event === "notice") write(printable(event.message));
      if (event.event === "warning") write(problemText("warning", event.problem, paint));
    },
    error(error) {
      status?.stop();
      for (const problem of problemsOf(error)) write(problemText("error", problem, paint));
      if (debug) write(stackOf(error));
    },
    say(text) {
      status?.stop();
      stdout.write(`${printable(text)}\n`);
    },
    async summary(result) {
      status?.stop();
      await writeTests(result.tests.filter((test) => test.status === "warn"));
      for (const problem of distinctFaults(result)) write(problemText("error", problem, paint));
      await writeTests(result.tests.filter(isFailure));
      for (const problem of result.problems) write(problemText("error", problem, paint));
      stdout.write(`${summaryLine(result, painter(stdout))}\n`);
    },
    close: () => status?.stop(),
  };
}

function stackOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  return [error.stack, stackOf(error.cause)].filter(Boolean).join("\ncaused by ");
}
