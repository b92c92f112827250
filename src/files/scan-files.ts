import type { FileSpec } from "../project/source-spec.ts";
import type { DataFile, DataFolder } from "./folders/data-folder.ts";
import { isBelow } from "./folders/data-folder.ts";
import { keptBy, keptName, plainPath } from "./kept-files.ts";
import { contentOpener, drain, type OpenContent } from "./unpack/content.ts";
import { ContentHash, hasEtag, MATCHES_NO_FILE, parseRecord } from "./unpack/file-record.ts";
import { baseOf, matchFiles } from "./unpack/match-files.ts";

export interface Scan {
  /** How many of the source's files are in the folder. */
  readonly present: number;
  /** New and changed files, in order of path. */
  readonly fresh: DataFile[];
  /** The new record of each file that has a new etag but the same content, or that was replaced and is kept. */
  readonly updatedRecords: Map<string, string>;
  /** The latest `modified` among the fresh files. */
  readonly newest?: number;
}

/** Finds what there is to load. `known` maps a path to what `loadFiles` recorded for it. */
export async function scanFiles(folder: DataFolder, spec: FileSpec, known: ReadonlyMap<string, string>): Promise<Scan> {
  const { wantsFile } = matchFiles(spec.files);
  const fresh: DataFile[] = [];
  const updatedRecords = new Map<string, string>();
  const openContent = contentOpener();
  const isKept = keptBy(spec.keepReplaced);
  const latestNames = new Map<string, string>();
  for (const [name, record] of spec.keepReplaced ? known : [])
    if (record !== MATCHES_NO_FILE) latestNames.set(plainPath(name), name);
  let present = 0;
  for (const prefix of outermost(spec.files.flatMap(placesOf))) {
    for (const file of await listEitherSpelling(folder, prefix)) {
      if (!wantsFile(file.name ?? file.path)) continue;
      present++;
      const keeps = isKept(file.name ?? file.path);
      const name = keeps ? latestNames.get(file.path) : file.path;
      const recorded = name === undefined ? undefined : known.get(name);
      if (recorded !== undefined && hasEtag(recorded, file.etag)) continue;
      const mayBeSame = recorded !== undefined && parseRecord(recorded).size === file.size;
      const record = mayBeSame || keeps ? await recordOf(folder, file, openContent) : undefined;
      if (name && recorded && record && parseRecord(record).hash === parseRecord(recorded).hash) {
        updatedRecords.set(name, record);
        await folder.release(file);
      } else if (keeps && record) {
        if (name) updatedRecords.set(name, MATCHES_NO_FILE);
        fresh.push({ ...file, path: keptName(file.path, record), name: file.name ?? file.path, listed: file });
      } else fresh.push(file);
    }
  }
  fresh.sort((a, b) => (a.path < b.path ? -1 : 1));
  const newest = fresh.length ? fresh.reduce((latest, file) => Math.max(latest, file.modified), 0) : undefined;
  return { present, fresh, updatedRecords, newest };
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

/** Undefined if the file cannot be read. It then counts as changed, and the load says why. */
async function recordOf(folder: DataFolder, file: DataFile, openContent: OpenContent): Promise<string | undefined> {
  const hash = new ContentHash();
  try {
    await drain(await openContent(await folder.fetch(file), file.size, (bytes) => hash.add(bytes)));
    return hash.record(file.etag);
  } catch {
    return undefined;
  }
}
