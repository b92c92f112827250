import type { FileSpec } from "../../project/source-spec.ts";
import { normalName, type Origin, PathNode, type Splitter } from "./path-node.ts";

/** Every path that a source table names, so that a reader can tell at each key whether it matters. */
export interface PathTree {
  readonly top: PathNode;
  readonly path: PathNode;
  readonly lineNumber: PathNode;
  readonly loadedAt: PathNode;
  readonly header: PathNode;
  readonly headerLine: PathNode;
  /** It never has a value: the row maker fills its column. */
  readonly problem: PathNode;
}

export function buildPathTree(spec: FileSpec): PathTree {
  const tree = {
    top: new PathNode(null, "$line"),
    path: new PathNode(null, "$path"),
    lineNumber: new PathNode(null, ""),
    loadedAt: new PathNode(null, ""),
    header: new PathNode(null, ""),
    headerLine: new PathNode(null, ""),
    problem: new PathNode(null, ""),
  };
  // A `*` also stands for the names beside it, and the first pass may not have met them all.
  addPaths(tree, spec);
  addPaths(tree, spec);
  return tree;
}

function addPaths(tree: PathTree, spec: FileSpec): void {
  const records = [tree.top, ...spec.records.flatMap((path) => nodesAt(tree.top, path))];
  for (const record of records) for (let node: PathNode | null = record; node; node = node.parent) node.encloses = true;
  for (const node of spec.errorReply.flatMap((path) => nodesAt(tree.top, path))) node.isReply = node.isWanted = true;
  for (const record of records) {
    record.columns = spec.columns.map(({ from }) => from.flatMap((path) => originsOf(tree, record, path)));
    for (const [path, patterns] of Object.entries(spec.patterns)) {
      for (const node of resolve(tree, record, path)) {
        node.splitters = patterns.map((pattern) => toSplitter(pattern, node));
        node.opens = true;
      }
    }
  }
}

function originsOf(tree: PathTree, record: PathNode, path: string): Origin[] {
  const isOuter = path.startsWith("/") && record !== tree.top;
  return resolve(tree, record, path).flatMap((node) => {
    node.isWanted = true;
    let scope = node.parent;
    while (scope && !scope.encloses) scope = scope.parent;
    // The value of another record path's wrapper is not this record's, which would wait for it to the end of the file.
    if (isOuter && !isWithin(record, scope)) return [];
    if (isOuter && !scope?.scoped.includes(node)) scope?.scoped.push(node);
    return { node, isOuter };
  });
}

function isWithin(node: PathNode | null, scope: PathNode | null): boolean {
  return node === scope || (node !== null && isWithin(node.parent, scope));
}

function resolve(tree: PathTree, record: PathNode, path: string): PathNode[] {
  if (path === "$line") return [tree.top];
  if (path === "$line_number") return [tree.lineNumber];
  if (path === "$loaded_at") return [tree.loadedAt];
  if (path === "$header") return [tree.header];
  if (path === "$header_line") return [tree.headerLine];
  if (path === "$problem") return [tree.problem];
  if (/^\$path(\.|$)/.test(path)) return nodesAt(tree.path, path.slice("$path".length));
  return nodesAt(path.startsWith("/") ? tree.top : record, path);
}

function nodesAt(start: PathNode, path: string): PathNode[] {
  const steps = path.replace(/^\//, "").split(/\.|(?=\[\d+\])/);
  return steps.filter(Boolean).reduce((nodes, step) => nodes.flatMap((node) => stepFrom(node, step)), [start]);
}

function stepFrom(node: PathNode, step: string): PathNode[] {
  const fresh = new PathNode(node, step);
  node.opens = true;
  if (step === "*") {
    node.any ??= fresh;
    return [node.any, ...node.named.values()];
  }
  if (step === "$key") {
    node.keyName ??= fresh;
    return [node.keyName];
  }
  if (step === "$position") {
    node.position ??= fresh;
    return [node.position];
  }
  if (!/^\[\d+\]$/.test(step)) return [keep(node.named, normalName(step), fresh)];
  node.items ??= new Map();
  return [keep(node.items, Number(step.slice(1, -1)), fresh)];
}

function keep<K>(nodes: Map<K, PathNode>, key: K, fresh: PathNode): PathNode {
  if (!nodes.has(key)) nodes.set(key, fresh);
  return nodes.get(key) ?? fresh;
}

/** Matches by number, since building the object of named groups takes longer than the match. */
function toSplitter(source: string, node: PathNode): Splitter {
  const targets: (PathNode | null)[] = [null];
  const numbered = source.replace(/\\.|\[(?:\\.|[^\]\\])*\]|\((?:\?<(\w+)>|(?!\?))/g, (token, name?: string) => {
    if (!token.startsWith("(")) return token;
    targets.push((name && node.named.get(normalName(name))) || null);
    return "(";
  });
  return { pattern: new RegExp(source.includes("\\k<") ? source : numbered, "s"), targets };
}
