import type { DataFile, DataFolder } from "../folders/data-folder.ts";

// The files in `fleet/year=2025/month=03/day=04/` are packed as `fleet/_packs/2025-03-04.1.tar.br`. A pack never changes.
// What lands later goes into `….2.tar.br`. Of several files with one path, a loose one counts, or else the last one packed.

const IN_DAY = /^(.+?)\/(?:year=(\d{4})\/month=(\d\d)\/day=(\d\d)|(\d{4})-(\d\d)-(\d\d)|(\d\d)(\d\d)(\d\d)\d{4})\//;
const TOWARDS_DAY = /^(.+?)\/(year=\d{4}|\d{4}-\d\d-\d\d|\d{10})(\/|$)/;
const PACK = /^(.+)\/_packs\/(\d{4}-\d\d-\d\d)\.(\d+)\.tar\.br$/;

/** One date's files in one folder. */
export interface Day {
  readonly folder: string;
  readonly date: string;
  /** Both in one. */
  readonly key: string;
}

export interface Pack {
  readonly file: DataFile;
  readonly day: Day;
  readonly number: number;
}

/** Files come folder by folder, and there may be a million. */
let last: { directory?: string; day?: Day } = {};

/** The day of a file below a folder such as `year=2025/month=03/day=04`, `2025-03-04` or `2503040815`. */
export function dayOf(path: string): Day | undefined {
  const directory = path.slice(0, path.lastIndexOf("/") + 1);
  if (directory === last.directory) return last.day;
  const [, folder, year = "", month, day] = IN_DAY.exec(directory)?.filter(Boolean) ?? [];
  const date = `${year.padStart(4, "20")}-${month}-${day}`;
  last = { directory, day: folder && new Date(date).toJSON()?.startsWith(date) ? toDay(folder, date) : undefined };
  return last.day;
}

/** The day of the pack at this path, if it is one. */
export function dayOfPack(path: string): Day | undefined {
  const [, folder, date = ""] = (path.endsWith(".tar.br") && PACK.exec(path)) || [];
  return folder ? toDay(folder, date) : undefined;
}

export function packPath({ folder, date }: Day, number: number): string {
  return `${folder}/_packs/${date}.${number}.tar.br`;
}

/** The packs of a folder, in the order in which each day's were made. */
export async function listPacks(data: DataFolder, folder: string): Promise<Pack[]> {
  return (await data.list(`${folder}/_packs`))
    .flatMap((file) => {
      const day = dayOfPack(file.path);
      return day ? [{ file, day, number: Number(PACK.exec(file.path)?.[3]) }] : [];
    })
    .sort((a, b) => a.number - b.number);
}

/**
 * The packs that may hold files below `prefixes`, where `listed` was just found. They get a listing of their own, after
 * that one. A file is deleted only once its pack is there, so a file that is being packed shows in at least one of the two.
 */
export async function packsBeside(
  data: DataFolder,
  prefixes: readonly string[],
  listed: readonly DataFile[],
): Promise<Pack[]> {
  const folders = new Set(prefixes.map((prefix) => TOWARDS_DAY.exec(prefix)?.[1]));
  for (const { path } of listed) folders.add((dayOfPack(path) ?? dayOf(path))?.folder);
  const packs: Pack[][] = [];
  for (const folder of folders) if (folder) packs.push(await listPacks(data, folder));
  return packs.flat();
}

function toDay(folder: string, date: string): Day {
  return { folder, date, key: `${folder}/${date}` };
}
