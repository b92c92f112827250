import { open, rm } from "node:fs/promises";
import path from "node:path";
import { type DataFile, type DataFolder, isUnchanged } from "../../files/folders/data-folder.ts";
import { MB } from "../../files/limits.ts";
import { type Day, listPacks, type Pack, packPath } from "../../files/packs/pack-names.ts";
import { type Member, PackReader, readIndex } from "../../files/packs/read-pack.ts";
import { drain } from "../../files/unpack/content.ts";
import { HeadwayError } from "../../support/errors.ts";
import { inParallel } from "../../support/in-parallel.ts";
import { temporaryFolder } from "../../support/temporary-folder.ts";
import { removeFiles } from "./remove-files.ts";
import { writePack } from "./write-pack.ts";

/** Bytes before compression. To reach one file, a reader must unpack all that come before it. */
const PACK_BYTES = 4096 * MB;

/**
 * Packs a day's loose files, and gives the size of the new packs. A file is deleted only after its content has been read
 * back from a pack in the data folder. A pack takes the day's next number, and fails if that is taken. So it needs no lock:
 * a compaction that loses this race, or that follows a killed one, finds the files packed and deletes them.
 */
export async function packDay(
  data: DataFolder,
  day: Day,
  loose: readonly DataFile[],
  signal: AbortSignal,
): Promise<number> {
  const members = new Map<string, Member>();
  let todo = loose.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  let [latest, tried, written] = [0, 0, 0];
  for (;;) {
    const packs = (await listPacks(data, day.folder)).filter((pack) => pack.day.key === day.key);
    for (const pack of packs.filter(({ number }) => number > latest)) {
      for (const member of (await readIndex(data, pack)).members) members.set(member.path, member);
      latest = pack.number;
    }
    const isPacked = (file: DataFile): boolean => members.get(file.path)?.etag === file.etag;
    const packed = todo.filter(isPacked);
    const copies = packed.map((file) => members.get(file.path) as Member);
    await verify(data, copies, signal);
    await removeFiles(data, packed, day.folder, signal);
    todo = todo.filter((file) => !isPacked(file));
    if (!todo.length) return written;
    if (tried > latest) throw new HeadwayError(`${packPath(day, tried)} is taken by something that is not a pack`);

    const files = firstBytes(todo, PACK_BYTES);
    try {
      written += await addPack(data, { day, number: latest + 1 }, files, signal);
      tried = latest + 1;
    } catch (error) {
      signal.throwIfAborted();
      // Another compaction may have taken some. One that has changed waits for the next.
      const stays = await inParallel(files, 8, (file) => isUnchanged(data, file));
      if (!stays.includes(false)) throw error;
      todo = todo.filter((_, i) => stays[i] ?? true);
    }
  }
}

/** The size of the pack, or 0 if its number is taken. */
async function addPack(
  data: DataFolder,
  { day, number }: Omit<Pack, "file">,
  files: readonly DataFile[],
  signal: AbortSignal,
): Promise<number> {
  const scratch = temporaryFolder("pack");
  try {
    const to = path.join(scratch, "pack");
    await writePack(data, { day, files, to }, signal);
    await flush(to);
    const name = packPath(day, number);
    return (await data.moveIn(to, name, { atomic: true })) ? ((await data.list(name))[0]?.size ?? 0) : 0;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Throws unless the packs give these files as they were, and would still do so after a power cut. */
async function verify(data: DataFolder, members: readonly Member[], signal: AbortSignal): Promise<void> {
  const reader = new PackReader(data);
  try {
    for (const pack of new Set(members.map(({ packed }) => packed.pack))) {
      const file = await data.fetch(pack);
      await flush(file);
      // Not every system can flush a folder.
      for (const folder of ["..", "../.."]) await flush(path.join(file, folder)).catch(() => undefined);
      for (const member of members.filter(({ packed }) => packed.pack === pack)) {
        signal.throwIfAborted();
        await drain(await reader.open(member, (bytes) => bytes));
      }
    }
  } finally {
    await reader.close();
  }
}

async function flush(file: string): Promise<void> {
  const handle = await open(file, process.platform === "win32" ? "r+" : "r");
  await handle.sync().finally(() => handle.close());
}

/** At least one. */
function firstBytes(files: readonly DataFile[], most: number): DataFile[] {
  let bytes = 0;
  return files.filter(({ size }, i) => {
    bytes += size;
    return i === 0 || bytes <= most;
  });
}
