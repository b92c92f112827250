import { graphOf, isTestedThroughViews, reach, storedParents } from "../compile/graph.ts";
import { type DataTest, isInlined } from "../compile/manifest.ts";
import { publishedAs } from "../state/state.ts";
import { hashOf } from "../support/hash.ts";
import { isBroken, isFailure, type NodeResult, type TestResult } from "./events.ts";
import type { Staging } from "./staging.ts";
import { testFingerprint } from "./testing/due-tests.ts";

export interface HeldBack {
  /** The ids of the nodes that were built and are not to be published. */
  readonly ids: readonly string[];
  /** With the failures that only showed beside what is held back. */
  readonly tests: readonly TestResult[];
}

/**
 * For `--keep-going`: takes out of a run what failed, what failed a test, and all that reads those. What is left will
 * stand beside old rows, and a test or a view may read both. So `retest` judges that mixture, and if a test fails there,
 * the new rows that it reads are held back too.
 */
export async function holdBack(
  staging: Staging,
  nodes: readonly NodeResult[],
  results: readonly TestResult[],
  retest: (only: (test: DataTest) => boolean) => Promise<TestResult[]>,
): Promise<HeldBack> {
  const { manifest, staged, after } = staging;
  const graph = graphOf(manifest);
  const testOf = new Map(manifest.tests.map((test) => [test.id, test]));
  const builtIds = [...staged.keys()];
  const tests = [...results];
  const passed = new Set<string>();
  const asJudged = (test: DataTest): string => `${test.id} ${testFingerprint(test, after)}`;
  const notePassed = (found: readonly TestResult[]): void => {
    for (const result of found) {
      const test = result.kind === "data" && !isFailure(result) && testOf.get(result.id);
      if (test) passed.add(asJudged(test));
    }
  };
  const newRowsIn = (parents: readonly string[]): string[] => newRowsSeenThrough(parents, staging);

  notePassed(results);
  const blamed = results.filter(isFailure).flatMap(({ id, subject }) => subject ?? testOf.get(id)?.parents ?? []);
  let culprits = [
    ...nodes.filter(isBroken).map(({ id }) => id),
    ...storedParents(manifest, { parents: blamed }),
    ...blamed,
  ];
  const held = new Set<string>();
  while (culprits.length) {
    for (const id of reach(culprits, graph.children)) held.add(id);
    for (const id of held) staged.delete(id);
    // The stored SQL of an edited view is not known, so the rows that it would show cannot be tested.
    const unknown = keepViews(staging, held).filter((id) => isTestedThroughViews(manifest, id));
    culprits = newRowsIn(unknown);
    if (culprits.length) continue;

    const found = await retest((test) => !passed.has(asJudged(test)) && newRowsIn(test.parents).length > 0);
    notePassed(found);
    const failures = found.filter(isFailure);
    tests.push(...failures.filter(({ id }) => !tests.some((earlier) => earlier.id === id && isFailure(earlier))));
    culprits = newRowsIn(failures.flatMap(({ id }) => testOf.get(id)?.parents ?? []));
  }
  const failed = new Set(tests.filter(isFailure).map(({ id }) => id));
  return {
    ids: builtIds.filter((id) => held.has(id)),
    tests: tests.filter((result) => isFailure(result) || !failed.has(result.id)),
  };
}

/** A view that is held back keeps its SQL, but shows the new rows of its parents. Gives those that were edited. */
function keepViews(staging: Staging, held: ReadonlySet<string>): string[] {
  const { manifest, state, staged, after, version } = staging;
  const edited: string[] = [];
  for (const node of manifest.nodes.filter(({ id }) => held.has(id))) {
    const old = publishedAs(state, node.relation);
    if (old?.as !== "view" || !newRowsSeenThrough(node.parents, staging).length) continue;
    const inputs = after.inputsOf(node);
    const record = { ...old, version: hashOf(version, inputs), inputs };
    staged.set(node.id, { action: "view", changes: [], record, isKeptView: true });
    if (old.logicHash !== node.logicHash) edited.push(node.id);
  }
  return edited;
}

/** The nodes with rows to publish that are among these, or show through those of them that have none of their own. */
function newRowsSeenThrough(ids: readonly string[], { manifest, staged }: Staging): string[] {
  const graph = graphOf(manifest);
  const isTransparent = (id: string): boolean => isInlined(graph.node(id)) || Boolean(staged.get(id)?.isKeptView);
  const seen = reach(ids, (id) => (isTransparent(id) ? graph.parents(id) : []));
  return [...seen].filter((id) => staged.get(id)?.changes.length);
}
