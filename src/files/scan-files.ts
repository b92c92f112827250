import type { FileSpec } from "../project/source-spec.ts";
import type { DataFile, DataFolder } from "./folders/data-folder.ts";
import { isBelow } from "./folders/data-folder.ts";
import { contentOpener, drain, type OpenContent } from "./unpack/content.ts";
import { ContentHash, formatRecord, hasEtag, parseRecord } from "./unpack/file-record.ts";
import { baseOf, matchFiles } from "./unpack/match-files.ts";

export interface Scan {
  /** How many of the source's files are in the folder. */
  readonly present: number;
  /** New and changed files, in order of path. */
  readonly fresh: DataFile[];
  /** The new record of each file that has a new etag but the same content. */
  readonly restamped: Map<string, string>;
  /** The latest `modified` among the fresh files. */
  readonly newest?: number;
}

/** Finds what there is to load. `known` maps a path to what `loadFiles` recorded for it. */
export async function scanFiles(folder: DataFolder, spec: FileSpec, known: ReadonlyMap<string, string>): Promise<Scan> {
  const { wantsFile } = matchFiles(spec.files);
  const fresh: DataFile[] = [];
  const restamped = new Map<string, string>();
  const openContent = contentOpener();
  let present = 0;
  for (const prefix of outermost(spec.files.flatMap(placesOf))) {
    for (const file of await listEitherSpelling(folder, prefix)) {
      if (!wantsFile(file.name ?? file.path)) continue;
      present++;
      const recorded = known.get(file.path);
      if (recorded !== undefined && hasEtag(recorded, file.etag)) continue;
      const renewed = recorded === undefined ? undefined : await recordIfSame(folder, file, recorded, openContent);
      if (renewed) restamped.set(file.path, renewed);
      else fresh.push(file);
    }
  }
  fresh.sort((a, b) => (a.path < b.path ? -1 : 1));
  const newest = fresh.length ? fresh.reduce((latest, file) => Math.max(latest, file.modified), 0) : undefined;
  return { present, fresh, restamped, newest };
}

/** A named file may have been gzipped. */
function placesOf(glob: string): string[] {
  const { path, isFile } = baseOf(glob);
  return isFile ? [path, `${path}.gz`] : [path];
}

/** A folder copied from macOS has its letters decomposed. On macOS itself, both spellings list the same files. */
async function listEitherSpelling(folder: DataFolder, prefix: string): Promise<readonly DataFile[]> {
  const files = await folder.list(prefix);
  const decomposed = prefix.normalize("NFD");
  if (decomposed === prefix) return files;
  const identity = (file: DataFile): string => `${file.etag} ${file.path.normalize("NFC")}`;
  const listed = new Set(files.map(identity));
  return [...files, ...(await folder.list(decomposed)).filter((file) => !listed.has(identity(file)))];
}

function outermost(paths: readonly string[]): string[] {
  return [...new Set(paths)].filter((path) => !paths.some((other) => other !== path && isBelow(path, other)));
}

async function recordIfSame(
  folder: DataFolder,
  file: DataFile,
  recorded: string,
  openContent: OpenContent,
): Promise<string | undefined> {
  const record = parseRecord(recorded);
  if (record.size !== file.size) return undefined;
  const hash = new ContentHash();
  try {
    await drain(await openContent(await folder.fetch(file), file.size, (bytes) => hash.add(bytes)));
  } catch {
    // It counts as changed, and the load says why it cannot be read.
    return undefined;
  }
  const renewed = formatRecord({ ...record, etag: file.etag });
  if (hash.record(file.etag) !== renewed) return undefined;
  await folder.release(file);
  return renewed;
}
