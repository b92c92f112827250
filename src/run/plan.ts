import { graphOf, reach, storedParents } from "../compile/graph.ts";
import { isEphemeral, type Manifest, type Node, ownedRelations } from "../compile/manifest.ts";
import { type Selection, selectNodes } from "../compile/select.ts";
import { shownLocation } from "../project/location.ts";
import { checkReplaceable, checkSameData, publishedAs, type Stamp, type State } from "../state/state.ts";
import { HeadwayError, type Problem, problemsOf } from "../support/errors.ts";
import { builtAs, type Decision, decide } from "./decide.ts";
import { emptyAreas, idleNodes } from "./idle-nodes.ts";
import { isFileSource, type ScanContext, type SourceScan, scanSources } from "./scan-sources.ts";
import { stampsOf } from "./stamps.ts";

export interface Step {
  readonly node: Node;
  /** As foreseen. Staging decides again, since a parent may turn out unchanged. */
  readonly decision: Decision;
  readonly fullRefresh: boolean;
  /** An unselected view that goes along with its parent. */
  readonly isCarried: boolean;
  readonly scan?: SourceScan;
}

export interface Plan {
  /** Parents first. */
  readonly steps: readonly Step[];
  readonly unchanged: readonly Node[];
  readonly withoutData: readonly Node[];
  /** The selected areas that have no files. */
  readonly skippedAreas: readonly string[];
  /** Nodes of areas without files. One that is borrowed or was built before is built empty, and not tested. */
  readonly idle: ReadonlySet<string>;
  readonly scans: ReadonlyMap<string, SourceScan>;
}

/** Decides what a run builds. It changes nothing. */
export async function planRun(selection: Selection, version: string, context: ScanContext): Promise<Plan> {
  const { state, workspace } = context;
  const { manifest } = workspace;
  const graph = graphOf(manifest);
  const isBuilt = (id: string): boolean => publishedAs(state, graph.node(id).relation) !== undefined;
  /** A parent that does not exist yet is built even if it is not selected. */
  const withUnbuiltParents = (ids: Iterable<string>): Set<string> =>
    reach(ids, (id) => graph.parents(id).filter((parent) => isEphemeral(graph.node(parent)) || !isBuilt(parent)));

  const selected = new Set(selectNodes(manifest, selection).map(({ id }) => id));
  const wanted = withUnbuiltParents(selected);
  const scans = await scanSources(
    manifest.nodes.filter(isFileSource).filter(({ id }) => wanted.has(id)),
    context,
  );
  const empty = emptyAreas(manifest, state, scans);
  const idle = idleNodes(manifest, empty);
  const needed = withUnbuiltParents([...selected].filter((id) => !idle.has(id) || isBuilt(id)));

  const foreseen = new Map<string, Stamp>();
  const stamps = stampsOf(manifest, state, version, (id) => foreseen.get(id));
  const steps: Step[] = [];
  const unchanged: Node[] = [];
  for (const node of manifest.nodes.filter((each) => ownedRelations(each).length)) {
    if (!needed.has(node.id) && !isCarried(node, manifest, state, foreseen)) continue;
    const step = {
      node,
      fullRefresh: context.fullRefresh && selected.has(node.id),
      isCarried: !needed.has(node.id),
      scan: scans.get(node.id),
    };
    const decision = decide(node, { ...step, state, stamps });
    if (!decision) unchanged.push(node);
    else steps.push({ ...step, decision });
    if (decision && decision.scope !== "metadata") foreseen.set(node.id, { version, lineage: stamps.lineageFor(node) });
  }
  refuseTakenNames(steps, state, shownLocation(workspace.root, workspace.dataLocation));

  const withoutData = manifest.nodes.filter(
    (node) => selected.has(node.id) && !needed.has(node.id) && !isEphemeral(node),
  );
  return { steps, unchanged, withoutData, skippedAreas: [...empty], idle, scans };
}

/** A view shows its parent's new rows whether or not it is selected, so it is staged and tested with that parent. */
function isCarried(node: Node, manifest: Manifest, state: State, foreseen: ReadonlyMap<string, Stamp>): boolean {
  const record = publishedAs(state, node.relation);
  return (
    record?.as === "view" &&
    record.logicHash === node.logicHash &&
    storedParents(manifest, node).some((id) => foreseen.has(id))
  );
}

function refuseTakenNames(steps: readonly Step[], state: State, folder: string): void {
  const problems: Problem[] = [];
  for (const { node, fullRefresh } of steps) {
    try {
      for (const relation of ownedRelations(node)) checkReplaceable(state, relation, builtAs(node));
      const record = publishedAs(state, node.relation);
      if (record?.as === "copy" && !fullRefresh) checkSameData(state, record, folder);
    } catch (error) {
      problems.push(...problemsOf(error).map((problem) => ({ ...problem, place: node.place })));
    }
  }
  if (problems.length) throw new HeadwayError(problems);
}
