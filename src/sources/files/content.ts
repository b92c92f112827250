import { closeSync, createReadStream, fstatSync, openSync, readSync } from "node:fs";
import { MB } from "../limits.ts";

/** Files up to this size are held whole, which spares them the cost of a stream. */
export const SMALL = 2 * MB;

/** The bytes of a file: all in `head` if it is small, else followed by `rest`, which can be read once. */
export interface Content {
  readonly head: Buffer;
  readonly rest?: AsyncIterable<Buffer>;
}

/** Opens a file on disk. `tap` sees every byte that is read. */
export async function openContent(path: string, tap: (bytes: Buffer) => Buffer = (bytes) => bytes): Promise<Content> {
  const fd = openSync(path, "r");
  try {
    const { size } = fstatSync(fd);
    if (size <= SMALL) {
      // With a byte to spare, one read tells whether the file is still the size that it was.
      const bytes = allocate(size + 1);
      if (readSync(fd, bytes) === size) return { head: tap(bytes.subarray(0, size)) };
    }
  } finally {
    closeSync(fd);
  }
  return toContent(tapped(createReadStream(path, { highWaterMark: MB }), tap));
}

let slab = Buffer.alloc(0);

/** Node pools only tiny buffers, and collecting one for each of many files takes longer than reading them. */
function allocate(size: number): Buffer {
  if (size > slab.length) slab = Buffer.allocUnsafeSlow(Math.max(size, MB / 2));
  const bytes = slab.subarray(0, size);
  slab = slab.subarray(size);
  return bytes;
}

export async function* tapped(chunks: AsyncIterable<Buffer>, tap: (bytes: Buffer) => Buffer): AsyncIterable<Buffer> {
  for await (const chunk of chunks) yield tap(chunk);
}

export async function toContent(chunks: AsyncIterable<Buffer>): Promise<Content> {
  const iterator = chunks[Symbol.asyncIterator]();
  const parts: Buffer[] = [];
  for (let size = 0; size <= SMALL; ) {
    const next = await iterator.next();
    if (next.done) return { head: Buffer.concat(parts) };
    parts.push(next.value);
    size += next.value.length;
  }
  return { head: Buffer.concat(parts), rest: { [Symbol.asyncIterator]: () => iterator } };
}

export async function* chunksOf({ head, rest }: Content): AsyncIterable<Buffer> {
  yield head;
  if (rest) yield* rest;
}

/** Reads what is left, for the sake of a hash or a checksum. */
export async function drain({ rest }: Content): Promise<void> {
  if (rest) for await (const _ of rest);
}

/** Closes the stream behind `content`, if it is still open. */
export async function discard({ rest }: Content): Promise<void> {
  await rest?.[Symbol.asyncIterator]().return?.();
}
