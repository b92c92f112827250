import { graphOf } from "../compile/graph.ts";
import { isEphemeral, isMaterialized, type Manifest, type Node } from "../compile/manifest.ts";
import { isVolatile, type Volatility } from "../compile/volatility.ts";
import { hashOf } from "../support/hash.ts";
import { type Logic, type NodeVersion, publishedAs, type State } from "./state.ts";

/** Answers, for one moment of a run, which rows and which logic each node has. */
export interface Versions {
  /** Undefined for a node that is not built. */
  of(id: string): NodeVersion | undefined;
  /** The logic that a node would have if it were built now. */
  logicOf(node: Node): Logic;
  /** Parent's id → its version. */
  inputsOf(node: Node): Record<string, string>;
  /** Its rows can change without Headway knowing: an outside table, or a view that is volatile or reads one. */
  isLive(id: string): boolean;
}

/** `version` is this run's. `staged` gives the versions that override the published ones. */
export function versionsOf(
  manifest: Manifest,
  state: State & { readonly volatility: Volatility },
  version: string,
  staged?: (id: string) => NodeVersion | undefined,
): Versions {
  const graph = graphOf(manifest);
  const live = liveNodes(manifest, state.volatility);

  const logicOf = ({ logicHash, vars, parents }: Node): Logic => {
    const above = parents.map(of);
    const upstreamHash = hashOf(
      logicHash,
      above.map((parent) => parent?.upstreamHash),
    );
    if (!vars && !above.some((parent) => parent?.vars)) return { upstreamHash, vars: undefined };
    const templates = above.map((parent) => parent?.vars?.templateHash ?? parent?.upstreamHash);
    const values = Object.assign({}, ...above.map((parent) => parent?.vars?.values), vars?.values);
    return { upstreamHash, vars: { templateHash: hashOf(vars?.templateHash ?? logicHash, templates), values } };
  };
  const inputsOf = (node: Node): Record<string, string> =>
    Object.fromEntries(node.parents.map((id) => [id, of(id)?.version ?? ""]));
  const recorded = (node: Node): NodeVersion | undefined => {
    if (isEphemeral(node)) return { version: hashOf(node.logicHash, inputsOf(node)), ...logicOf(node) };
    if (node.kind === "source" && node.aliasOf) return of(node.aliasOf);
    if (node.kind === "source" && !node.files) return { version, upstreamHash: node.logicHash };
    return staged?.(node.id) ?? publishedAs(state, node.relation);
  };
  const of = (id: string): NodeVersion | undefined => {
    const found = recorded(graph.node(id));
    return found && live.has(id) ? { ...found, version } : found;
  };
  return { of, logicOf, inputsOf, isLive: (id) => live.has(id) };
}

/** The variables of the run whose values differ between two builds of a node. */
export function changedVars({ vars: before }: Logic, { vars: after }: Logic): string[] {
  const names = Object.keys({ ...before?.values, ...after?.values });
  return names.filter((name) => before?.values[name] !== after?.values[name]);
}

function liveNodes({ nodes }: Manifest, volatility: Volatility): Set<string> {
  const live = new Set<string>();
  for (const node of nodes) {
    const readsLive = node.parents.some((id) => live.has(id));
    const isLiveSource = node.kind === "source" && !node.files && (!node.aliasOf || readsLive);
    const isLiveView = isMaterialized(node, "view", "ephemeral") && (readsLive || isVolatile(node, volatility));
    if (isLiveSource || isLiveView) live.add(node.id);
  }
  return live;
}
