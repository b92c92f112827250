import type { SiteNode } from "../site-data.ts";
import { button, html, svg } from "./dom.ts";
import { areasOf, BOX, type Box, connectedGroups, lineageLayout } from "./lineage-layout.ts";
import { hrefOf } from "./links.ts";
import { healthOf, layerOf } from "./node-badges.ts";
import { relatives } from "./relatives.ts";

/** Past this, laying out takes seconds and the picture says nothing. */
const MOST_NODES = 300;
/** A graph shrinks to fit its frame, but only while its names can be read. */
const LEAST_FIT = 0.7;

/** Draws `nodes` and the edges among them, with `marked` highlighted. */
export function lineageGraph(nodes: readonly SiteNode[], marked: readonly SiteNode[]): HTMLElement {
  if (nodes.length > MOST_NODES) {
    return html("p", { class: "empty" }, `${nodes.length} nodes are too many to draw. Search, or choose an area.`);
  }
  const groups = connectedGroups(nodes).map((group) => ({
    areas: areasOf(group),
    picture: picture(group, marked),
  }));
  const zoom = (factor: number) => (): void => {
    for (const { picture } of groups) picture.style.width = `${picture.getBoundingClientRect().width * factor}px`;
  };
  const tools = [
    ["source", "seed", "model", "mart"].map((layer) => html("span", { class: `key ${layer}` }, layer)),
    button("−", zoom(0.8), { "aria-label": "Zoom out" }),
    button("+", zoom(1.25), { "aria-label": "Zoom in" }),
  ];
  const frames = groups.map(({ areas, picture }) => [
    groups.length > 1 && areas && html("h2", {}, areas),
    frame(picture),
  ]);
  return html("div", { class: "card lineage" }, html("div", { class: "tools" }, tools), frames);
}

function picture(nodes: readonly SiteNode[], marked: readonly SiteNode[]): SVGElement {
  const { width, height, boxes, edges } = lineageLayout(nodes);
  const parts = [
    ...edges.map(({ from, to, path }) => ({ ids: [from, to], element: svg("path", { d: path }) })),
    ...boxes.map((box) => {
      const element = link(box, marked.includes(box.node));
      for (const event of ["mouseenter", "focus"]) element.addEventListener(event, () => trace(box.node));
      for (const event of ["mouseleave", "blur"]) element.addEventListener(event, () => trace());
      return { ids: [box.node.id], element };
    }),
  ];
  function trace(node?: SiteNode): void {
    const related = relatives(nodes, node ? [node] : nodes);
    for (const { ids, element } of parts) element.classList.toggle("faded", !ids.every((id) => related.has(id)));
  }

  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}` },
    parts.map(({ element }) => element),
  );
  drawing.style.width = `clamp(${width * LEAST_FIT}px, 100%, ${width}px)`;
  return drawing;
}

function link({ node, x, y, width }: Box, isMarked: boolean): SVGElement {
  const classes = ["node", layerOf(node), healthOf(node), isMarked ? "marked" : ""];
  return svg(
    "a",
    { href: hrefOf("models", node.id), class: classes.join(" ") },
    svg("title", {}, node.description ?? node.name),
    svg("rect", { x: x - width / 2, y: y - BOX.height / 2, width, height: BOX.height, rx: 6 }),
    svg("text", { x, y, "font-size": BOX.font }, node.name),
  );
}

/** A frame that scrolls sideways, and starts at the first marked node. */
function frame(picture: SVGElement): HTMLElement {
  const element = html("div", { class: "frame" }, picture);
  requestAnimationFrame(() => {
    const target = picture.querySelector(".marked")?.getBoundingClientRect();
    const view = element.getBoundingClientRect();
    if (target) element.scrollBy(target.x - view.x - (view.width - target.width) / 2, 0);
  });
  return element;
}
