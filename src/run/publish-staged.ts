import { graphOf } from "../compile/graph.ts";
import { ownedRelations } from "../compile/manifest.ts";
import type { StateEntry } from "../engines/engine.ts";
import { builtEntry, FORMAT_ENTRY, fileEntries, testedEntry } from "../state/state.ts";
import type { TestResult } from "./events.ts";
import type { Plan } from "./plan.ts";
import type { Staging } from "./staging.ts";
import { testFingerprint } from "./testing/due-tests.ts";

/** Makes all that is staged visible, with the state that describes it. True if a relation changed. */
export async function publishStaged(staging: Staging, plan: Plan, results: readonly TestResult[]): Promise<boolean> {
  const { engine, manifest, staged, emit } = staging;
  const built = manifest.nodes.flatMap((node) => {
    const outcome = staged.get(node.id);
    return outcome ? [{ node, ...outcome }] : [];
  });
  const changes = built.flatMap((outcome) => outcome.changes);
  const entries = [
    ...[...plan.scans].flatMap(([id, { restamped }]) => fileEntries(graphOf(manifest).node(id).relation, restamped)),
    ...built.flatMap(({ node, record, entries = [] }) => [
      ...ownedRelations(node).map((relation, i) =>
        builtEntry(relation, { ...record, relation, rows: i === 0 ? record.rows : undefined }),
      ),
      ...entries,
    ]),
    ...testEntries(staging, results),
  ];
  if (!entries.length) return false;
  if (changes.length) emit({ event: "phase", phase: "publish" });
  await engine.publish(changes, [FORMAT_ENTRY, ...entries]);
  return changes.length > 0;
}

function testEntries({ manifest, state, after }: Staging, results: readonly TestResult[]): StateEntry[] {
  if (!results.length) return [];
  const tests = new Map(manifest.tests.map((test) => [test.id, test]));
  const passed = results.flatMap(({ id, status, failures = 0 }) => {
    const test = tests.get(id);
    return test && (status === "pass" || status === "warn")
      ? [testedEntry(id, { fingerprint: testFingerprint(test, after), status, failures })]
      : [];
  });
  return [
    ...passed,
    ...[...state.tested.keys()].filter((id) => !tests.has(id)).map((id) => testedEntry(id, undefined)),
  ];
}
