import { graphOf, reach, storedParents } from "../compile/graph.ts";
import type { DataTest } from "../compile/manifest.ts";
import type { Selection } from "../compile/select.ts";
import type { StateEntry } from "../engines/engine.ts";
import { removeArtifact } from "../project/artifacts.ts";
import { testedEntry } from "../state/state.ts";
import { isBroken, type NodeResult, type TestResult } from "./events.ts";
import { type Staging, stagedRows } from "./staging.ts";
import { runDataTests, type Testing } from "./testing/data-tests.ts";
import { aimAtStaged, dueTests, testFingerprint, unitTestEntry } from "./testing/due-tests.ts";

/** Tests what one run has staged. */
export interface StagedTester {
  /** Runs the unit tests and the data tests that are due. */
  test(nodes: readonly NodeResult[]): Promise<TestResult[]>;
  /** Runs some of the due data tests, after what is staged has changed. */
  retest(only: (test: DataTest) => boolean): Promise<TestResult[]>;
  /** What the state is to remember: the passes that are about the rows which are staged now. */
  entries(): StateEntry[];
}

export function stagedTester(
  staging: Staging,
  selection: Selection & Pick<Testing, "warnError">,
  idle: ReadonlySet<string>,
): StagedTester {
  const { workspace, manifest, engine, state, after, emit, signal } = staging;
  const testing: Testing = {
    reader: engine,
    workspace,
    emit,
    signal,
    warnError: selection.warnError,
    rowsOf: (id) => stagedRows(staging, id),
  };
  const passes: { readonly entry: StateEntry; holds(): boolean }[] = [];
  const notePass = (key: string, result: TestResult | undefined, fingerprint: () => string): void => {
    if (result?.status !== "pass" && result?.status !== "warn") return;
    const tested = { fingerprint: fingerprint(), status: result.status, failures: result.failures ?? 0 };
    passes.push({ entry: testedEntry(key, tested), holds: () => fingerprint() === tested.fingerprint });
  };
  const runData = async (tests: readonly DataTest[]): Promise<TestResult[]> => {
    const results = await runDataTests(tests, (test) => aimAtStaged(test, staging), testing);
    for (const [i, test] of tests.entries()) notePass(test.id, results[i], () => testFingerprint(test, after));
    return results;
  };

  return {
    async test(nodes) {
      const due = dueTests(staging, selection, idle, new Set(nodes.filter(isBroken).map(({ id }) => id)));
      for (const message of due.notices) emit({ event: "notice", message });
      const unit = due.unit.length
        ? await (await import("./testing/unit-tests.ts")).runUnitTests(due.unit, testing)
        : [];
      for (const [i, [key, fingerprint]] of due.unit.map(unitTestEntry).entries())
        notePass(key, unit[i], () => fingerprint);
      if (due.data.length) removeArtifact(workspace.root, "failures");
      const data = await runData(due.data);
      noteLeftBehind(staging, data, nodes);
      return [...unit, ...data];
    },
    retest: (only) => runData(dueTests(staging, selection, idle, new Set()).data.filter(only)),
    entries() {
      if (!passes.length) return [];
      const known = new Set([
        ...manifest.tests.map(({ id }) => id),
        ...manifest.unitTests.map((test) => unitTestEntry(test)[0]),
      ]);
      const gone = [...state.tested.keys()].filter((key) => !known.has(key));
      const current = new Map(passes.filter(({ holds }) => holds()).map(({ entry }) => [entry.key, entry]));
      return [...current.values(), ...gone.map((key) => testedEntry(key, undefined))];
    },
  };
}

/** Says so if a test failed on a model that the selection left behind its rebuilt parents. That is the likely cause. */
function noteLeftBehind(
  { manifest, staged, emit }: Staging,
  results: readonly TestResult[],
  nodes: readonly NodeResult[],
): void {
  const failed = new Set(results.flatMap(({ id, status }) => (status === "fail" ? [id] : [])));
  if (!failed.size) return;
  const selected = new Set(nodes.map(({ id }) => id));
  const downstream = reach(staged.keys(), graphOf(manifest).children);
  const read = manifest.tests.flatMap((test) => (failed.has(test.id) ? storedParents(manifest, test) : []));
  const behind = [...new Set(read)].filter((id) => downstream.has(id) && !selected.has(id)).map((id) => `+${id}`);
  const message = `A failed test reads what this run leaves out of date. Try adding to --select: ${behind.join(" ")}`;
  if (behind.length) emit({ event: "notice", message });
}
