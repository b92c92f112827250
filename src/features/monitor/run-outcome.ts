import type { Manifest } from "../../compile/manifest.ts";
import type { Target } from "../../project/target.ts";
import { isFailure, type RunResult } from "../../run/events.ts";
import { formatProblem, problemsOf } from "../../support/errors.ts";

/** How a `run` or `test` ended. */
export interface RunOutcome {
  readonly settings: {
    readonly root: string;
    readonly name: string;
    readonly target: Target;
    readonly dataLocation?: string;
  };
  readonly command: "run" | "test";
  /** What narrowed it. That a part passes says nothing about the rest. */
  readonly options?: {
    readonly select?: readonly string[];
    readonly exclude?: readonly string[];
    readonly tests?: boolean;
  };
  readonly manifest?: Manifest;
  readonly result?: RunResult;
  /** What it threw, if it came to no result. */
  readonly error?: unknown;
}

/** One line for each thing that went wrong. Sample rows stay out: they are data, and this text leaves the machine. */
export function failureLines({ result, error }: RunOutcome): string[] {
  const lines = result
    ? [
        ...result.nodes
          .filter(({ status }) => status === "failed")
          .map(({ id, problems: [first] = [] }) => `${id}: ${first ? formatProblem(first) : "failed"}`),
        ...result.tests
          .filter(isFailure)
          .map(({ id, message, failures }) => `test ${id}: ${message ?? `${failures} failing`}`),
        ...result.problems.map(formatProblem),
      ]
    : problemsOf(error).map(formatProblem);
  return lines.map((line) => line.replace(/\n.*/s, ""));
}
