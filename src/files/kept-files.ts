import { parseRecord } from "./unpack/file-record.ts";
import { anyOf } from "./unpack/match-files.ts";

// With `keep_replaced`, a file is known by its path and its content, as in `feeds/latest.zip@3fa85f6457b1`.
// So when a new file takes its name, the earlier one is simply a file that has left, and its rows stay.

const SUFFIX = /@[0-9a-f]{12}$/;

/** Whether `keep_replaced` covers a path. */
export function keptBy(globs: readonly string[] = []): (path: string) => boolean {
  const isIncluded = anyOf(globs.filter((glob) => !glob.startsWith("!")));
  const isExcluded = anyOf(globs.flatMap((glob) => (glob.startsWith("!") ? [glob.slice(1)] : [])));
  return (path) => globs.length > 0 && isIncluded(path) && !isExcluded(path);
}

/** The name of the file at `path` that has this record. */
export function keptName(path: string, record: string): string {
  return `${path}@${Buffer.from(parseRecord(record).hash, "base64url").toString("hex", 0, 6)}`;
}

/** The path of a file, from a name that `keptName` may have given it. */
export function plainPath(name: string): string {
  return name.replace(SUFFIX, "");
}
