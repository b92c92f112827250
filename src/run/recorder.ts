import { randomUUID } from "node:crypto";
import type { Workspace } from "../compile/workspace.ts";
import { writeArtifact } from "../project/artifacts.ts";
import { formatProblem, type Problem } from "../support/errors.ts";
import { plural } from "../support/plural.ts";
import { type Emit, isBroken, isFailure, type RunResult } from "./events.ts";

export type RunFindings = Partial<
  Pick<RunResult, "nodes" | "tests" | "published" | "heldBack" | "problems" | "columns">
>;

/** Keeps the time and the warnings of one command. */
export interface Recorder {
  readonly id: string;
  /** The version of all that this run writes. */
  readonly version: string;
  readonly startedAt: string;
  readonly emit: Emit;
  /** For `--warn-error`: one problem if there were warnings. */
  warningsAsErrors(): Problem[];
  result(findings: RunFindings): RunResult;
  /** As `result`, and writes it to target/run_results.json. */
  close(findings: RunFindings): RunResult;
}

export function startRecorder({ root, target }: Workspace, command: RunResult["command"], listener?: Emit): Recorder {
  const id = randomUUID();
  const started = new Date();
  const warnings = new Map<string, Problem>();
  const nodeStarts = new Map<string, string>();
  let warehouse: string | undefined;
  let testsStarted = started;
  let testing: RunResult["testing"];
  const result = ({
    nodes = [],
    tests = [],
    published = false,
    heldBack,
    problems = [],
    columns,
  }: RunFindings): RunResult => ({
    id,
    command,
    target: target.name,
    environment: target.environment?.name,
    warehouse,
    ...since(started),
    ok: !problems.length && allWell({ nodes, tests }),
    published,
    heldBack,
    nodes: nodes.map((node) => (nodeStarts.has(node.id) ? { ...node, startedAt: nodeStarts.get(node.id) } : node)),
    tests,
    testing,
    warnings: [...warnings.values()],
    problems,
    columns,
  });
  return {
    id,
    version: id.slice(-12),
    startedAt: started.toISOString(),
    emit: (event) => {
      if (event.event === "warning") {
        // Several tables may read one zip, and each finds the same in it.
        if (warnings.has(formatProblem(event.problem))) return;
        warnings.set(formatProblem(event.problem), event.problem);
      }
      if (event.event === "started") warehouse = event.warehouse;
      if (event.event === "node_started") nodeStarts.set(event.id, new Date().toISOString());
      if (event.event === "phase" && event.phase === "test") testsStarted = new Date();
      if (event.event === "test_finished") testing = since(testsStarted);
      listener?.(event);
    },
    warningsAsErrors: () =>
      warnings.size ? [{ message: `${plural(warnings.size, "warning")}, which --warn-error does not allow` }] : [],
    result,
    close: (findings) => {
      const closed = result(findings);
      writeArtifact(root, "run_results.json", JSON.stringify(closed, null, 1));
      return closed;
    },
  };
}

function since(start: Date): { startedAt: string; seconds: number } {
  return { startedAt: start.toISOString(), seconds: (Date.now() - start.getTime()) / 1000 };
}

export function allWell({ nodes, tests }: Pick<RunResult, "nodes" | "tests">): boolean {
  return !nodes.some(isBroken) && !tests.some(isFailure);
}
