import { Graph, layout } from "@dagrejs/dagre";
import type { SiteNode } from "../site-data.ts";
import { button, html, svg } from "./dom.ts";
import { healthOf, layerOf } from "./node-badges.ts";
import { relatives } from "./relatives.ts";
import { hrefOf } from "./routes.ts";

const BOX = { height: 28, padding: 26, font: "12px" };
/** Past this, laying out takes seconds and the picture says nothing. */
const MOST_NODES = 300;
/** A graph shrinks to fit its frame, but only while its names can be read. */
const LEAST_FIT = 0.7;

interface Point {
  readonly x: number;
  readonly y: number;
}

/** Draws `nodes` from sources on the left to marts on the right, with `marked` standing out. */
export function lineageGraph(nodes: readonly SiteNode[], marked: readonly SiteNode[]): HTMLElement {
  if (nodes.length > MOST_NODES) {
    return html("p", { class: "empty" }, `${nodes.length} nodes are too many to draw. Search, or choose an area.`);
  }
  const graph = laidOut(nodes);
  const edges = graph.edges().map((edge) => ({ ...edge, path: svg("path", { d: curve(graph.edge(edge).points) }) }));
  const boxes = nodes.map((node) => ({ node, link: box(node, graph.node(node.id), marked.includes(node)) }));

  const trace = (node?: SiteNode): void => {
    const related = node && relatives(nodes, [node]);
    const isFaded = (...ids: string[]): boolean => related !== undefined && !ids.every((id) => related.has(id));
    for (const { node, link } of boxes) link.classList.toggle("faded", isFaded(node.id));
    for (const { v, w, path } of edges) path.classList.toggle("faded", isFaded(v, w));
  };
  for (const { node, link } of boxes) {
    for (const event of ["mouseenter", "focus"]) link.addEventListener(event, () => trace(node));
    for (const event of ["mouseleave", "blur"]) link.addEventListener(event, () => trace());
  }

  const { width, height } = graph.graph();
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}` },
    edges.map(({ path }) => path),
    boxes.map(({ link }) => link),
  );
  picture.style.width = `clamp(${width * LEAST_FIT}px, 100%, ${width}px)`;
  const zoom = (factor: number) => (): void => {
    picture.style.width = `${picture.getBoundingClientRect().width * factor}px`;
  };
  const frame = html("div", { class: "frame" }, picture);
  requestAnimationFrame(() => centre(frame));
  const key = ["source", "seed", "model", "mart"].map((layer) => html("span", { class: `key ${layer}` }, layer));
  const controls = [
    button("−", zoom(0.8), { "aria-label": "Zoom out" }),
    button("+", zoom(1.25), { "aria-label": "Zoom in" }),
  ];
  return html("div", { class: "card lineage" }, html("div", { class: "tools" }, key, controls), frame);
}

function laidOut(nodes: readonly SiteNode[]): Graph {
  const graph = new Graph().setGraph({ rankdir: "LR", nodesep: 10, edgesep: 6, ranksep: 36, marginx: 12, marginy: 12 });
  const pen = document.createElement("canvas").getContext("2d");
  if (pen) pen.font = `${BOX.font} ${getComputedStyle(document.body).fontFamily}`;
  for (const { id, name } of nodes) {
    graph.setNode(id, { width: (pen?.measureText(name).width ?? name.length * 7) + BOX.padding, height: BOX.height });
  }
  for (const { id, parents } of nodes)
    for (const parent of parents) if (graph.hasNode(parent)) graph.setEdge(parent, id, {});
  layout(graph);
  return graph;
}

function box(node: SiteNode, { x, y, width }: Point & { readonly width: number }, isMarked: boolean): SVGElement {
  const classes = ["node", layerOf(node), healthOf(node), isMarked ? "marked" : ""];
  return svg(
    "a",
    { href: hrefOf("models", node.id), class: classes.join(" ") },
    svg("title", {}, node.description ?? node.name),
    svg("rect", { x: x - width / 2, y: y - BOX.height / 2, width, height: BOX.height, rx: 6 }),
    svg("text", { x, y, "font-size": BOX.font }, node.name),
  );
}

/** A smooth line that leaves and reaches each point level. */
function curve(points: readonly Point[]): string {
  const steps = points.map(({ x, y }, i) => {
    const previous = points[i - 1];
    const middle = previous && (previous.x + x) / 2;
    return previous ? `C${middle} ${previous.y} ${middle} ${y} ${x} ${y}` : `M${x} ${y}`;
  });
  return steps.join("");
}

/** Scrolls the frame, not the page, to the first marked node. */
function centre(frame: HTMLElement): void {
  const target = frame.querySelector(".marked")?.getBoundingClientRect();
  const view = frame.getBoundingClientRect();
  if (target) frame.scrollBy(target.x - view.x - (view.width - target.width) / 2, target.y - view.y - view.height / 2);
}
