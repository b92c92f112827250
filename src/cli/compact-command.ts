import { existsSync } from "node:fs";
import { isSample } from "../features/collect/check-collectors.ts";
import { folder as folderSchema } from "../features/collect/collector-fields.ts";
import { compact, type DatedFolder, type DayOutcome } from "../features/compact/compact.ts";
import { isBelow } from "../files/folders/data-folder.ts";
import { openFolder } from "../files/folders/open-folder.ts";
import { loadSettings, type Settings } from "../project/load-settings.ts";
import { isUrl } from "../project/location.ts";
import { UsageError } from "../support/errors.ts";
import { plural } from "../support/plural.ts";
import { datedFolders } from "../transit/dated-folders.ts";
import type { Invocation } from "./invoke.ts";

export interface CompactFlags {
  readonly dryRun?: boolean;
  /** Set by `serve`: the files that it has set aside. It also asks for silence if there is nothing to do. */
  readonly serving?: { readonly except: readonly string[] };
}

export async function compactCommand(invocation: Invocation<CompactFlags>): Promise<boolean> {
  const { args, flags, options, reporter, signal } = invocation;
  const { dryRun, serving } = flags;
  const settings = loadSettings(options);
  const refusal = whyNot(settings);
  if (refusal && serving) return true;
  if (refusal) throw new UsageError({ message: refusal, hint: "Name the folder of real data with --data DIR." });

  const declared = datedFolders(settings.root, reporter.warn);
  const folders = args.length ? args.flatMap((name) => named(name, declared)) : declared;
  for (const { folder } of folders.filter((each) => !declared.includes(each))) await refuseEmpty(settings, folder);
  let days = 0;
  const onDay = (outcome: DayOutcome): void => {
    days++;
    reporter.say(describe(outcome, dryRun), { ...outcome, dryRun });
  };
  const isWell = await compact(options, { folders, dryRun, ...serving, signal, onDay, warn: reporter.warn });
  if (isWell && !days && !serving)
    reporter.notice(`Nothing to compact in ${folders.map(({ folder }) => folder).join(", ")}.`);
  return isWell;
}

function whyNot({ root, dataLocation }: Settings): string | undefined {
  if (!isUrl(dataLocation) && !existsSync(dataLocation)) return `there is no data folder ${dataLocation}`;
  return isSample(root, dataLocation) ? "the data folder is the synthetic sample, which is never compacted" : undefined;
}

/** With the collectors' folders in it, for their `retain`. */
function named(name: string, declared: readonly DatedFolder[]): DatedFolder[] {
  if (!folderSchema.safeParse(name).success)
    throw new UsageError(`"${name}" must be a folder inside the data folder, such as helsinki/hfp`);
  const folder = name.replace(/\/$/, "");
  const within = declared.filter((each) => isBelow(each.folder, folder));
  return within.some((each) => each.folder === folder) ? within : [...within, { folder }];
}

/** A slip in a scheduled command would pack nothing, day after day. */
async function refuseEmpty({ dataLocation }: Settings, folder: string): Promise<void> {
  const data = await openFolder(dataLocation);
  if ((await data.list(folder).finally(() => data.close())).length) return;
  throw new UsageError({ message: `there are no files in ${folder}`, hint: `Name a folder inside ${dataLocation}.` });
}

function describe({ action, folder, date, files, bytes, packedBytes }: DayOutcome, dryRun = false): string {
  const verb = dryRun ? `Would ${action}` : { pack: "Packed", delete: "Deleted" }[action];
  return `${verb} ${date} in ${folder}: ${plural(files, "file")}, ${size(bytes)}${packedBytes ? `, now ${size(packedBytes)}` : ""}`;
}

function size(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB"][power]}`;
}
