import { didYouMean } from "../support/did-you-mean.ts";
import { UsageError } from "../support/errors.ts";
import { graphOf, reach } from "./graph.ts";
import type { DataTest, Manifest, Node, UnitTest } from "./manifest.ts";

/** Each entry may hold several selectors, with spaces between them. */
export interface Selection {
  readonly select?: readonly string[];
  readonly exclude?: readonly string[];
}

/** What a selector can name: a node, or a test (whose key starts with `test:`). */
interface Candidate {
  readonly key: string;
  readonly name?: string;
  readonly source?: string;
  readonly file: string;
  readonly tags: readonly string[];
}

export function selectNodes(manifest: Manifest, selection: Selection): Node[] {
  const { chosen, excluded } = resolve(manifest, selection);
  return manifest.nodes.filter(({ id }) => (chosen?.has(id) ?? true) && !excluded.has(id));
}

/**
 * The tests that are named, or that read a selected node or one of `alsoRead`.
 * Excluding a node leaves out the tests that are declared on it.
 */
export function selectTests(
  manifest: Manifest,
  selection: Selection,
  alsoRead: ReadonlySet<string> = new Set(),
): { data: DataTest[]; unit: UnitTest[] } {
  const { chosen, excluded } = resolve(manifest, selection);
  const isRead = (id: string): boolean => alsoRead.has(id) || ((chosen?.has(id) ?? true) && !excluded.has(id));
  const takes = (id: string, parents: readonly string[], subject: string | undefined): boolean => {
    if (excluded.has(`test:${id}`) || (subject && excluded.has(subject) && !alsoRead.has(subject))) return false;
    return parents.some(isRead) || (chosen?.has(`test:${id}`) ?? parents.length === 0);
  };
  return {
    data: manifest.tests.filter(({ id, parents, subject }) => takes(id, parents, subject)),
    unit: manifest.unitTests.filter(({ id, model }) => takes(id, [model], model)),
  };
}

function resolve(
  manifest: Manifest,
  { select = [], exclude = [] }: Selection,
): { chosen?: Set<string>; excluded: Set<string> } {
  const union = (entries: readonly string[]): Set<string> =>
    new Set(
      entries.flatMap((entry) => entry.trim().split(/\s+/)).flatMap((selector) => intersection(manifest, selector)),
    );
  return { chosen: select.length ? union(select) : undefined, excluded: union(exclude) };
}

function intersection(manifest: Manifest, selector: string): string[] {
  const [first = [], ...others] = selector.split(",").map((term) => withRelatives(manifest, term));
  const keys = [...first].filter((key) => others.every((other) => other.has(key)));
  if (keys.length) return keys;
  throw new UsageError({
    message: `the selector "${selector}" names nothing`,
    hint: "A comma means both; a space means either.",
  });
}

function withRelatives(manifest: Manifest, term: string): Set<string> {
  const [, at, up, pattern = "", down] = /^(?:(@)|(\d*)\+)?(.*?)(?:\+(\d*))?$/.exec(term) ?? [];
  const graph = graphOf(manifest);
  const named = matching(manifest, pattern);
  if (at) return reach(reach(named, graph.children), graph.parents);
  const depth = (digits: string | undefined): number =>
    digits === "" ? Number.POSITIVE_INFINITY : Number(digits ?? 0);
  return new Set([...reach(named, graph.parents, depth(up)), ...reach(named, graph.children, depth(down))]);
}

function matching(manifest: Manifest, term: string): string[] {
  const [, method = /\/|\.(sql|csv|ya?ml)$/.test(term) ? "path" : "name", value = ""] =
    /^(?:(\w+):)?(.*)$/.exec(term.normalize("NFC")) ?? [];
  const values = METHODS.get(method);
  if (!values)
    throw new UsageError({
      message: `unknown selector method "${method}:"`,
      hint: "There are tag:, path: and source:.",
    });
  const pattern = globPattern(method === "path" ? value.replace(/^\.\/|\/$/g, "") : value);
  const all = candidates(manifest);
  const found = all.filter((candidate) => values(candidate).some((text) => pattern.test(text)));
  if (found.length) return found.map(({ key }) => key);
  throw new UsageError({
    message: `the selector "${term}" names nothing`,
    hint: didYouMean(value, all.flatMap(values)),
  });
}

/** For each method, the texts by which it finds a candidate. */
const METHODS = new Map<string, (candidate: Candidate) => readonly string[]>([
  ["name", ({ name }) => (name ? [name] : [])],
  ["tag", ({ tags }) => tags],
  ["source", ({ source }) => (source ? [source, source.split(".")[0] as string] : [])],
  [
    "path",
    ({ file }) => [...file.split("/").map((_, i, steps) => steps.slice(0, i + 1).join("/")), file.replace(/.*\//, "")],
  ],
]);

function candidates({ nodes, tests, unitTests }: Manifest): Candidate[] {
  return [
    ...nodes.map((node) => ({
      key: node.id,
      file: node.place.file,
      tags: node.tags,
      ...(node.kind === "source" ? { source: `${node.area}.${node.name}` } : { name: node.name }),
    })),
    ...[...tests, ...unitTests].map((test) => ({
      key: `test:${test.id}`,
      name: test.id,
      file: test.place.file,
      tags: "tags" in test ? test.tags : [],
    })),
  ];
}

function globPattern(glob: string): RegExp {
  const escaped = glob.replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\*+\/?/g, (stars) => (stars === "*/" ? ".*/" : ".*")).replaceAll("?", ".")}$`);
}
