import { BadInput } from "../bad-input.ts";
import { ByteQueue } from "./byte-queue.ts";
import { SMALL } from "./content.ts";
import type { Entry } from "./zip-entries.ts";

const BLOCK = 512;
const FILE = /[07\0]/;
const LINK = /[12S]/;

/**
 * The files in a tar (ustar, GNU or pax); each can be opened until the next is asked for.
 * tar-stream takes a tar that is cut off between two entries for a whole one, so files would be lost in silence.
 * It also needs twice the CPU time for small entries, which adds about 4 % to a whole run on 64,000 of them.
 */
export async function* tarEntries(chunks: AsyncIterable<Buffer>): AsyncIterable<Entry> {
  const input = new ByteQueue(chunks);
  let extended: Record<string, string> = {};
  for (;;) {
    const header = await input.take(BLOCK);
    if (header[0] === 0 && header.every((byte) => byte === 0)) {
      // Tars may be joined end to end, so the end mark counts only if nothing follows.
      if (await input.skipZeros()) continue;
      return;
    }
    const { name, size: statedSize, type } = parseHeader(header);
    const size = Number(extended.size ?? statedSize);
    if (!Number.isSafeInteger(size) || size < 0) throw new BadInput("the tar file is damaged: a size is unreadable");
    const next = input.position + Math.ceil(size / BLOCK) * BLOCK;
    if (/[xL]/.test(type) && size <= SMALL) {
      const body = await input.take(size);
      extended = { ...extended, ...(type === "L" ? { path: textOf(body) } : parsePax(body)) };
    } else if (type !== "K") {
      const path = extended.path ?? name;
      extended = {};
      if (LINK.test(type)) yield { name: path, open: refuseLink };
      else if (FILE.test(type) && !path.endsWith("/")) yield { name: path, open: () => input.content(size) };
    }
    await input.skipTo(next);
  }
}

function refuseLink(): never {
  const hint = "Pack the files themselves: tar --dereference --hard-dereference.";
  throw new BadInput("the entry is a link or a sparse file", { hint });
}

function parseHeader(header: Buffer): { name: string; size: number; type: string } {
  // The checksum's own eight bytes count as spaces.
  let sum = 0;
  for (let i = 0; i < BLOCK; i++) sum += header[i] as number;
  for (let i = 148; i < 156; i++) sum += 0x20 - (header[i] as number);
  if (sum !== octal(header, 148, 156)) throw new BadInput("the tar file is damaged: a header's checksum is wrong");
  const isPosix = header[262] === 0;
  const folder = isPosix && header[345] ? `${textOf(header.subarray(345, 500))}/` : "";
  return {
    name: folder + textOf(header.subarray(0, 100)),
    size: header[124] === 0x80 ? header.readUIntBE(130, 6) : octal(header, 124, 136),
    type: String.fromCharCode(header[156] as number),
  };
}

function parsePax(body: Buffer): Record<string, string> {
  const fields = body.toString().matchAll(/^\d+ (path|size)=(.*)$/gm);
  return Object.fromEntries([...fields].map(([, key, value]) => [key, value]));
}

function octal(header: Buffer, from: number, to: number): number {
  return header[from] === 0 ? 0 : Number.parseInt(header.toString("latin1", from, to), 8);
}

function textOf(field: Buffer): string {
  const end = field.indexOf(0);
  return field.toString("utf8", 0, end < 0 ? field.length : end);
}
