import path from "node:path";
import { watch as watchFiles } from "chokidar";
import { openWorkspace, type Workspace, type WorkspaceOptions } from "../../compile/workspace.ts";
import { loadSettings, type Settings } from "../../project/load-settings.ts";
import { isUrl } from "../../project/location.ts";
import { isLitter, PROJECT_FOLDERS } from "../../project/project-files.ts";
import type { RunResult } from "../../run/events.ts";
import { type RunOptions, run } from "../../run/run.ts";
import { UsageError } from "../../support/errors.ts";
import { trigger } from "./trigger.ts";

/** How long things must be quiet before a run, in milliseconds. A data file may still be on its way. */
const QUIET = { project: 20, data: 300 };
/** When to look again where no event will come: at an object store, and after losing the database. */
const LOOK_AGAIN = 5000;

export interface WatchOptions {
  /** Ends the watch, and cancels a run that is under way. */
  readonly signal: AbortSignal;
  readonly runOptions?: RunOptions;
  /** Awaited, with the warehouse closed. `used` are the options of that run: a full refresh ends with its first success. */
  onRun(result: RunResult, workspace: Workspace, used: RunOptions): unknown;
  /** Awaited. The project is broken or the run could not start; the watch goes on. */
  onError(error: unknown): unknown;
}

/** Runs now, and again whenever a project file or a data file changes. It holds no database while it waits. */
export async function watch(
  options: WorkspaceOptions,
  { signal, runOptions, onRun, onError }: WatchOptions,
): Promise<void> {
  let settings = loadSettings(options);
  const due = trigger(signal);
  const notice = (file: string): void => {
    const kind = kindOf(file, settings);
    if (kind === "project" || kind === "data") due.after(QUIET[kind]);
  };
  const watcher = watchFiles(places(settings), { ignoreInitial: true, ignored: (file) => !kindOf(file, settings) })
    .on("all", (_event, file) => notice(path.resolve(file)))
    // Chokidar drops a change that closely follows another, such as the write after an editor empties the file.
    .on("raw", (_event, name, details) => {
      const { watchedPath } = details as { watchedPath?: string };
      if (watchedPath && name) notice(path.basename(watchedPath) === name ? watchedPath : path.join(watchedPath, name));
    })
    .on("error", (error) => void onError(error));
  await new Promise<void>((resolve) => watcher.once("ready", resolve));

  let { fullRefresh } = runOptions ?? {};
  // The first pass compiles even if it need not, so that the first save finds the compiler warm.
  let recompile = true;
  try {
    do {
      try {
        const workspace = await openWorkspace({ ...options, recompile, forRun: true });
        const isElsewhere = workspace.dataLocation !== settings.dataLocation;
        [settings, recompile] = [workspace, false];
        if (isElsewhere) watcher.add(places(settings));
        const used = { ...runOptions, fullRefresh, signal };
        const result = await run(workspace, used);
        if (result.ok) fullRefresh = false;
        if (result.problems.length) due.by(LOOK_AGAIN);
        await onRun(result, workspace, used);
      } catch (error) {
        if (signal.aborted) return;
        if (!(error instanceof UsageError)) due.by(LOOK_AGAIN);
        await onError(error);
      }
      if (isUrl(settings.dataLocation)) due.by(LOOK_AGAIN);
    } while (await due.next());
  } finally {
    due.clear();
    await watcher.close();
  }
}

function places({ root, dataLocation }: Settings): string[] {
  return isUrl(dataLocation) ? [root] : [root, dataLocation];
}

/** `above`: a folder on the way to one that matters, which may not exist yet. */
function kindOf(
  file: string,
  { root, dataLocation, dataFolders, target }: Settings,
): "project" | "data" | "above" | undefined {
  const isIn = (folder: string): boolean => file === folder || file.startsWith(folder + path.sep);
  const watched = [...PROJECT_FOLDERS, "project.yml", "profiles.yml"].map((name) => path.join(root, name));
  if ([...watched, dataLocation].some((place) => place.startsWith(file + path.sep)) && file !== dataLocation)
    return "above";
  const isOutput = isIn(path.join(root, "target")) || ("path" in target && file.startsWith(target.path));
  if (isOutput || (isLitter(path.basename(file)) && file !== dataLocation)) return undefined;
  if (isIn(dataLocation)) return "data";
  return watched.some(isIn) && !dataFolders.some(isIn) ? "project" : undefined;
}
