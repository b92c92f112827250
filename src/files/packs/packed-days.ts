import type { DataFile, DataFolder } from "../folders/data-folder.ts";
import { plainPath } from "../kept-files.ts";
import { formatRecord, hasEtag, MATCHES_NO_FILE, parseRecord } from "../unpack/file-record.ts";
import { dayOf, dayOfPack, type Pack } from "./pack-names.ts";
import type { Member } from "./read-pack.ts";

// Once all of a day's packed files are loaded, one record for each pack replaces theirs. Its key is `<path>@<id>`, and its
// size is the number of files. A file's own record, if it has one, counts before that of a pack.

/** A day whose packs had to be looked into. */
export interface OpenedDay {
  /** The record of each pack, by key. */
  readonly packs: Map<string, string>;
  /** By path: the file packed last. */
  readonly members: Map<string, Member>;
}

export interface PackedDays {
  readonly opened: readonly OpenedDay[];
  /** The records of files: their own, and those that the opened packs stand for. */
  readonly known: ReadonlyMap<string, string>;
  /** How many loaded files lie in the packs that were not opened. */
  readonly unopened: number;
  /** The keys of the loaded packs that are no longer there. */
  readonly gone: readonly string[];
  /** The files in opened, loaded packs that the source does not read. An earlier declaration may have loaded them. */
  readonly unwanted: ReadonlySet<string>;
  /** Whether a file is known, or may have been in a loaded pack that is gone or has come back. */
  mayHaveRows(path: string): boolean;
}

export interface DayOptions {
  /** What the warehouse remembers, of files and of packs. */
  readonly records: ReadonlyMap<string, string>;
  readonly loose: readonly DataFile[];
  readonly opensAll: boolean;
  wantsFile(path: string): boolean;
}

/** Looks into the packs of each day that has a new pack or a new loose file. */
export async function openDays(
  data: DataFolder,
  packs: readonly Pack[],
  { records, loose, opensAll, wantsFile }: DayOptions,
): Promise<PackedDays> {
  const packKeys = new Map<string, string[]>();
  for (const key of records.keys()) {
    const path = key.includes("/_packs/") && plainPath(key);
    if (path && dayOfPack(path)) packKeys.set(path, [...(packKeys.get(path) ?? []), key]);
  }
  const unwanted = new Set<string>();
  if (!packs.length && !packKeys.size)
    return { opened: [], known: records, unopened: 0, gone: [], unwanted, mayHaveRows: (path) => records.has(path) };

  const recordOf = (key: string): string => records.get(key) ?? MATCHES_NO_FILE;
  const keyOf = ({ file }: Pack): string | undefined =>
    packKeys.get(file.path)?.find((key) => hasEtag(recordOf(key), file.etag));
  const due = new Set([
    ...packs.flatMap((pack) => (opensAll || !keyOf(pack) ? [pack.day.key] : [])),
    ...loose.flatMap(({ path }) => (records.has(path) ? [] : [dayOf(path)?.key])),
  ]);

  const loadedKeys = [...packKeys.values()].flat();
  const gone = new Set(loadedKeys);
  const known = new Map(records);
  for (const key of gone) known.delete(key);
  const opened = new Map<string, OpenedDay>();
  let unopened = 0;
  for (const pack of packs) {
    if (!due.has(pack.day.key)) {
      const key = keyOf(pack) as string;
      unopened += parseRecord(recordOf(key)).size;
      gone.delete(key);
      continue;
    }
    const { id, members } = await (await import("./read-pack.ts")).readIndex(data, pack);
    const key = `${pack.file.path}@${id}`;
    const wanted: Member[] = [];
    for (const member of members) {
      if (wantsFile(member.path)) wanted.push(member);
      else if (records.has(key) && !records.has(member.path)) unwanted.add(member.path);
    }
    const day = opened.get(pack.day.key) ?? { packs: new Map(), members: new Map() };
    opened.set(pack.day.key, day);
    day.packs.set(key, formatRecord({ size: wanted.length, hash: id, etag: pack.file.etag }));
    gone.delete(key);
    for (const member of wanted) {
      day.members.set(member.path, member);
      if (recordOf(key) !== MATCHES_NO_FILE && !records.has(member.path)) known.set(member.path, member.packed.record);
    }
  }
  const withRows = [...gone].filter((key) => parseRecord(recordOf(key)).size !== 0);
  const unsureKeys = loadedKeys.filter((key) => gone.has(key) || recordOf(key) === MATCHES_NO_FILE);
  const unsureDays = new Set(unsureKeys.map((key) => dayOfPack(plainPath(key))?.key));
  const mayHaveRows = (path: string): boolean => known.has(path) || unsureDays.has(dayOf(path)?.key);
  return { opened: [...opened.values()], known, unopened, gone: withRows, unwanted, mayHaveRows };
}

/** The loose and the packed files as one list. A loose file hides a packed one of its path, unless it is that very file. */
export function currentFiles(loose: readonly DataFile[], opened: readonly OpenedDay[]): readonly DataFile[] {
  if (!opened.length) return loose;
  const files = new Map<string, DataFile>(opened.flatMap(({ members }) => [...members]));
  for (const file of loose) if (files.get(file.path)?.etag !== file.etag) files.set(file.path, file);
  return [...files.values()];
}

/** Changes `entries`, which are about to be written over `records`, so that a day's packs stand for their files. */
export function recordPacks(
  { packs, members }: OpenedDay,
  records: ReadonlyMap<string, string>,
  entries: Map<string, string | null>,
  isLoose: (path: string) => boolean,
): void {
  const set = (key: string, value: string | null): unknown =>
    (records.get(key) ?? null) === value ? entries.delete(key) : entries.set(key, value);
  for (const [key, record] of packs) set(key, record);
  for (const path of members.keys()) if (!isLoose(path)) set(path, null);
}
