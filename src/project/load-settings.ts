import { existsSync } from "node:fs";
import path from "node:path";
import { UsageError } from "../support/errors.ts";
import { namedEnvironment } from "./environment.ts";
import { loadTargets, type Targets } from "./load-targets.ts";
import { resolveLocation } from "./location.ts";
import { readYaml, type Yaml } from "./parse-yaml.ts";
import { type FolderTree, projectSchema } from "./project-schema.ts";
import type { Target } from "./target.ts";

/** The folder of synthetic data. It lies below seeds/ but holds no seeds. */
export const SAMPLE_FOLDER = "seeds/sample";

export interface WorkspaceOptions {
  /** By default, the nearest folder from the current one up that has a project.yml. */
  readonly projectDir?: string;
  readonly target?: string;
  readonly data?: string;
  /** The name of an environment. Without one, it is production. */
  readonly env?: string;
  readonly vars?: Readonly<Record<string, unknown>>;
}

export interface Settings {
  readonly root: string;
  readonly name: string;
  readonly target: Target;
  readonly targets: Targets;
  /** The data folder: an absolute path or a URL. */
  readonly dataLocation: string;
  /** The folders that hold data, and so no seeds, even if they lie below seeds/. */
  readonly dataFolders: readonly string[];
  /** Those of project.yml, with `givenVars` over them. */
  readonly vars: Readonly<Record<string, unknown>>;
  /** Those that `--vars` sets. */
  readonly givenVars: Readonly<Record<string, unknown>>;
  /** The variables whose new value is new input, not new logic. */
  readonly parameters: readonly string[];
  readonly folders: Yaml<{
    readonly models?: FolderTree | null;
    readonly seeds?: FolderTree | null;
    readonly vars?: Readonly<Record<string, unknown>> | null;
  }>;
}

/** Reads project.yml and profiles.yml. */
export function loadSettings(options: WorkspaceOptions = {}): Settings {
  const root = findRoot(options.projectDir);
  const project = readYaml(path.join(root, "project.yml"), projectSchema, "project.yml");
  const sample = path.join(root, SAMPLE_FOLDER);
  const ownData = resolveLocation(root, project.value.data ?? (existsSync(sample) ? sample : "data"));
  const givenData = options.data ?? process.env.HEADWAY_DATA;
  const dataLocation = givenData ? resolveLocation(".", givenData) : ownData;
  const targets = loadTargets(root, dataLocation);
  const target = targets.resolve(options.target ?? (process.env.HEADWAY_TARGET || targets.defaultName));
  return {
    root,
    name: project.value.name,
    target: options.env === undefined ? target : { ...target, environment: namedEnvironment(options.env) },
    targets,
    dataLocation,
    dataFolders: [sample, ownData, dataLocation],
    vars: { ...project.value.vars, ...options.vars },
    givenVars: options.vars ?? {},
    parameters: project.value.parameters ?? [],
    folders: project,
  };
}

function findRoot(projectDir: string | undefined): string {
  const start = path.resolve(projectDir ?? ".");
  for (let folder = start; ; folder = path.dirname(folder)) {
    if (existsSync(path.join(folder, "project.yml"))) return folder;
    if (projectDir !== undefined || folder === path.dirname(folder)) break;
  }
  throw new UsageError({
    message: `no project.yml in ${start}`,
    hint: "Name the project's folder with --project-dir, or make one with `headway init DIR`.",
  });
}
