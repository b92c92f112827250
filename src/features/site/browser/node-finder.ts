import type { SiteNode } from "../site-data.ts";
import { button, type Child, html } from "./dom.ts";

/** Kept between pages, so that going back shows the same selection. */
const choice: { words: string; area?: string } = { words: "" };

/** A search box and area buttons above whatever `show` makes of the nodes that they select. */
export function nodeFinder(nodes: readonly SiteNode[], show: (found: SiteNode[], searched: boolean) => Child): Child {
  const areas = [...new Set(nodes.flatMap((node) => node.areas))].sort();
  const chips = html("div", { class: "chips", role: "group", "aria-label": "Area" });
  const results = html("div");
  const search = html("input", {
    type: "search",
    placeholder: "Search names, columns, descriptions",
    "aria-label": "Search",
    value: choice.words,
  });

  const update = (): void => {
    choice.words = search.value;
    const words = folded(choice.words).split(/\s+/).filter(Boolean);
    const found = matching(
      nodes.filter((node) => !choice.area || node.areas.includes(choice.area)),
      words,
    );
    for (const [i, area] of [undefined, ...areas].entries()) {
      chips.children[i]?.setAttribute("aria-pressed", String(area === choice.area));
    }
    const nothing = html("p", { class: "empty" }, "Nothing matches.");
    results.replaceChildren(html("div", {}, found.length > 0 ? show(found, words.length > 0) : nothing));
  };
  for (const area of [undefined, ...areas]) {
    const choose = (): void => {
      choice.area = area;
      update();
    };
    chips.append(button(area ?? "All areas", choose));
  }
  search.addEventListener("input", update);
  update();
  return [html("div", { class: "finder" }, search, areas.length > 0 && chips), results];
}

/** Names are searched first, since a model's name also stands in the descriptions of its neighbours. */
function matching(nodes: readonly SiteNode[], words: readonly string[]): SiteNode[] {
  const holdsAll = (text: string): boolean => words.every((word) => folded(text).includes(word));
  const named = nodes.filter((node) => holdsAll(node.name));
  if (named.length > 0) return named;
  return nodes.filter(({ name, description, columns }) =>
    holdsAll([name, description, ...columns.flatMap((column) => [column.name, column.description])].join(" ")),
  );
}

function folded(text: string): string {
  return text.normalize("NFC").toLowerCase();
}
