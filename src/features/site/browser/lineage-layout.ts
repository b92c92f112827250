import { Graph, layout } from "@dagrejs/dagre";
import type { SiteNode } from "../site-data.ts";

export const BOX = { height: 28, padding: 20, font: "12px" };

interface Point {
  readonly x: number;
  readonly y: number;
}

/** `x` and `y` are its centre. */
export interface Box extends Point {
  readonly node: SiteNode;
  readonly width: number;
}

interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly Box[];
  readonly edges: readonly { readonly from: string; readonly to: string; readonly path: string }[];
}

/** Groups of nodes that no edge joins. Laid out together, they would interleave. Lone nodes share one group. */
export function connectedGroups(nodes: readonly SiteNode[]): SiteNode[][] {
  let groups: SiteNode[][] = [];
  for (const node of nodes) {
    const joined = groups.filter((group) => group.some(({ id }) => node.parents.includes(id)));
    groups = [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), node]];
  }
  const lone = groups.filter((group) => group.length === 1).flat();
  const linked = groups.filter((group) => group.length > 1).sort((a, b) => areasOf(a).localeCompare(areasOf(b)));
  return lone.length > 0 ? [...linked, lone] : linked;
}

export function areasOf(group: readonly SiteNode[]): string {
  return [...new Set(group.flatMap(({ areas }) => areas))].sort().join(", ");
}

/** Places `nodes` from sources on the left to marts on the right. */
export function lineageLayout(nodes: readonly SiteNode[]): Layout {
  const graph = new Graph().setGraph({ rankdir: "LR", nodesep: 10, edgesep: 6, ranksep: 40, marginx: 2, marginy: 4 });
  const pen = document.createElement("canvas").getContext("2d");
  if (pen) pen.font = `${BOX.font} ${getComputedStyle(document.body).fontFamily}`;
  for (const { id, name } of nodes) {
    graph.setNode(id, { width: (pen?.measureText(name).width ?? name.length * 7) + BOX.padding, height: BOX.height });
  }
  const links = nodes.flatMap(({ id, parents }) =>
    parents.filter((one) => graph.hasNode(one)).map((from) => ({ from, to: id })),
  );
  for (const { from, to } of links) graph.setEdge(from, to, {});
  layout(graph);

  const boxes: Box[] = nodes.map((node) => ({ ...graph.node(node.id), node }));
  // An edge runs level across each column that it passes, and bends only in the gaps between columns.
  const halfWidth = (x: number): number =>
    Math.max(0, ...boxes.filter((box) => box.x === x).map(({ width }) => width / 2));
  const edges = links.map(({ from, to }) => {
    const [start, end]: [Box, Box] = [graph.node(from), graph.node(to)];
    const passed = graph
      .edge(from, to)
      .points.slice(1, -1)
      .filter(({ x }: Point) => halfWidth(x) > 0);
    let previous: Point = start;
    const steps = [...passed, end].map((point: Point) => {
      const [left, right] = [previous.x + halfWidth(previous.x), point.x - halfWidth(point.x)];
      const bend = `H${left}C${(left + right) / 2} ${previous.y} ${(left + right) / 2} ${point.y} ${right} ${point.y}`;
      previous = point;
      return bend;
    });
    return { from, to, path: `M${start.x + start.width / 2} ${start.y}${steps.join("")}H${end.x - end.width / 2}` };
  });
  const { width, height } = graph.graph();
  return { width, height, boxes, edges };
}
