import { createHash } from "node:crypto";
import { DIALECTS } from "../engines/dialects.ts";
import { warmUp } from "../engines/open.ts";
import { readCached } from "../project/artifacts.ts";
import { loadSettings, type Settings, type WorkspaceOptions } from "../project/load-settings.ts";
import { type ProjectFiles, readProjectFiles } from "../project/project-files.ts";
import { BUILD } from "../support/build.ts";
import type { Place } from "../support/errors.ts";
import { writeCompiled } from "./compiled-files.ts";
import { environmentVariablesKey } from "./environment-variables.ts";
import type { Analysis, Manifest } from "./manifest.ts";
import { compileInputs, reuseFor } from "./reuse-manifest.ts";

export type { WorkspaceOptions };

/** A compiled project, aimed at one target and one data folder. */
export interface Workspace extends Settings {
  readonly manifest: Manifest;
  /** A hash of all that the manifest was compiled from. */
  readonly manifestKey: string;
}

/** What this process compiled last. After its first compile, it remembers more than the stored manifest does. */
let last: { readonly root: string; readonly key: string; readonly manifest: Manifest } | undefined;

/** Loads and compiles a project. If no file has changed, the last manifest serves and the compiler is never loaded. */
export async function openWorkspace(
  options: WorkspaceOptions & { readonly recompile?: boolean; readonly forRun?: boolean } = {},
): Promise<Workspace> {
  const settings = loadSettings(options);
  if (options.forRun) await warmUp(settings.target);
  const files = readProjectFiles(settings);
  const key = inputKey(settings, files);
  const cached = options.recompile ? undefined : earlierManifest(settings.root, key);
  if (cached) return { ...settings, manifest: cached, manifestKey: key };

  const { compileProject } = await import("./compile-project.ts");
  const { optimizingLate } = await import("../support/optimize-late.ts");
  const inputs = compileInputs(files, (others) => inputKey(settings, others) + environmentVariablesKey(files));
  const reuse = options.recompile || last ? undefined : reuseFor(settings.root, files, inputs);
  const manifest = await optimizingLate(() => compileProject(settings, files, reuse));
  last = { root: settings.root, key, manifest };
  const stored = { ...manifest, inputs };
  writeCompiled(settings.root, key, stored, DIALECTS[settings.target.type]);
  return { ...settings, manifest, manifestKey: key };
}

function earlierManifest(root: string, key: string): Manifest | undefined {
  if (last?.root !== root) return readCached<Manifest>(root, "manifest.json", key);
  return last.key === key ? last.manifest : undefined;
}

/** Gives a function that compiles loose SQL with the project's refs, vars and macros. */
export async function sqlCompiler(settings: Settings): Promise<(text: string, place: Place) => Analysis> {
  const { queryCompiler } = await import("./compile-project.ts");
  return queryCompiler(settings, readProjectFiles(settings));
}

function inputKey({ root, target, givenVars }: Settings, files: ProjectFiles): string {
  const hash = createHash("sha256").update(
    JSON.stringify([BUILD.id, root, target.name, target.type, givenVars, environmentVariablesKey(files)]),
  );
  for (const [file, bytes] of files) hash.update(`${file}\0${bytes.length}\0`).update(bytes);
  return hash.digest("hex");
}
