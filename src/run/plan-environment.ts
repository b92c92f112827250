import { existsSync } from "node:fs";
import { graphOf, reach } from "../compile/graph.ts";
import { type Node, ownedRelations } from "../compile/manifest.ts";
import { type Selection, selectNodes } from "../compile/select.ts";
import { isVolatile } from "../compile/volatility.ts";
import { type Relation, relationName } from "../engines/dialect.ts";
import { inEnvironment } from "../engines/environment.ts";
import type { EnvironmentName } from "../project/environment.ts";
import { SAMPLE_FOLDER } from "../project/load-settings.ts";
import { isUrl, shownLocation } from "../project/location.ts";
import {
  baseVersion,
  builtIn,
  differingNodes,
  type EnvironmentState,
  nameEntry,
  readEnvironmentState,
  whyOutdated,
} from "../state/environment-state.ts";
import { type Built, builtEntry, checkReplaceable, type NodeVersion, publishedAs } from "../state/state.ts";
import { type Versions, versionsOf } from "../state/versions.ts";
import { UsageError } from "../support/errors.ts";
import { hashOf } from "../support/hash.ts";
import { decide } from "./decide.ts";
import { mayHoldHistory } from "./history.ts";
import { emptyAreas, idleNodes } from "./idle-nodes.ts";
import type { Plan, PlanContext, Step } from "./plan.ts";
import { type SourceScan, scanSource } from "./scan-sources.ts";
import { type FileSource, isFileSource } from "./source-folders.ts";

/**
 * Decides what a run builds in an environment. Each step is the one that production's run would take with this project,
 * so a table that keeps rows starts from production's every time, and never from those of an earlier edit.
 */
export async function planEnvironment(
  selection: Selection,
  version: string,
  context: PlanContext,
  environment: EnvironmentName,
): Promise<Plan> {
  const { state, workspace, reader } = context;
  const { manifest } = workspace;
  const { parents } = graphOf(manifest);
  const own = await readEnvironmentState(reader, environment, state);
  const differing = differingNodes(manifest, state);
  const selected = selectNodes(manifest, selection);
  const selectedIds = new Set(selected.map(({ id }) => id));
  const wanted = reach(selectedIds, parents);
  const scans = await scanDiffering(
    differing.filter(isFileSource).filter(({ id }) => wanted.has(id)),
    context,
  );
  const empty = emptyAreas(manifest, state);
  const stillEmpty = emptyAreas(manifest, state, scans);
  for (const { id, area } of differing.filter(isFileSource))
    if (scans.has(id) && !stillEmpty.has(area)) empty.delete(area);
  const idle = idleNodes(manifest, empty);
  const hasData = ({ id, relation }: Node): boolean => !idle.has(id) || publishedAs(state, relation) !== undefined;
  const needed = reach(
    selected.filter(hasData).map(({ id }) => id),
    parents,
  );

  const foreseen = new Map<string, NodeVersion>();
  const versions = versionsOf(manifest, state, version, (id) => foreseen.get(id));
  const kept = new Map<string, Built>();
  const steps: Step[] = [];
  for (const node of differing) {
    const [record, scan] = [builtIn(own, node), scans.get(node.id)];
    const fullRefresh = context.fullRefresh && selectedIds.has(node.id);
    const files = scan && hashOf(scan.fresh.map(({ path, etag }) => [path, etag]));
    const isCurrent =
      record && !fullRefresh && (!scan || record.base?.files === files) && !mustRun(node, record, versions, context);
    if (isCurrent) kept.set(node.id, record);
    else if (needed.has(node.id)) {
      checkPlace(node, own, context);
      const decision = decide(node, { workspace, state, versions, fullRefresh, scan }) ?? {
        changed: "inputs",
        reason: "a parent differs from production",
      };
      const hasHistory = mayHoldHistory(node, context, versions);
      const base = { version: baseVersion(node, state), files };
      steps.push({ node, decision, fullRefresh, isCarried: false, hasHistory, scan, base });
    }
    foreseen.set(node.id, isCurrent ? record : { version, ...versions.logicOf(node) });
  }

  const stepIds = new Set(steps.map(({ node }) => node.id));
  const others = selected.filter((node) => ownedRelations(node).length && !stepIds.has(node.id));
  const used = new Set(differing.flatMap(ownedRelations).map((each) => relationName(inEnvironment(each, environment))));
  const unused = [...own.built.values()].filter(
    ({ project, relation }) => project === workspace.name && !used.has(relationName(relation)),
  );
  return {
    steps,
    unchanged: others.filter(({ id }) => needed.has(id)),
    withoutData: others.filter(({ id }) => !needed.has(id)),
    skippedAreas: [...empty].filter((area) => others.some(({ id, tags }) => !needed.has(id) && tags.includes(area))),
    idle,
    scans,
    warnings: [...scans.values()].flatMap(({ warning }) => warning ?? []),
    entries: [
      ...(own.exists ? [] : [nameEntry(environment)]),
      ...unused.map(({ relation }) => builtEntry(relation, undefined)),
    ],
    environment: { kept, tested: own.tested, dropped: droppable(unused, own) },
  };
}

