import { rm, writeFile } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip, gunzipSync } from "node:zlib";
import { HeadwayError, messageOf, type Problem } from "../../support/errors.ts";
import { BadInput, inFile } from "../bad-input.ts";
import { LIMITS, MB } from "../limits.ts";
import { type Content, chunksOf, discard, drain, tapped, toContent, wholeOf } from "./content.ts";
import { isPacked, isProse, withoutCompression } from "./file-kinds.ts";
import type { FileMatcher } from "./match-files.ts";
import type { Scratch } from "./scratch.ts";
import { tarEntries } from "./tar-entries.ts";
import type { Entry } from "./zip-entries.ts";

/** What to do with whatever a file turns out to hold. A `name` is the file's path, followed by an entry's. */
export interface Unpacking {
  readonly matcher: FileMatcher;
  readonly scratch: Scratch;
  encodingOf(name: string): string | undefined;
  /** Sees each entry of a zip or tar, and whether the table wants it. */
  onEntry?(packed: string, entry: string, isWanted: boolean): void;
  /** Sees every byte that comes out of compression. */
  expanded(bytes: Buffer): Buffer;
  text(name: string, content: Content): Promise<void>;
  workbook(name: string, path: string): Promise<void>;
  parquet(name: string, path: string): Promise<void>;
  /** Present if the table rejects a file that cannot be read. A damaged zip or tar still stops the load. */
  reject?(name: string, fault: string): Promise<void>;
  warn(problem: Problem): void;
}

const UNREADABLE: readonly [magic: RegExp, kind: string][] = [
  [/^d0cf11e0/, "an old or encrypted Office file. Save it as xlsx or CSV"],
  [/^377abcaf/, "packed as 7z. Unpack it, or pack it as zip or tar.gz"],
  [/^526172211a/, "packed as rar. Unpack it, or pack it as zip or tar.gz"],
  [/^425a683.3141/, "compressed with bzip2. Unpack it, or use gzip"],
  [/^fd377a585a/, "compressed with xz. Unpack it, or use gzip"],
  [/^28b52ffd/, "compressed with zstd. Unpack it, or use gzip"],
];

const CUT_OFF = "the file is cut off, or is not what its name says";

/** Goes through gzip, zip and tar down to the documents in a file, and reads it to its end. */
export async function unpack(name: string, open: Entry["open"], to: Unpacking, depth = 0): Promise<void> {
  let content: Content | undefined;
  try {
    if (depth > LIMITS.packingDepth)
      throw new BadInput(`packed files nest deeper than the limit of ${LIMITS.packingDepth}`);
    content = await open();
    await dispatch(name, content, to, depth);
    await drain(content);
  } catch (error) {
    if (content) await discard(content);
    throw explain(name, error);
  }
}

async function dispatch(name: string, content: Content, to: Unpacking, depth: number): Promise<void> {
  if (isProse(name)) return to.warn({ place: { file: name }, message: "not a data file, so it was not loaded" });
  const magic = content.head.toString("hex", 0, 6);
  const reject = isPacked(name) ? undefined : to.reject;
  if (magic.startsWith("1f8b") && reject) {
    const head = gunzipped(await wholeOf(content));
    return head ? unpack(name, async () => ({ head: to.expanded(head) }), to, depth + 1) : reject(name, CUT_OFF);
  }
  if (magic.startsWith("1f8b")) return unpack(name, () => gunzip(content, to), to, depth + 1);
  if (magic.startsWith("50415231")) return onDisk(content, to, (path) => to.parquet(name, path));
  if (/^504b(0304|0506)/.test(magic)) return onDisk(content, to, (path) => unzip(name, path, to, depth));
  if (content.head[257] === 0x75 && content.head.toString("latin1", 257, 262) === "ustar")
    return eachEntry(name, tarEntries(chunksOf(content)), to, depth);
  const [, kind] = UNREADABLE.find(([pattern]) => pattern.test(magic)) ?? [];
  if (kind) throw new BadInput(`the file cannot be read: it is ${kind}`);
  // Like unzip, look for a zip's end also if other bytes come before its start.
  if (/\.zip$/i.test(name) && content.head.includes("PK\x03\x04"))
    return onDisk(content, to, (path) => unzip(name, path, to, depth));
  const isHollow = !depth && content.head.length < 2 && withoutCompression(name) !== name;
  if (isHollow && reject) return reject(name, CUT_OFF);
  if (isHollow || isPacked(name) || /\.(xlsx|parquet)$/i.test(name)) throw new BadInput(CUT_OFF);
  return to.text(name, content);
}

async function unzip(name: string, path: string, to: Unpacking, depth: number): Promise<void> {
  if (/\.xls[xm]?$/i.test(withoutCompression(name))) return to.workbook(name, path);
  if (/\.(ods|xlsb|numbers)$/i.test(name)) throw new BadInput("the file cannot be read. Save it as xlsx or CSV");
  const { zipEntries } = await import("./zip-entries.ts");
  return eachEntry(name, zipEntries(path, to.encodingOf(name)), to, depth, to.expanded);
}

async function eachEntry(
  packed: string,
  entries: AsyncIterable<Entry>,
  to: Unpacking,
  depth: number,
  tap: Unpacking["expanded"] = (bytes) => bytes,
): Promise<void> {
  for await (const entry of entries) {
    const name = entry.name.replace(/^(\.?\/)+/, "");
    if (/(^|\/)\.\.\//.test(name)) throw new BadInput(`the entry ${JSON.stringify(name)} leads out of the packed file`);
    const isWanted = to.matcher.wantsEntry(packed, name);
    to.onEntry?.(packed, name, isWanted);
    if (!isWanted) continue;
    const open = async (): Promise<Content> => {
      const { head, rest } = await entry.open();
      return { head: tap(head), rest: rest && tapped(rest, tap) };
    };
    await unpack(`${packed}/${name}`, open, to, depth + 1);
  }
}

function gunzip(content: Content, to: Unpacking): Promise<Content> {
  // A fault reaches the reader through the stream, so the callback has nothing to do.
  const chunkSize = Math.min(MB, Math.max(16_384, content.head.length * 8));
  return toContent(
    tapped(
      pipeline(chunksOf(content), createGunzip({ chunkSize }), () => undefined),
      to.expanded,
    ),
  );
}

function gunzipped(bytes: Buffer): Buffer | undefined {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.wholeFile });
  } catch (error) {
    if (!(error instanceof RangeError)) return undefined;
    throw new BadInput(`the file unpacks to more than the limit of ${LIMITS.wholeFile / MB} MB`);
  }
}

/** For formats that are read from their end. The copy cannot change while it is read, as the file could. */
async function onDisk(content: Content, to: Unpacking, use: (path: string) => Promise<void>): Promise<void> {
  const path = to.scratch.newFile();
  await writeFile(path, chunksOf(content));
  await use(path);
  await rm(path);
}

function explain(file: string, error: unknown): unknown {
  if (error instanceof BadInput) return inFile(file, error);
  if (error instanceof HeadwayError || (error as Error).name === "AbortError") return error;
  const state = (error as NodeJS.ErrnoException).syscall ? "cannot be read" : "is cut off or damaged";
  return new HeadwayError({ place: { file }, message: `the file ${state}: ${messageOf(error)}` }, { cause: error });
}
