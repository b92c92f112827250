import { existsSync, readdirSync, renameSync, rmSync } from "node:fs";
import path from "node:path";
import type { DataFolder } from "../../files/folders/data-folder.ts";
import { isUrl } from "../../project/location.ts";
import { inParallel } from "../../support/in-parallel.ts";

const UPLOADS_AT_ONCE = 8;

/** Makes `files`, which lie below `from` on disk, the only content of the folder `name`. */
export async function replaceFiles(
  folder: DataFolder,
  name: string,
  from: string,
  files: readonly string[],
): Promise<void> {
  const old = await folder.list(name);
  const [only, second] = files;
  const isOneFile = only !== undefined && second === undefined && old.every((file) => file.path === `${name}/${only}`);
  if (isOneFile) await folder.moveIn(path.join(from, only), `${name}/${only}`, { replace: true });
  else if (!isUrl(folder.location)) swapFolders(path.join(folder.location, name), from);
  else {
    // An object store cannot rename. The new objects have new names, so the old ones stand until all are there.
    const isOld = new Set(old.map((file) => file.path));
    try {
      await inParallel(files, UPLOADS_AT_ONCE, (file) =>
        folder.moveIn(path.join(from, file), `${name}/${file}`, { replace: true }),
      );
    } catch (error) {
      const undo = async (): Promise<unknown> =>
        inParallel(
          (await folder.list(name)).filter((file) => !isOld.has(file.path)),
          UPLOADS_AT_ONCE,
          folder.remove,
        );
      await undo().catch(() => undefined);
      throw error;
    }
    const kept = new Set(files.map((file) => `${name}/${file}`));
    await inParallel(
      old.filter((file) => !kept.has(file.path)),
      UPLOADS_AT_ONCE,
      folder.remove,
    );
  }
}

/** Puts back the folders that an export was killed in the middle of swapping. */
export function recoverSwaps(location: string): void {
  for (const entry of existsSync(location) ? readdirSync(location) : []) {
    const name = /^\.(.+)\.headway-old$/.exec(entry)?.[1];
    if (name && !existsSync(path.join(location, name)))
      renameSync(path.join(location, entry), path.join(location, name));
  }
}

function swapFolders(goal: string, next: string): void {
  const aside = path.join(path.dirname(goal), `.${path.basename(goal)}.headway-old`);
  rmSync(aside, { recursive: true, force: true });
  if (existsSync(goal)) renameSync(goal, aside);
  try {
    renameSync(next, goal);
  } finally {
    recoverSwaps(path.dirname(goal));
  }
  rmSync(aside, { recursive: true, force: true });
}
