import path from "node:path";
import { collecting, type Problem } from "../support/errors.ts";
import { hashBytes } from "../support/hash.ts";
import { rememberedByFile } from "../support/remembered-by-file.ts";
import { parseYaml, within, type Yaml } from "./parse-yaml.ts";
import { type ProjectFiles, STRAY_FILES } from "./project-files.ts";
import {
  type AnalysisProperties,
  type ModelProperties,
  type Properties,
  propertiesSchema,
  type SourceProperties,
  type UnitTestProperties,
} from "./properties-schema.ts";
import { decodeProjectFile } from "./read-text.ts";

export interface SqlFile {
  /** The file's name without its ending. */
  readonly name: string;
  readonly file: string;
  readonly text: string;
}

export interface SeedFile {
  readonly name: string;
  readonly file: string;
  readonly hash: string;
}

/** What the project's files say, each checked alone. */
export interface Project {
  readonly models: readonly SqlFile[];
  readonly macros: readonly SqlFile[];
  readonly sqlTests: readonly SqlFile[];
  readonly analyses: readonly SqlFile[];
  readonly protos: readonly SqlFile[];
  readonly seeds: readonly SeedFile[];
  readonly vars: Readonly<Record<string, unknown>>;
  readonly modelProperties: readonly Yaml<ModelProperties>[];
  readonly seedProperties: readonly Yaml<ModelProperties>[];
  readonly analysisProperties: readonly Yaml<AnalysisProperties>[];
  readonly sources: readonly Yaml<SourceProperties>[];
  readonly unitTests: readonly Yaml<UnitTestProperties>[];
  readonly strayFiles: readonly Problem[];
}

export function loadProject(files: ProjectFiles, problems: Problem[]): Project {
  const below = (folder: RegExp, ending: RegExp): [string, Buffer][] =>
    [...files].filter(([file]) => folder.test(file) && ending.test(file));
  const sql = (folder: RegExp, ending = /\.sql$/i): SqlFile[] =>
    below(folder, ending).map(([file, bytes]) => ({
      name: path.parse(file).name,
      file,
      text: collecting(problems, () => decodeProjectFile(bytes, file)) ?? "",
    }));
  const documents = below(/^(models|seeds|analyses|tests)\//, /\.ya?ml$/i).flatMap(
    ([file, bytes]) => collecting(problems, () => parseProperties(bytes, file)) ?? [],
  );
  const entries = <T>(key: keyof Properties, list: (all: Properties) => readonly T[] | null | undefined): Yaml<T>[] =>
    documents.flatMap((document) => (list(document.value) ?? []).map((entry, i) => within(document, [key, i], entry)));

  return {
    models: sql(/^models\//),
    macros: sql(/^macros\//),
    sqlTests: sql(/^tests\/data\//),
    analyses: sql(/^analyses\//),
    protos: sql(/^/, /\.proto$/i),
    seeds: below(/^seeds\//, /\.(csv|tsv|xlsx)$/i).map(([file, bytes]) => ({
      name: path.parse(file).name,
      file,
      hash: hashBytes(bytes),
    })),
    vars: mergeVars(documents, problems),
    modelProperties: entries("models", (all) => all.models),
    seedProperties: entries("seeds", (all) => all.seeds),
    analysisProperties: entries("analyses", (all) => all.analyses),
    sources: entries("sources", (all) => all.sources),
    unitTests: entries("unit_tests", (all) => all.unit_tests),
    strayFiles: [...files.keys()].flatMap((file) => {
      const [, hint] = STRAY_FILES.find(([stray]) => stray.test(file)) ?? [];
      return hint ? [{ place: { file }, message: "Headway does not run this file", hint }] : [];
    }),
  };
}

const parseProperties = rememberedByFile<Buffer, Yaml<Properties>>(
  (bytes, file) => parseYaml(decodeProjectFile(bytes, file), file, propertiesSchema),
  (a, b) => a.equals(b),
);

function mergeVars(documents: readonly Yaml<Properties>[], problems: Problem[]): Record<string, unknown> {
  const vars: Record<string, unknown> = {};
  const files = new Map<string, string>();
  for (const { value, placeOf } of documents) {
    for (const [name, setting] of Object.entries(value.vars ?? {})) {
      const place = placeOf(["vars", name]);
      if (files.has(name)) problems.push({ place, message: `the var "${name}" is also set in ${files.get(name)}` });
      files.set(name, place.file);
      vars[name] = setting;
    }
  }
  return vars;
}