/** The tables of these records that exist, under the names that they have in production. */
export function droppable(records: readonly Built[], own: EnvironmentState): Relation[] {
  return records
    .filter(({ relation }) => publishedAs(own, relation))
    .map(({ relation: { schema, name } }) => ({ schema: schema.slice(0, -`__${own.environment.key}`.length), name }));
}

function mustRun(node: Node, record: Built, versions: Versions, { state }: PlanContext): boolean {
  const changesByItself =
    node.parents.some(versions.isLive) || (node.kind === "model" && isVolatile(node, state.volatility));
  return changesByItself || whyOutdated(node, record, versions, state) !== undefined;
}

/** Who tries a change may not have production's data folder. That matters only for a source that was loaded from it. */
async function scanDiffering(sources: readonly FileSource[], context: PlanContext): Promise<Map<string, SourceScan>> {
  const { state, workspace } = context;
  const { root, dataLocation, name } = workspace;
  const hasFolder = isUrl(dataLocation) || existsSync(dataLocation);
  const hasRealRows = ({ project = name, loaded }: Built): unknown =>
    project === name && loaded?.files && loaded.folder !== SAMPLE_FOLDER;
  const wouldMix = shownLocation(root, dataLocation) === SAMPLE_FOLDER && [...state.built.values()].some(hasRealRows);
  const hint = "Name production's data folder with --data.";
  const scans = new Map<string, SourceScan>();
  for (const source of sources) {
    const isLoaded = Boolean(publishedAs(state, source.relation)?.loaded?.files);
    if (isLoaded && !hasFolder) {
      const message = `the source differs from production, and there is no data folder ${dataLocation} to load it from`;
      throw new UsageError({ place: source.place, message, hint });
    }
    if (wouldMix && !isLoaded) {
      const none = await scanSource({ ...source, files: { ...source.files, files: [] } }, context);
      scans.set(source.id, {
        ...none,
        warning: { message: "the sample is not loaded beside production's real data", hint },
      });
    } else scans.set(source.id, await scanSource(source, context));
  }
  return scans;
}

/** Throws if the environment cannot have a table for this node. */
function checkPlace(node: Node, own: EnvironmentState, { reader }: PlanContext): void {
  for (const relation of ownedRelations(node).map((each) => inEnvironment(each, own.environment))) {
    const fault = reader.dialect.nameFault(relation.schema, "schema");
    if (fault)
      throw new UsageError({
        message: `"${relation.schema}" cannot be the name of a schema: ${fault}`,
        hint: "Give the environment a shorter name.",
      });
    checkReplaceable(own, relation, "table");
  }
}
