import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { BadInput } from "../bad-input.ts";
import { LIMITS, MB } from "../limits.ts";

/** Files up to this size are held whole, which spares them the cost of a stream. */
export const SMALL = 2 * MB;

/** The bytes of a file: all in `head` if it is small, else followed by `rest`, which can be read once. */
export interface Content {
  readonly head: Buffer;
  readonly rest?: AsyncIterable<Buffer>;
}

/** Opens a file on disk, whose size was listed. `tap` sees every byte that is read. */
export type OpenContent = (path: string, size: number, tap: (bytes: Buffer) => Buffer) => Promise<Content>;

/**
 * For one file after another: a small file's bytes last until the next is opened. Collecting a buffer for each of many
 * files would take longer than reading them.
 */
export function contentOpener(): OpenContent {
  let room = Buffer.alloc(0);
  return async (path, size, tap) => {
    if (size <= SMALL) {
      if (room.length <= size) room = Buffer.allocUnsafeSlow(2 * size + 1);
      const fd = openSync(path, "r");
      try {
        // With a byte to spare, one read tells whether the file is still the size that it was.
        if (readSync(fd, room, 0, size + 1, 0) === size) return { head: tap(room.subarray(0, size)) };
      } finally {
        closeSync(fd);
      }
    }
    return toContent(tapped(streamOf(path), tap));
  };
}

export function streamOf(path: string): AsyncIterable<Buffer> {
  return createReadStream(path, { highWaterMark: MB });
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

export async function wholeOf(content: Content): Promise<Buffer> {
  if (!content.rest) return content.head;
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunksOf(content)) {
    size += chunk.length;
    if (size > LIMITS.wholeFile) throw new BadInput(`the file is larger than the limit of ${LIMITS.wholeFile / MB} MB`);
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}

/** Reads what is left, for the sake of a hash or a checksum. */
export async function drain({ rest }: Content): Promise<void> {
  if (rest) for await (const _ of rest);
}

/** Closes the stream behind `content`, if it is still open. */
export async function discard({ rest }: Content): Promise<void> {
  await rest?.[Symbol.asyncIterator]().return?.();
}
