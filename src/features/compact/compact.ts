import { openWorkspace, type WorkspaceOptions } from "../../compile/workspace.ts";
import { type DataFile, type DataFolder, isBelow } from "../../files/folders/data-folder.ts";
import { openFolder } from "../../files/folders/open-folder.ts";
import { type Day, dayOf, dayOfPack, type Pack, packsBeside } from "../../files/packs/pack-names.ts";
import { isClutter } from "../../files/unpack/file-kinds.ts";
import { matchFiles } from "../../files/unpack/match-files.ts";
import { daysAfter } from "../../run/materialize/retention.ts";
import { isFileSource } from "../../run/source-folders.ts";
import { messageOf, type Problem } from "../../support/errors.ts";
import { packDay } from "./pack-day.ts";
import { removeFiles } from "./remove-files.ts";
import { firstUnloaded } from "./unloaded-files.ts";

/** A folder of the data folder whose files lie in a folder for each day. */
export interface DatedFolder {
  readonly folder: string;
  /** In days. It holds for the days directly in this folder. */
  readonly retain?: number;
}

export interface CompactOptions {
  readonly folders: readonly DatedFolder[];
  readonly dryRun?: boolean;
  /** The paths of files that stay loose. */
  readonly except?: readonly string[];
  readonly signal: AbortSignal;
  onDay(outcome: DayOutcome): void;
  warn(problem: Problem): void;
}

export interface DayOutcome {
  readonly action: "pack" | "delete";
  readonly folder: string;
  readonly date: string;
  readonly files: number;
  readonly bytes: number;
  /** The size of the new packs. */
  readonly packedBytes?: number;
}

interface DayFiles {
  readonly day: Day;
  readonly loose: DataFile[];
  readonly packs: Pack[];
}

/** Deletes the days that are past their time, and packs the other finished ones. False if one failed; the rest go on. */
export async function compact(workspaceOptions: WorkspaceOptions, options: CompactOptions): Promise<boolean> {
  const { dryRun, signal, onDay, warn } = options;
  const workspace = await openWorkspace(workspaceOptions);
  const archived = workspace.manifest.nodes.filter(isFileSource).filter(({ files }) => files.archive !== undefined);
  // An archive takes its files away, and gives another meaning to a path that comes twice. They wait for it as they are.
  const { wantsFile: isArchived } = matchFiles(archived.flatMap(({ files }) => files.files));
  const except = new Set(options.except);
  const data = await openFolder(workspace.dataLocation);
  let isWell = true;
  const attempt = (what: string, work: () => Promise<void>): Promise<void> =>
    work().catch((error: unknown) => {
      signal.throwIfAborted();
      isWell = false;
      warn({ message: `could not ${what}: ${messageOf(error)}` });
    });
  const outcome = ({ folder, date }: Day, files: readonly DataFile[]): Omit<DayOutcome, "action"> => ({
    folder,
    date,
    files: files.length,
    bytes: files.reduce((sum, { size }) => sum + size, 0),
  });

  /** Takes the days that it deletes out of `days`. */
  const expire = async (days: Set<DayFiles>, folder: string, retain: number): Promise<void> => {
    const old = [...days].filter(({ day }) => day.folder === folder && day.date < daysAgo(retain));
    if (!old.length) return;
    const unloadedOf = await firstUnloaded(workspace, data, folder, signal);
    for (const each of old) {
      const { day, loose, packs } = each;
      const unloaded = await unloadedOf(loose, packs);
      if (unloaded) {
        const message = `${day.date} in ${folder} is not deleted, since the warehouse has not loaded ${unloaded}`;
        warn({ message, hint: "Load it with `headway run`, or remove it yourself." });
        continue;
      }
      // The oldest first, so that a kill never uncovers an earlier version of a file.
      const steps = [...packs.map(({ file }) => [file]), loose];
      if (!dryRun) for (const files of steps) await removeFiles(data, files, folder, signal);
      days.delete(each);
      onDay({ action: "delete", ...outcome(day, steps.flat()) });
    }
  };

  const seen = new Set<string>();
  try {
    // Inner folders first, so that their `retain` holds.
    for (const { folder, retain } of options.folders.toSorted((a, b) => b.folder.length - a.folder.length)) {
      const days = new Set((await finishedDays(data, folder, isArchived)).filter(({ day }) => !seen.has(day.key)));
      for (const { day } of days) seen.add(day.key);
      if (retain) await attempt(`delete the old days of ${folder}`, () => expire(days, folder, retain));
      for (const { day, loose } of days) {
        const files = loose.filter(({ path }) => !except.has(path));
        if (!files.length) continue;
        await attempt(`pack ${day.date} in ${day.folder}`, async () => {
          const packedBytes = dryRun ? undefined : await packDay(data, day, files, signal);
          onDay({ action: "pack", ...outcome(day, files), packedBytes });
        });
      }
    }
    return isWell;
  } finally {
    await data.close();
  }
}

/** The oldest first. */
async function finishedDays(
  data: DataFolder,
  folder: string,
  isArchived: (path: string) => boolean,
): Promise<DayFiles[]> {
  const days = new Map<string, DayFiles>();
  const of = (day: Day): DayFiles =>
    days.get(day.key) ?? (days.set(day.key, { day, loose: [], packs: [] }).get(day.key) as DayFiles);
  const listed = await data.list(folder);
  for (const file of listed) {
    const day = isClutter(file.path) || dayOfPack(file.path) ? undefined : dayOf(file.path);
    if (day && !isArchived(file.path)) of(day).loose.push(file);
  }
  for (const pack of await packsBeside(data, [], listed)) of(pack.day).packs.push(pack);
  return [...days.values()]
    .filter(({ day }) => isBelow(day.folder, folder) && day.date < daysAgo(0))
    .sort((a, b) => (a.day.key < b.day.key ? -1 : 1));
}

/** In UTC, as the collectors' folders are named. */
function daysAgo(days: number): string {
  return daysAfter(new Date().toISOString(), -days);
}
