import type { Manifest } from "../compile/manifest.ts";
import type { StateEntry } from "../engines/engine.ts";
import { type DataFile, type DataFolder, isBelow } from "../files/folders/data-folder.ts";
import { dayOfPack } from "../files/packs/pack-names.ts";
import { isClutter, isProse } from "../files/unpack/file-kinds.ts";
import { anyOf, baseOf, matchFiles } from "../files/unpack/match-files.ts";
import { resolveLocation } from "../project/location.ts";
import type { Problem } from "../support/errors.ts";
import type { ScanContext } from "./scan-sources.ts";
import { type FileSource, isFileSource } from "./source-folders.ts";

const NAMES_SHOWN = 5;

/** The state's scope for the files that were mentioned. */
const MENTIONED = "unread";

/** Warnings about the files that no table reads, and the entries that keep a later run from repeating them. */
export async function mentionUnread(
  sources: readonly FileSource[],
  { workspace, reader, folders, fullRefresh }: ScanContext,
): Promise<{ warnings: Problem[]; entries: StateEntry[] }> {
  const found = new Map<FileSource, string[]>();
  for (const [folder, source] of new Map(sources.map((each) => [each.files.messages.folder, each])))
    if (folder !== undefined) found.set(source, await unreadFiles(folder, await folders.data(), workspace));
  const hasAny = [...found.values()].some((paths) => paths.length);
  const mentioned = hasAny && !fullRefresh ? await reader.readState(MENTIONED) : new Map();
  const fresh = [...found].map(([source, paths]) => ({ source, paths: paths.filter((path) => !mentioned.has(path)) }));
  return {
    warnings: fresh.flatMap(({ source, paths }) => (paths.length ? describeUnread(paths, source) : [])),
    entries: [...new Set(fresh.flatMap(({ paths }) => paths))].map((key) => ({
      scope: MENTIONED,
      key,
      value: "mentioned",
    })),
  };
}

/** The files in the `folder` of a source that no table reads. */
async function unreadFiles(
  folder: string,
  data: DataFolder,
  { manifest, root }: { readonly manifest: Manifest; readonly root: string },
): Promise<string[]> {
  const sources = manifest.nodes.filter(isFileSource);
  const readWhole = sources.flatMap(({ files }) =>
    files.files.flatMap((glob) => (glob === `${baseOf(glob).path}/**` ? [baseOf(glob).path] : [])),
  );
  const listed = await data.list(folder, readWhole);
  if (!listed.length) return [];
  const archives = sources.flatMap(({ files }) => (files.archive ? [resolveLocation(root, files.archive)] : []));
  const { wantsFile } = matchFiles(sources.flatMap(({ files }) => files.files));
  const isIgnored = ignoredBy(sources);
  return listed
    .map(({ path }) => path)
    .filter((path) => !wantsFile(path) && !isIgnored(path) && !dayOfPack(path))
    .filter((path) => !archives.some((archive) => isBelow(`${data.location}/${path}`, archive)))
    .sort();
}

function describeUnread(paths: readonly string[], { files: { messages } }: FileSource): Problem {
  return {
    message: `no table reads ${listOf(paths)}`,
    hint: `If that is wrong, compare the names with files: in ${messages.declaredIn}. If not, you can list them under ignore:.`,
  };
}

/** Follows a load of `source`, to find what no table reads in its zips and tars. */
export function watchEntries(
  source: FileSource,
  manifest: Manifest,
): { onEntry(file: DataFile, packed: string, entry: string, isWanted: boolean): void; warnings(): Problem[] } {
  const sources = manifest.nodes.filter(isFileSource);
  const { wantsEntry } = matchFiles(sources.flatMap(({ files }) => files.files));
  const isIgnored = ignoredBy(sources);
  const found = new Map<DataFile, { isRead: boolean; unread: string[] }>();
  return {
    onEntry(file, packed, entry, isWanted) {
      const entries = found.get(file) ?? { isRead: false, unread: [] };
      found.set(file, entries);
      if (isWanted || wantsEntry(packed, entry)) entries.isRead = true;
      else if (!isIgnored(`${packed}/${entry}`)) entries.unread.push(`${packed}/${entry}`);
    },
    warnings: () =>
      [...found].flatMap(([file, { isRead, unread }]) => {
        if (unread.length) return [describeUnread(unread.sort(), source)];
        return isRead ? [] : [describeUnread([`anything in ${file.name ?? file.path}`], source)];
      }),
  };
}

function ignoredBy(sources: readonly FileSource[]): (path: string) => boolean {
  const isListed = anyOf([...new Set(sources.flatMap(({ files }) => files.messages.ignore))]);
  return (path) => isClutter(path) || isProse(path) || isListed(path);
}

function listOf(paths: readonly string[]): string {
  const more = paths.length > NAMES_SHOWN ? ` and ${paths.length - NAMES_SHOWN} more files` : "";
  return paths.slice(0, NAMES_SHOWN).join(", ") + more;
}
