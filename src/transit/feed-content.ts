import { createHash } from "node:crypto";
import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { type Content, chunksOf } from "../files/unpack/content.ts";
import { isClutter } from "../files/unpack/file-kinds.ts";
import { zipEntries } from "../files/unpack/zip-entries.ts";
import { temporaryFolder } from "../support/temporary-folder.ts";

const GTFS_FILE = /^(routes|stops|trips|stop_times)\.(txt|csv) /im;

/**
 * The names and hashes of the files in a static feed, given as bytes or a path. Their order, times, compression and
 * folders do not count. Undefined if it is not a whole zip with GTFS files.
 */
export async function feedContent(zip: Buffer | string): Promise<string | undefined> {
  const listing = typeof zip === "string" ? listFile(zip, true) : listContent({ head: zip }, true);
  const content = await listing.catch((error: NodeJS.ErrnoException) => {
    // A full disk is no fault of the feed.
    if (error.syscall) throw error;
    return [];
  });
  const text = content.sort().join("\n");
  return GTFS_FILE.test(text) ? text : undefined;
}

async function listFile(zip: string, isOuter: boolean): Promise<string[]> {
  const lines: string[] = [];
  for await (const { name, open } of zipEntries(zip)) {
    if (isClutter(name.replace(/^\.\//, ""))) continue;
    // Some agencies publish a zip of zips, one for each mode.
    if (isOuter && /\.zip$/i.test(name)) lines.push(...(await listContent(await open(), false)));
    else {
      const hash = createHash("sha256");
      for await (const chunk of chunksOf(await open())) hash.update(chunk);
      lines.push(`${path.posix.basename(name)} ${hash.digest("hex")}`);
    }
  }
  return lines;
}

async function listContent(content: Content, isOuter: boolean): Promise<string[]> {
  const folder = temporaryFolder("feed");
  try {
    await writeFile(path.join(folder, "feed.zip"), chunksOf(content));
    return await listFile(path.join(folder, "feed.zip"), isOuter);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
