import { graphOf, reach } from "./graph.ts";
import { isMaterialized, type Manifest, type ModelNode, type Node } from "./manifest.ts";
import type { Volatility } from "./volatility.ts";

/**
 * Whether a rebuild can give all the rows of an incremental model again, since they follow from file sources, seeds and
 * snapshots alone, none of which drops old rows. A table that is named without `ref` counts as an outside one, even
 * if the project builds it.
 */
export function readsOnlyHeldInputs(model: ModelNode, manifest: Manifest, volatility: Volatility): boolean {
  const graph = graphOf(manifest);
  const isSnapshot = (node: Node): boolean => isMaterialized(node, "snapshot");
  const readsOutside = (node: Node): boolean => {
    if (node.kind !== "model") return node.kind === "source" && !node.files;
    return (
      !isSnapshot(node) && (volatility.models.has(node.id) || Boolean(node.config.volatile || node.bareParents?.length))
    );
  };
  const dropsRows = (node: Node): boolean => node !== model && node.retention !== undefined;
  const upstream = reach([model.id], (id) => (isSnapshot(graph.node(id)) ? [] : graph.parents(id)));
  return (
    model.config.full_refresh !== false &&
    ![...upstream].map(graph.node).some((node) => readsOutside(node) || dropsRows(node))
  );
}
