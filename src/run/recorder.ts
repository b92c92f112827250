import { randomUUID } from "node:crypto";
import type { Workspace } from "../compile/workspace.ts";
import { writeArtifact } from "../project/artifacts.ts";
import type { Problem } from "../support/errors.ts";
import { type Emit, isBroken, isFailure, type RunResult } from "./events.ts";

export type Findings = Partial<Pick<RunResult, "nodes" | "tests" | "published" | "heldBack" | "problems" | "columns">>;

/** Keeps the time and the warnings of one command. */
export interface Recorder {
  readonly id: string;
  /** The version of all that this run writes. */
  readonly version: string;
  readonly startedAt: string;
  readonly emit: Emit;
  result(findings: Findings): RunResult;
  /** As `result`, and writes it to target/run_results.json. */
  close(findings: Findings): RunResult;
}

export function startRecorder({ root, target }: Workspace, command: RunResult["command"], listener?: Emit): Recorder {
  const id = randomUUID();
  const started = new Date();
  const warnings: Problem[] = [];
  let warehouse: string | undefined;
  const result = ({
    nodes = [],
    tests = [],
    published = false,
    heldBack,
    problems = [],
    columns,
  }: Findings): RunResult => ({
    id,
    command,
    target: target.name,
    warehouse,
    startedAt: started.toISOString(),
    seconds: (Date.now() - started.getTime()) / 1000,
    ok: !problems.length && allWell({ nodes, tests }),
    published,
    heldBack,
    nodes,
    tests,
    warnings,
    problems,
    columns,
  });
  return {
    id,
    version: id.slice(-12),
    startedAt: started.toISOString(),
    emit: (event) => {
      if (event.event === "warning") warnings.push(event.problem);
      if (event.event === "started") warehouse = event.warehouse;
      listener?.(event);
    },
    result,
    close: (findings) => {
      const closed = result(findings);
      writeArtifact(root, "run_results.json", JSON.stringify(closed, null, 1));
      return closed;
    },
  };
}

export function allWell({ nodes, tests }: Pick<RunResult, "nodes" | "tests">): boolean {
  return !nodes.some(isBroken) && !tests.some(isFailure);
}
