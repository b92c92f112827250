import type { SiteColumn, SiteNode } from "../site-data.ts";
import { breakable, type Child, html } from "./dom.ts";
import { hrefOf } from "./links.ts";

/** Where a column comes from and what it feeds, as two nested lists. Each column is followed once. */
export function columnTrail(node: SiteNode, column: SiteColumn, nodes: readonly SiteNode[]): HTMLElement {
  const isSame = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
  const followed = new Set<SiteColumn>();
  const item = (of: SiteNode, each: SiteColumn, follow: typeof upstream): HTMLElement => {
    const isNew = !followed.has(each);
    followed.add(each);
    return html("li", {}, link(of), breakable(`.${each.name}`), isNew && list(follow(of, each)));
  };
  const upstream = (of: SiteNode, { inputs }: SiteColumn): HTMLElement[] => {
    if (!inputs) return of.kind === "model" ? [unknown(of)] : [];
    return inputs.map(({ model, column: name }) => {
      const parent = nodes.find(({ id }) => id === model);
      if (!parent) return html("li", {}, `${model}.${name} (outside table)`);
      return item(parent, parent.columns.find((each) => isSame(each.name, name)) ?? { name }, upstream);
    });
  };
  const downstream = (of: SiteNode, { name, charts = [] }: SiteColumn): HTMLElement[] => [
    ...charts.map(({ dashboard, chart }) =>
      html("li", {}, "Chart: ", html("a", { href: hrefOf("dashboards", dashboard) }, chart)),
    ),
    ...nodes
      .filter(({ parents }) => parents.includes(of.id))
      .flatMap((child) => {
        if (child.untraced) return html("li", {}, link(child), list([unknown(child)]));
        const fed = child.columns.filter(({ inputs }) =>
          inputs?.some((input) => input.model === of.id && isSame(input.column, name)),
        );
        return fed.map((each) => item(child, each, downstream));
      }),
  ];
  const part = (title: string, items: HTMLElement[], ifNone: string): HTMLElement =>
    html("div", {}, html("h3", {}, title), list(items) || html("p", { class: "muted" }, ifNone));
  return html(
    "div",
    { class: "column-trail" },
    part("Comes from", upstream(node, column), "No other column."),
    part("Feeds", downstream(node, column), "No column or chart."),
  );
}

function link({ id, name }: SiteNode): HTMLElement {
  return html("a", { href: hrefOf("models", id) }, breakable(name));
}

function list(items: readonly HTMLElement[]): Child {
  return items.length > 0 && html("ul", {}, items);
}

function unknown({ untraced }: SiteNode): HTMLElement {
  return html("li", { class: "muted" }, untraced ? `Unknown: ${untraced}.` : "Unknown.");
}
