import type { Place, Problem } from "../support/errors.ts";
import type { Column, Rows } from "../support/rows.ts";

export interface NodeResult {
  readonly id: string;
  readonly kind: "model" | "seed" | "source";
  /** `blocked`: a parent failed. `no_data`: its area has no files. `planned`: a dry run would build it. */
  readonly status: "built" | "unchanged" | "failed" | "blocked" | "no_data" | "planned";
  /** What was done: `table`, `view`, `incremental`, `load`… */
  readonly action?: string;
  /** Why it was built. */
  readonly reason?: string;
  /** Rows written by this run. */
  readonly rows?: number;
  /** ISO time in UTC. Only in a run's result, and only if work on the node began. */
  readonly startedAt?: string;
  readonly seconds: number;
  readonly problems?: readonly Problem[];
}

export interface TestResult {
  readonly id: string;
  readonly kind: "data" | "unit" | "freshness";
  /** `fail`: it found too many faults. `error`: it could not run. */
  readonly status: "pass" | "warn" | "fail" | "error";
  readonly place: Place;
  /** The node that it is declared on. */
  readonly subject?: string;
  readonly failures?: number;
  readonly message?: string;
  /** The description of a data test that failed or warns. */
  readonly description?: string;
  readonly sample?: Rows;
  /** The failing rows, as a CSV file below the project. */
  readonly rowsFile?: string;
  /** For freshness: seconds since the newest record. */
  readonly ageSeconds?: number;
}

export interface RunResult {
  readonly id: string;
  readonly command: "run" | "test";
  /** The target's name. */
  readonly target: string;
  /** Absent for production. */
  readonly environment?: string;
  /** The file or database, as messages name it. */
  readonly warehouse?: string;
  /** ISO time in UTC. It is also the run's one clock value, for snapshots. */
  readonly startedAt: string;
  readonly seconds: number;
  /** No node or test failed. Warnings do not count. */
  readonly ok: boolean;
  /** Something new became visible. */
  readonly published: boolean;
  /** With `keepGoing`: the ids of the nodes that were built but not published. */
  readonly heldBack?: readonly string[];
  readonly nodes: readonly NodeResult[];
  readonly tests: readonly TestResult[];
  /** From the start of testing to the last test's result. */
  readonly testing?: { readonly startedAt: string; readonly seconds: number };
  readonly warnings: readonly Problem[];
  /** What stopped publishing, if all else went well. */
  readonly problems: readonly Problem[];
  /** The columns of what was published, by node id. Present if the run was asked to `describe`. */
  readonly columns?: Readonly<Record<string, readonly Column[]>>;
}

export type RunEvent =
  | { readonly event: "started"; readonly id: string; readonly warehouse: string; readonly nodes: number }
  | { readonly event: "phase"; readonly phase: "stage" | "test" | "publish" }
  | { readonly event: "node_started"; readonly id: string }
  | {
      readonly event: "load_progress";
      readonly id: string;
      readonly files: number;
      readonly totalFiles: number;
      readonly bytes: number;
      readonly totalBytes: number;
    }
  | { readonly event: "node_finished"; readonly result: NodeResult }
  | { readonly event: "test_finished"; readonly result: TestResult }
  | { readonly event: "notice"; readonly message: string }
  | { readonly event: "warning"; readonly problem: Problem };

export type Emit = (event: RunEvent) => void;

/** It failed to build, or a parent did. */
export function isBroken(node: NodeResult | undefined): boolean {
  return node?.status === "failed" || node?.status === "blocked";
}

export function isFailure({ status }: TestResult): boolean {
  return status === "fail" || status === "error";
}
