import type { SiteNode } from "../site-data.ts";

/** The ids of `chosen`, of all that they read and of all that reads them. `nodes` has parents before children. */
export function relatives(nodes: readonly SiteNode[], chosen: readonly SiteNode[]): Set<string> {
  const below = new Set(chosen.map(({ id }) => id));
  const above = new Set(below);
  for (const { id, parents } of nodes) if (parents.some((parent) => below.has(parent))) below.add(id);
  for (const { id, parents } of nodes.toReversed()) if (above.has(id)) for (const parent of parents) above.add(parent);
  return new Set([...above, ...below]);
}
