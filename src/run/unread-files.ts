import type { Manifest } from "../compile/manifest.ts";
import type { DataFile, DataFolder } from "../files/folders/data-folder.ts";
import { isBelow } from "../files/folders/data-folder.ts";
import { isClutter, isProse } from "../files/unpack/file-kinds.ts";
import { anyOf, baseOf, matchFiles } from "../files/unpack/match-files.ts";
import { resolveLocation } from "../project/location.ts";
import type { Problem } from "../support/errors.ts";
import { type FileSource, isFileSource } from "./source-folders.ts";

const NAMES_SHOWN = 5;

/** The files in the `folder` of a source that no table reads. */
export async function unreadFiles(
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
    .filter((path) => !wantsFile(path) && !isIgnored(path))
    .filter((path) => !archives.some((archive) => isBelow(`${data.location}/${path}`, archive)))
    .sort();
}

export function describeUnread(paths: readonly string[], { files: { messages } }: FileSource): Problem {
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
