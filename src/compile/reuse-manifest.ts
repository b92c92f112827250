import { readCached } from "../project/artifacts.ts";
import type { ProjectFiles } from "../project/project-files.ts";
import { hashBytes, hashOf } from "../support/hash.ts";
import { type DataTest, type Manifest, type ModelNode, type Node, ownedRelations } from "./manifest.ts";

/** Hashes of each model's file, and of all else that a manifest is compiled from. */
export interface CompileInputs {
  readonly models: Readonly<Record<string, string>>;
  readonly rest: string;
}

/** What the stored manifest spares a compile, after only the SQL of some models was edited. */
export interface Reuse {
  /** The others, by id, with the tests that are declared on them. */
  readonly models: ReadonlyMap<string, { readonly node: ModelNode; readonly tests: readonly DataTest[] }>;
  /** The project's files, without the YAML that is about those alone. */
  readonly files: ProjectFiles;
  /** Which tests there are, and what they read, depends on the enabled nodes and on where those land. */
  fits(nodes: readonly Node[]): boolean;
}

/** `keyOf` stands for the settings and the files that it is given. */
export function compileInputs(files: ProjectFiles, keyOf: (files: ProjectFiles) => string): CompileInputs {
  const isModel = (file: string): boolean => /^models\/.*\.sql$/i.test(file);
  const models = [...files].flatMap(([file, bytes]) => (isModel(file) ? [[file, hashBytes(bytes)] as const] : []));
  const others = new Map([...files].filter(([file]) => !isModel(file)));
  return {
    models: Object.fromEntries(models),
    rest: hashOf(
      keyOf(others),
      models.map(([file]) => file),
    ),
  };
}

export function reuseFor(root: string, files: ProjectFiles, inputs: CompileInputs): Reuse | undefined {
  const last = readCached<Manifest & { inputs?: CompileInputs }>(root, "manifest.json");
  if (last?.inputs?.rest !== inputs.rest) return undefined;
  const all = last.nodes.filter((node) => node.kind === "model");
  // One that names a table without `ref` was changed by linking.
  const isReusable = ({ bareParents, place }: ModelNode): boolean =>
    !bareParents && last.inputs?.models[place.file] === inputs.models[place.file];
  const models = new Map(all.filter(isReusable).map((node) => [node.id, { node, tests: [] as DataTest[] }]));
  for (const test of last.tests) models.get(test.subject ?? "")?.tests.push(test);

  // A disabled model is not in the manifest, so its YAML may be anywhere.
  const hasDisabled = all.length < Object.keys(inputs.models).length;
  const spared = new Set(hasDisabled ? [] : all.map(({ describedIn }) => describedIn));
  for (const { id, describedIn } of all) if (!models.has(id)) spared.delete(describedIn);
  const hasOnlyModels = (bytes: Buffer): boolean =>
    !/\0|\b(vars|seeds|sources|analyses|unit_tests)["']?\s*:/.test(bytes.toString("latin1"));
  return {
    models,
    files: new Map([...files].filter(([file, bytes]) => !spared.has(file) || !hasOnlyModels(bytes))),
    fits: (nodes) => placesOf(nodes) === placesOf(last.nodes),
  };
}

function placesOf(nodes: readonly Node[]): string {
  return nodes
    .map((node) => JSON.stringify([node.id, ownedRelations(node)]))
    .sort()
    .join();
}
