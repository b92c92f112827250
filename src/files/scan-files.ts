import type { FileSpec } from "../project/source-spec.ts";
import { type DataFile, type DataFolder, isBelow } from "./folders/data-folder.ts";
import { keptBy, keptName, plainPath } from "./kept-files.ts";
import { dayOfPack, packsBeside } from "./packs/pack-names.ts";
import { currentFiles, type OpenedDay, openDays, type PackedDays, recordPacks } from "./packs/packed-days.ts";
import { contentOpener, drain, type OpenContent } from "./unpack/content.ts";
import { ContentHash, hasEtag, MATCHES_NO_FILE, parseRecord } from "./unpack/file-record.ts";
import { baseOf, matchFiles } from "./unpack/match-files.ts";

export interface Scan {
  /** How many of the source's files are in the folder. */
  readonly present: number;
  /** New and changed files: the packed ones as they were packed, and then the others in order of path. */
  readonly fresh: DataFile[];
  /** What holds whether or not the fresh files load: a new etag, a replaced file that is kept, or a new pack of loaded files. */
  readonly updatedRecords: Map<string, string | null>;
  /** The latest `modified` among the fresh files. */
  readonly newest?: number;
  readonly days: PackedDays;
  /** Turns the records of a load into those to write, in which a pack stands for its files if all are loaded. */
  withPacks(entries: Map<string, string | null>): Map<string, string | null>;
}

export interface ScanOptions {
  /** Every file counts as fresh. */
  readonly reloads?: boolean;
  /** Such a file is present, but is not to be loaded. */
  isSetAside?(file: DataFile): boolean;
}

/** Finds what there is to load. `records` maps a path to what `loadFiles` recorded for it. */
export async function scanFiles(
  folder: DataFolder,
  spec: FileSpec,
  records: ReadonlyMap<string, string>,
  { reloads = false, isSetAside = () => false }: ScanOptions = {},
): Promise<Scan> {
  const { wantsFile } = matchFiles(spec.files);
  const prefixes = outermost(spec.files.flatMap(placesOf));
  let listed: readonly DataFile[] = [];
  for (const prefix of prefixes) listed = listed.concat(await listEitherSpelling(folder, prefix));
  const loose = listed.filter((file) => !dayOfPack(file.path) && wantsFile(file.name ?? file.path));
  const days = await openDays(folder, await packsBeside(folder, prefixes, listed), {
    records,
    loose: loose.filter((file) => !isSetAside(file)),
    opensAll: reloads,
    wantsFile,
  });
  const files = currentFiles(loose, days.opened);
  const loadable = files.filter((file) => !isSetAside(file));
  const { fresh, updatedRecords } = await compare(folder, spec, loadable, reloads ? new Map() : days.known);

  // With `keep_replaced`, a file's record has another key than its path, so a pack cannot stand for it.
  const opened = spec.keepReplaced ? [] : days.opened;
  const unloaded = new Set(opened.length ? [...fresh, ...files.filter(isSetAside)].map(({ path }) => path) : []);
  const loosePaths = new Set(opened.length ? files.flatMap(({ path, packed }) => (packed ? [] : [path])) : []);
  const record = (day: OpenedDay, entries: Map<string, string | null>): void =>
    recordPacks(day, records, entries, (path) => loosePaths.has(path));
  const waiting = new Map<OpenedDay, string[]>();
  for (const day of opened) {
    const awaited = [...day.members.keys()].filter((path) => unloaded.has(path));
    if (reloads || awaited.length) waiting.set(day, awaited);
    else record(day, updatedRecords);
  }
  const withPacks: Scan["withPacks"] = (entries) => {
    for (const [day, awaited] of waiting) if (awaited.every((path) => entries.get(path))) record(day, entries);
    return entries;
  };
  const newest = fresh.length ? fresh.reduce((latest, file) => Math.max(latest, file.modified), 0) : undefined;
  return { present: files.length + days.unopened, fresh, updatedRecords, newest, days, withPacks };
}

async function compare(
  folder: DataFolder,
  spec: FileSpec,
  files: readonly DataFile[],
  known: ReadonlyMap<string, string>,
): Promise<Pick<Scan, "fresh" | "updatedRecords">> {
  const fresh: DataFile[] = [];
  const updatedRecords = new Map<string, string | null>();
  const openContent = contentOpener();
  const isKept = keptBy(spec.keepReplaced);
  const latestNames = new Map<string, string>();
  for (const [name, record] of spec.keepReplaced ? known : [])
    if (record !== MATCHES_NO_FILE) latestNames.set(plainPath(name), name);
  for (const file of files) {
    const keeps = isKept(file.name ?? file.path);
    const name = keeps ? latestNames.get(file.path) : file.path;
    const recorded = name === undefined ? undefined : known.get(name);
    if (recorded !== undefined && hasEtag(recorded, file.etag)) continue;
    const mayBeSame = recorded !== undefined && parseRecord(recorded).size === file.size;
    const record = file.packed?.record ?? (mayBeSame || keeps ? await recordOf(folder, file, openContent) : undefined);
    if (name && recorded && record && parseRecord(record).hash === parseRecord(recorded).hash) {
      if (file.packed) continue;
      updatedRecords.set(name, record);
      await folder.release(file);
    } else if (keeps && record) {
      if (name) updatedRecords.set(name, MATCHES_NO_FILE);
      fresh.push({ ...file, path: keptName(file.path, record), name: file.name ?? file.path, listed: file });
    } else fresh.push(file);
  }
  return { fresh: fresh.sort(inReadingOrder), updatedRecords };
}

function inReadingOrder(a: DataFile, b: DataFile): number {
  if (!a.packed || !b.packed) return a.packed || (!b.packed && a.path < b.path) ? -1 : 1;
  if (a.packed.pack === b.packed.pack) return a.packed.position - b.packed.position;
  return a.packed.pack.path < b.packed.pack.path ? -1 : 1;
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
