import { rmdir } from "node:fs/promises";
import path from "node:path";
import { type DataFile, type DataFolder, isUnchanged } from "../../files/folders/data-folder.ts";
import { isUrl } from "../../project/location.ts";
import { inParallel } from "../../support/in-parallel.ts";

const AT_ONCE = 8;

/** Deletes the files that are still as they were listed, and the folders below `top` that this leaves empty. */
export async function removeFiles(
  data: DataFolder,
  files: readonly DataFile[],
  top: string,
  signal: AbortSignal,
): Promise<void> {
  await inParallel(files, AT_ONCE, async (file) => {
    signal.throwIfAborted();
    if (await isUnchanged(data, file)) await data.remove(file);
  });
  if (isUrl(data.location)) return;
  for (const start of new Set(files.map((file) => path.posix.dirname(file.path))))
    for (let folder = start; folder.length > top.length; folder = path.posix.dirname(folder))
      await rmdir(path.join(data.location, folder)).catch(() => undefined);
}
