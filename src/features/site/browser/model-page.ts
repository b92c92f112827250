import type { SiteNode } from "../site-data.ts";
import { columnTrail } from "./column-trail.ts";
import { breakable, button, type Child, html, prose, table } from "./dom.ts";
import { formatInstant, formatSeconds, formatValue } from "./format.ts";
import { lineageGraph } from "./lineage-graph.ts";
import { badge, healthBadge, layerOf } from "./node-badges.ts";
import { sqlView } from "./sql-view.ts";

export function modelPage(node: SiteNode, nodes: readonly SiteNode[]): Child {
  const near = nodes.filter(
    (other) => other === node || node.parents.includes(other.id) || other.parents.includes(node.id),
  );
  const { sourceSql, compiledSql } = node;
  return [
    html("h1", {}, breakable(node.name)),
    html(
      "p",
      { class: "badges" },
      badge(layerOf(node), node.form),
      node.areas.map((area) => badge("area", area)),
      healthBadge(node),
      node.isEdited && badge("warn", "edited since it was built"),
    ),
    node.description && html("p", { class: "lead" }, prose(node.description)),
    node.failure && html("pre", { class: "notice" }, node.failure),
    facts(node),
    lineageGraph(near, [node]),
    node.columns.length > 0 && section("Columns", columns(node, nodes)),
    section("Tests", node.tests.length > 0 ? tests(node) : html("p", { class: "muted" }, "None is declared.")),
    sourceSql && compiledSql && section("SQL", sqlView({ Source: sourceSql, Compiled: compiledSql })),
  ];
}

function section(title: string, content: Child): HTMLElement {
  return html("section", { class: "card" }, html("h2", {}, title), content);
}

function facts({ rows, seconds, builtAt, relation, file, form }: SiteNode): HTMLElement {
  const known = Object.entries({
    Rows: rows !== undefined && formatValue(rows),
    "Build time": seconds !== undefined && formatSeconds(seconds),
    Built: builtAt && formatInstant(builtAt),
    Relation: form !== "ephemeral" && relation,
    File: file,
  }).filter(([, value]) => value);
  return html(
    "dl",
    { class: "card facts" },
    known.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))),
  );
}

function columns(node: SiteNode, nodes: readonly SiteNode[]): HTMLElement {
  const titles = [
    { title: "Name", class: "name" },
    { title: "Type", class: "type muted" },
    { title: "Description", class: "rest" },
  ];
  return table(
    titles,
    node.columns.map((column) => [
      opener(column.name, () => columnTrail(node, column, nodes)),
      column.type,
      prose(column.description),
    ]),
  );
}

/** A column's name, which shows or hides `content` in a row below its own. */
function opener(name: string, content: () => Child): HTMLElement {
  let below: HTMLElement | undefined;
  const toggle = (): void => {
    below?.remove();
    below = below ? undefined : html("tr", {}, html("td", { colspan: 3 }, content()));
    if (below) element.closest("tr")?.after(below);
    element.setAttribute("aria-expanded", String(Boolean(below)));
  };
  const element = button(name, toggle, { class: "column", "aria-expanded": "false", title: "Show its lineage" });
  return html("code", {}, element);
}

function tests(node: SiteNode): HTMLElement {
  const titles = [
    { title: "Last result", class: "result" },
    { title: "Test" },
    { title: "Kind", class: "wide-only muted" },
  ];
  const rows = node.tests.map(({ id, kind, status, detail }) => [
    status ? badge(status) : badge("absent", "not run"),
    [html("code", {}, id), detail && html("div", { class: "muted" }, detail)],
    kind,
  ]);
  return table(titles, rows);
}
