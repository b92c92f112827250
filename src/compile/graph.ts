import { UsageError } from "../support/errors.ts";
import type { Manifest, Node } from "./manifest.ts";
import { isInlined, isMaterialized } from "./manifest.ts";

export interface Graph {
  node(id: string): Node;
  parents(id: string): readonly string[];
  children(id: string): readonly string[];
}

const graphs = new WeakMap<Manifest, Graph>();

export function graphOf(manifest: Manifest): Graph {
  const known = graphs.get(manifest);
  if (known) return known;
  const nodes = new Map(manifest.nodes.map((node) => [node.id, node]));
  const children = new Map(manifest.nodes.map(({ id }) => [id, [] as string[]]));
  for (const { id, parents } of manifest.nodes) for (const parent of parents) children.get(parent)?.push(id);
  const graph: Graph = {
    node: (id) => nodes.get(id) as Node,
    parents: (id) => nodes.get(id)?.parents ?? [],
    children: (id) => children.get(id) ?? [],
  };
  graphs.set(manifest, graph);
  return graph;
}

/** The starting ids and all that `next` leads to within `depth` steps. */
export function reach(
  start: Iterable<string>,
  next: (id: string) => readonly string[],
  depth = Number.POSITIVE_INFINITY,
): Set<string> {
  const reached = new Set(start);
  let edge = [...reached];
  for (let step = 0; step < depth && edge.length; step++) {
    edge = [...new Set(edge.flatMap((id) => next(id)))].filter((id) => !reached.has(id));
    for (const id of edge) reached.add(id);
  }
  return reached;
}

/** Orders nodes so that parents come first. A cycle is reported as its path. */
export function parentsFirst(nodes: readonly Node[]): Node[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const ordered = new Set<Node>();
  for (const start of nodes) {
    // An explicit path, since a chain of models can be deeper than the call stack.
    const path = ordered.has(start) ? [] : [start];
    for (let node = path.at(-1); node; node = path.at(-1)) {
      const parent = node.parents.map((id) => byId.get(id)).find((found) => found && !ordered.has(found));
      if (!parent) ordered.add(path.pop() as Node);
      else if (!path.includes(parent)) path.push(parent);
      else {
        const cycle = [...path.slice(path.indexOf(parent)), parent].map(({ id }) => id).join(" → ");
        const hint = parent === node ? "A model reads its own table as {{this}}." : undefined;
        throw new UsageError({ place: parent.place, message: `models read each other in a cycle: ${cycle}`, hint });
      }
    }
  }
  return [...ordered];
}

/** The parents that are tables or views, looking through inlined ones. */
export function storedParents(manifest: Manifest, node: Pick<Node, "parents">): string[] {
  const graph = graphOf(manifest);
  const inlined = (id: string): boolean => isInlined(graph.node(id));
  return [...reach(node.parents, (id) => (inlined(id) ? graph.parents(id) : []))].filter((id) => !inlined(id));
}

/** Whether a test reads a node, or a view that shows its rows. */
export function isTestedThroughViews(manifest: Manifest, id: string): boolean {
  const graph = graphOf(manifest);
  const showsRows = (node: Node): boolean => isInlined(node) || isMaterialized(node, "view");
  const showing = reach([id], (parent) => graph.children(parent).filter((child) => showsRows(graph.node(child))));
  return manifest.tests.some(({ parents }) => parents.some((parent) => showing.has(parent)));
}
