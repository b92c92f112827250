import { graphOf } from "../compile/graph.ts";
import { isEphemeral, type Manifest, type Node } from "../compile/manifest.ts";
import { publishedAs, type Stamp, type State } from "../state/state.ts";
import { hashOf } from "../support/hash.ts";

/** Answers, for one moment of a run, which version and logic each node has. */
export interface Stamps {
  /** Undefined for a node that is not built. */
  of(id: string): Stamp | undefined;
  /** The lineage that a node would have if it were built now. */
  lineageFor(node: Node): string;
  inputsFor(node: Node): Record<string, string>;
  /** Its rows can change without Headway knowing. */
  isLive(id: string): boolean;
}

/** `staged` gives the stamps that override the published ones. `version` is this run's. */
export function stampsOf(
  manifest: Manifest,
  state: State,
  version: string,
  staged?: (id: string) => Stamp | undefined,
): Stamps {
  const graph = graphOf(manifest);
  const live = new Set<string>();
  for (const node of manifest.nodes) {
    const isUnmanaged = node.kind === "source" && !node.files;
    const isQuery = node.kind === "model" && /^(view|ephemeral)$/.test(node.config.materialized);
    if (isUnmanaged || (isQuery && (node.volatile || node.parents.some((id) => live.has(id))))) live.add(node.id);
  }

  const lineageFor = (node: Node): string =>
    hashOf(
      node.logicHash,
      node.parents.map((id) => of(id)?.lineage),
    );
  const inputsFor = (node: Node): Record<string, string> =>
    Object.fromEntries(node.parents.map((id) => [id, of(id)?.version ?? ""]));
  const stored = (node: Node): Stamp | undefined => {
    if (isEphemeral(node)) return { version: hashOf(node.logicHash, inputsFor(node)), lineage: lineageFor(node) };
    if (node.kind === "source" && !node.files) return { version, lineage: node.logicHash };
    return staged?.(node.id) ?? publishedAs(state, node.relation);
  };
  const of = (id: string): Stamp | undefined => {
    const stamp = stored(graph.node(id));
    return stamp && live.has(id) ? { ...stamp, version } : stamp;
  };
  return { of, lineageFor, inputsFor, isLive: (id) => live.has(id) };
}
