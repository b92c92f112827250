import { graphOf, isTestedThroughViews, reach, storedParents } from "../compile/graph.ts";
import { isEphemeral, isInlined, type Manifest, type Node, ownedRelations } from "../compile/manifest.ts";
import { type Selection, selectNodes } from "../compile/select.ts";
import type { Relation } from "../engines/dialect.ts";
import type { StateEntry } from "../engines/engine.ts";
import { shownLocation } from "../project/location.ts";
import type { ProjectState } from "../state/project-state.ts";
import {
  type Built,
  checkReplaceable,
  checkSameData,
  fileEntries,
  type NodeVersion,
  publishedAs,
  type State,
} from "../state/state.ts";
import { versionsOf } from "../state/versions.ts";
import { HeadwayError, type Problem, problemsOf } from "../support/errors.ts";
import { builtAs, type Decision, decide, type Expiry } from "./decide.ts";
import { checkHistory, mayHoldHistory } from "./history.ts";
import { emptyAreas, idleNodes } from "./idle-nodes.ts";
import { planRetention } from "./plan-retention.ts";
import { type ScanContext, type SourceScan, scanSources } from "./scan-sources.ts";
import { isFileSource } from "./source-folders.ts";
import { mentionUnread } from "./unread-files.ts";

export interface Step {
  readonly node: Node;
  /** As foreseen. Staging decides again, since a parent may turn out unchanged. */
  readonly decision: Decision;
  readonly fullRefresh: boolean;
  /** An unselected view that goes along with its parent. */
  readonly isCarried: boolean;
  /** An incremental model whose rows a rebuild may not give again. */
  readonly hasHistory: boolean;
  readonly scan?: SourceScan;
  readonly expiry?: Expiry;
  /** Set in an environment. */
  readonly base?: Built["base"];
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
  readonly warnings: readonly Problem[];
  /** What the state is to remember of this planning, whatever gets built. */
  readonly entries: readonly StateEntry[];
  readonly environment?: {
    /** By id: its tables that are up to date. */
    readonly kept: ReadonlyMap<string, Built>;
    readonly tested: State["tested"];
    /** The relations that no longer differ from production. */
    readonly dropped: readonly Relation[];
  };
}

export type PlanContext = ScanContext & { readonly state: ProjectState };

/** Decides what a run builds. It changes nothing. */
export async function planRun(selection: Selection, version: string, context: PlanContext): Promise<Plan> {
  const { state, workspace } = context;
  const { manifest } = workspace;
  const graph = graphOf(manifest);
  const isBuilt = (id: string): boolean => publishedAs(state, graph.node(id).relation) !== undefined;
  /** A parent that does not exist yet is built even if it is not selected. */
  const withUnbuiltParents = (ids: Iterable<string>): Set<string> =>
    reach(ids, (id) => graph.parents(id).filter((parent) => isInlined(graph.node(parent)) || !isBuilt(parent)));

  const selected = new Set(selectNodes(manifest, selection).map(({ id }) => id));
  const wanted = withUnbuiltParents(selected);
  const sources = manifest.nodes.filter(isFileSource).filter(({ id }) => wanted.has(id));
  const scans = await scanSources(sources, context);
  const unread = await mentionUnread(sources, context);
  const empty = emptyAreas(manifest, state, scans);
  const idle = idleNodes(manifest, empty);
  const needed = withUnbuiltParents([...selected].filter((id) => !idle.has(id) || isBuilt(id)));
  const selectedNodes = manifest.nodes.filter(({ id }) => selected.has(id) && !context.fullRefresh);
  const retention = await planRetention(selectedNodes, { scans, idle }, context);

  const foreseen = new Map<string, NodeVersion>();
  const versions = versionsOf(manifest, state, version, (id) => foreseen.get(id));
  const steps: Step[] = [];
  const unchanged: Node[] = [];
  for (const node of manifest.nodes.filter((each) => ownedRelations(each).length)) {
    const record = publishedAs(state, node.relation);
    const isCarried = !needed.has(node.id);
    if (isCarried && !goesWithParent(node, record, manifest, foreseen)) continue;
    const [fullRefresh, scan] = [context.fullRefresh && selected.has(node.id), scans.get(node.id)];
    const expiry = retention.expiries.get(node.id);
    const decision = decide(node, { workspace, state, versions, fullRefresh, scan, expiry });
    if (!decision) {
      unchanged.push(node);
      continue;
    }
    const hasHistory = mayHoldHistory(node, context, versions);
    steps.push({ node, decision, fullRefresh, isCarried, hasHistory, scan, expiry });
    if (decision.changed !== "metadata") foreseen.set(node.id, { version, ...versions.logicOf(node) });
  }

  const warnings = [
    ...[...scans.values()].flatMap(({ warning }) => warning ?? []),
    ...unread.warnings,
    ...retention.warnings,
    ...(await checkTargets(steps, context)),
  ];
  const entries = [
    ...[...scans].flatMap(([id, { updatedRecords }]) => fileEntries(graph.node(id).relation, updatedRecords)),
    ...unread.entries,
  ];
  const withoutData = manifest.nodes.filter(
    (node) => selected.has(node.id) && !needed.has(node.id) && !isEphemeral(node),
  );
  return { steps, unchanged, withoutData, skippedAreas: [...empty], idle, scans, warnings, entries };
}

/**
 * A view shows its parent's new rows whether or not it is selected, so it is staged and tested with that parent. An edit
 * of it waits until it is selected, unless that would leave rows on show that its tests have not seen.
 */
function goesWithParent(
  node: Node,
  record: Built | undefined,
  manifest: Manifest,
  foreseen: ReadonlyMap<string, unknown>,
): boolean {
  if (record?.as !== "view" || !storedParents(manifest, node).some((id) => foreseen.has(id))) return false;
  return record.logicHash === node.logicHash || isTestedThroughViews(manifest, node.id);
}

/** Throws if a step would replace what must stay. Gives warnings. */
async function checkTargets(steps: readonly Step[], context: PlanContext): Promise<Problem[]> {
  const { state, workspace } = context;
  const folder = shownLocation(workspace.root, workspace.dataLocation);
  const problems: Problem[] = [];
  const warnings: Problem[] = [];
  for (const { node, fullRefresh } of steps) {
    try {
      for (const relation of ownedRelations(node)) checkReplaceable(state, relation, builtAs(node));
      const record = publishedAs(state, node.relation);
      if (record?.as === "copy" && !fullRefresh) checkSameData(state, record, folder);
      if (!record || !fullRefresh) warnings.push(...(await checkHistory(node, context)));
    } catch (error) {
      problems.push(...problemsOf(error).map((problem) => ({ ...problem, place: node.place })));
    }
  }
  if (problems.length) throw new HeadwayError(problems);
  return warnings;
}
