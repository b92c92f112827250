import { randomUUID } from "node:crypto";
import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { copyFile, link, mkdir, rename, rm } from "node:fs/promises";
import path from "node:path";
import type { DataFile, DataFolder } from "./data-folder.ts";

export function localFolder(location: string): DataFolder {
  return {
    location,
    list: async (prefix, skipped = []) => listFiles(location, prefix.replace(/\/$/, ""), skipped),
    fetch: async (file) => `${location}/${file.path}`,
    release: async () => undefined,
    moveIn: (localFile, to, options) => moveIn(localFile, path.join(location, to), options?.replace ? rename : link),
    remove: (file) => rm(path.join(location, file.path), { force: true }),
    close: async () => undefined,
  };
}

/** Strings are joined, since one from a template keeps its pieces, and there may be a million files. */
function listFiles(root: string, prefix: string, skipped: readonly string[]): DataFile[] {
  const files: DataFile[] = [];
  const visit = (relative: string, above: readonly string[]): void => {
    const absolute = `${root}/${relative}`;
    const stats = statSync(absolute, { throwIfNoEntry: false });
    if (stats?.isFile()) files.push(toDataFile(relative, stats));
    if (!stats?.isDirectory() || skipped.includes(relative)) return;
    try {
      // Links are followed, but not round in a circle.
      const real = realpathSync(absolute);
      if (above.includes(real)) return;
      const chain = [...above, real];
      for (const name of readdirSync(absolute)) visit(relative ? [relative, name].join("/") : name, chain);
    } catch (error) {
      // A day's folder is removed once its files are packed.
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
  };
  visit(prefix, []);
  return files;
}

function toDataFile(relative: string, { size, mtimeMs, ctimeMs }: Stats): DataFile {
  // Unlike the modification time, the change time cannot be set back by copying or unpacking.
  return { path: relative, size, etag: [size, mtimeMs, ctimeMs].join(":"), modified: mtimeMs };
}

/** A link, unlike a rename, fails if the name is taken. */
async function moveIn(from: string, to: string, name: typeof link): Promise<boolean> {
  await mkdir(path.dirname(to), { recursive: true });
  const hidden = path.join(path.dirname(to), `.${randomUUID()}.part`);
  try {
    await name(from, to).catch(async (error: NodeJS.ErrnoException) => {
      if (error.code !== "EXDEV") throw error;
      // On another device, it needs a copy beside the goal first.
      await copyFile(from, hidden);
      await name(hidden, to);
    });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw error;
  } finally {
    await rm(hidden, { force: true });
  }
  await rm(from, { force: true });
  return true;
}
