import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { constants, createBrotliCompress } from "node:zlib";
import type { DataFile, DataFolder } from "../../files/folders/data-folder.ts";
import { MB } from "../../files/limits.ts";
import type { Day } from "../../files/packs/pack-names.ts";
import { indexName, type PackIndex } from "../../files/packs/read-pack.ts";
import { chunksOf, contentOpener } from "../../files/unpack/content.ts";
import { ContentHash, parseRecord } from "../../files/unpack/file-record.ts";
import { HeadwayError } from "../../support/errors.ts";

const BLOCK = 512;

/** One poll or snapshot is much like the one before, so the window is as wide as brotli allows. */
const BROTLI = { [constants.BROTLI_PARAM_QUALITY]: 6, [constants.BROTLI_PARAM_LGWIN]: 24 };

/** Writes files of one day as a pack at `to`, on disk. The index comes first, so each file is read twice. */
export async function writePack(
  data: DataFolder,
  { day, files, to }: { readonly day: Day; readonly files: readonly DataFile[]; readonly to: string },
  signal: AbortSignal,
): Promise<void> {
  const openContent = contentOpener();
  async function* read(file: DataFile, hash: ContentHash): AsyncIterable<Buffer> {
    yield* chunksOf(await openContent(await data.fetch(file), file.size, (bytes) => hash.add(bytes)));
    await data.release(file);
    signal.throwIfAborted();
  }
  const index: PackIndex[number][] = [];
  for (const file of files) {
    const hash = new ContentHash();
    for await (const _ of read(file, hash));
    index.push([file.path.slice(day.folder.length + 1), hash.record(file.etag), file.modified]);
  }

  async function* tar(): AsyncIterable<Buffer> {
    const json = Buffer.from(JSON.stringify(index));
    yield Buffer.concat([header(indexName(json), json.length), json, padding(json.length)]);
    for (const [i, [name, record, modified]] of index.entries()) {
      const [file, hash] = [files[i] as DataFile, new ContentHash()];
      yield header(name, file.size, modified);
      yield* read(file, hash);
      if (hash.record(file.etag) !== record || parseRecord(record).size !== file.size)
        throw new HeadwayError(`${file.path} changed while it was being packed`);
      yield padding(file.size);
    }
    yield Buffer.alloc(2 * BLOCK);
  }
  await pipeline(gathered(tar()), createBrotliCompress({ params: BROTLI, chunkSize: MB }), createWriteStream(to), {
    signal,
  });
}

/** Each write to the compressor goes to another thread and back. The chunks are copied, since they are only lent. */
async function* gathered(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let [parts, size]: [Buffer[], number] = [[], 0];
  for await (const chunk of chunks) {
    parts.push(Buffer.from(chunk));
    size += chunk.length;
    if (size < MB) continue;
    yield Buffer.concat(parts);
    [parts, size] = [[], 0];
  }
  yield Buffer.concat(parts);
}

/** In GNU's form, where a long name is an entry of its own. */
function header(name: string, size: number, modified = 0, type = "0"): Buffer {
  const block = Buffer.alloc(BLOCK);
  const octal = (at: number, value: number, digits: number): unknown =>
    block.write(value.toString(8).padStart(digits, "0"), at, digits);
  block.write(name, 0, 100);
  octal(100, 0o644, 7);
  if (size < 8 ** 11) octal(124, size, 11);
  else block.fill(0x80, 124, 125).writeUIntBE(size, 130, 6);
  octal(136, Math.max(0, Math.floor(modified / 1000)), 11);
  block.write(`${" ".repeat(8)}${type}`, 148);
  block.write("ustar  ", 257);
  const checksum = block.reduce((sum, byte) => sum + byte, 0);
  octal(148, checksum, 7);
  if (Buffer.byteLength(name) <= 100) return block;
  const long = Buffer.from(`${name}\0`);
  return Buffer.concat([header("././@LongLink", long.length, 0, "L"), long, padding(long.length), block]);
}

function padding(size: number): Buffer {
  return Buffer.alloc((BLOCK - (size % BLOCK)) % BLOCK);
}
