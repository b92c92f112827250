import { tooLong } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";

const LINE_FEED = 0x0a;

/** Cuts a log into pieces of whole lines, which can be read apart. */
export async function* cutAtLines(chunks: AsyncIterable<Buffer>): AsyncIterable<{ bytes: Buffer; firstLine: number }> {
  let held: Buffer = Buffer.alloc(0);
  let firstLine = 1;
  for await (const chunk of chunks) {
    const all = Buffer.concat([held, chunk]);
    const bytes = all.subarray(0, all.lastIndexOf(LINE_FEED) + 1);
    held = all.subarray(bytes.length);
    if (bytes.length) yield { bytes, firstLine };
    for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) firstLine++;
    if (held.length > LIMITS.recordSize) throw tooLong("the line", firstLine);
  }
  if (held.length) yield { bytes: held, firstLine };
}
