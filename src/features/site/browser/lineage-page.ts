import type { SiteNode } from "../site-data.ts";
import { type Child, html } from "./dom.ts";
import { lineageGraph } from "./lineage-graph.ts";
import { nodeFinder } from "./node-finder.ts";
import { relatives } from "./relatives.ts";

export function lineagePage(nodes: readonly SiteNode[]): Child {
  const draw = (found: SiteNode[], searched: boolean): Child => {
    // A search shows the whole lineage of what it finds; an area, only what it borrows from others.
    const ids = searched ? relatives(nodes, found) : new Set(found.flatMap(({ id, parents }) => [id, ...parents]));
    return lineageGraph(
      nodes.filter(({ id }) => ids.has(id)),
      searched ? found : [],
    );
  };
  return [
    html("h1", {}, "Lineage"),
    html("p", { class: "lead" }, "Data flows from left to right. Point at a node to trace it, or open it for details."),
    nodeFinder(nodes, draw),
  ];
}
