import { isMaterialized, type Manifest, type Node, ownedRelations } from "../compile/manifest.ts";
import type { Reader, StateEntry } from "../engines/engine.ts";
import { inEnvironment } from "../engines/environment.ts";
import type { EnvironmentName } from "../project/environment.ts";
import type { ProjectState } from "./project-state.ts";
import { type Built, checkFormat, publishedAs, readRecords, type State } from "./state.ts";
import { type Versions, versionsOf } from "./versions.ts";

/** What an environment remembers. Its records name its own relations, and all of those are tables. */
export interface EnvironmentState extends State {
  readonly environment: EnvironmentName;
  /** A run has published in it. */
  readonly exists: boolean;
}

export async function readEnvironmentState(
  reader: Reader,
  environment: EnvironmentName,
  { existing }: State,
): Promise<EnvironmentState> {
  const exists = await checkFormat(reader, environment);
  return { ...(await readRecords(reader, environment)), existing, environment, exists };
}

export function nameEntry({ name }: EnvironmentName): StateEntry {
  return { scope: "meta", key: "name", value: name };
}

/** The record of a node's table in the environment, if it has one. */
export function builtIn(own: EnvironmentState, node: Node): Built | undefined {
  const records = ownedRelations(node).map((relation) => publishedAs(own, inEnvironment(relation, own.environment)));
  return records.includes(undefined) ? undefined : records[0];
}

/**
 * The stored nodes that production lacks or has built from other logic, with their descendants, parents first. New
 * descriptions, types or keys make a node differ too, but not its descendants. New data never does.
 */
export function differingNodes(manifest: Manifest, production: ProjectState): Node[] {
  const versions = versionsOf(manifest, production, "");
  const otherRows = new Set<string>();
  return manifest.nodes.filter((node) => {
    const isStored = ownedRelations(node).length > 0;
    const record = publishedAs(production, node.relation);
    const isEdited = (): boolean =>
      record?.logicHash !== node.logicHash || record.upstreamHash !== versions.logicOf(node).upstreamHash;
    if (node.parents.some((id) => otherRows.has(id)) || (isStored && isEdited())) otherRows.add(node.id);
    return isStored && (otherRows.has(node.id) || record?.metadataHash !== node.metadataHash);
  });
}

/** The version of production's table, for a node that starts from the rows in it. */
export function baseVersion(node: Node, production: State): string | undefined {
  const keepsRows = node.kind === "source" || isMaterialized(node, "incremental", "snapshot");
  return keepsRows ? publishedAs(production, node.relation)?.version : undefined;
}

/** Why an environment's table is behind the project or production, if it is. What changes by itself does not count. */
export function whyOutdated(node: Node, record: Built, versions: Versions, production: State): string | undefined {
  if (record.logicHash !== node.logicHash || record.metadataHash !== node.metadataHash) return "it was edited";
  if (record.upstreamHash !== versions.logicOf(node).upstreamHash) return "SQL or a seed changed upstream";
  if (record.base?.version !== baseVersion(node, production)) return "its rows in production changed";
  const inputs = Object.entries(versions.inputsOf(node));
  const [changed] = inputs.find(([id, version]) => record.inputs[id] !== version && !versions.isLive(id)) ?? [];
  return changed && `${changed} changed`;
}
