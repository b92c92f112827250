import type { SiteNode } from "../site-data.ts";
import { breakable, type Child, html, prose, table } from "./dom.ts";
import { formatValue } from "./format.ts";
import { hrefOf } from "./links.ts";
import { healthBadge, layerOf } from "./node-badges.ts";
import { nodeFinder } from "./node-finder.ts";

const GROUPS = { mart: "Marts", model: "Models", seed: "Seeds", source: "Sources" };
const COLUMNS = [
  { title: "Name", class: "name" },
  { title: "Description", class: "wide-only muted" },
  { title: "Rows", class: "amount" },
  { title: "Tests", class: "amount" },
];

export function modelsPage(nodes: readonly SiteNode[]): Child {
  const list = (found: SiteNode[]): Child =>
    Object.entries(GROUPS).map(([layer, title]) => {
      const members = found.filter((node) => layerOf(node) === layer).sort((a, b) => a.name.localeCompare(b.name));
      if (members.length === 0) return undefined;
      return html("section", { class: "card listing" }, html("h2", {}, title), table(COLUMNS, members.map(row)));
    });
  return [html("h1", {}, "Models"), nodeFinder(nodes, list)];
}

function row(node: SiteNode): Child[] {
  const [firstSentence] = node.description?.split(/(?<=\.)\s/) ?? [];
  const link = html("a", { href: hrefOf("models", node.id) }, breakable(node.name));
  return [link, prose(firstSentence), formatValue(node.rows), healthBadge(node)];
}
