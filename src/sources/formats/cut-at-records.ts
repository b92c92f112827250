import { MB } from "../limits.ts";

/** Enough for a header and the rows that show how the rest is written. */
const START = 32_768;
const SEAM_WINDOW = 16_384;

/** Cuts a text where a record seems to begin: first after a short start, then about every megabyte. */
export async function* cutAtRecords(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  let seam: RegExp | undefined;
  let wanted = START;
  for await (const chunk of chunks) {
    held = Buffer.concat([held, chunk]);
    seam ??= /^(\xef\xbb\xbf)?\s*[[{]/.test(held.toString("latin1", 0, 200)) ? /\}\s*(,\s*)?(?=\{)/ : /\n/;
    while (held.length >= wanted + SEAM_WINDOW) {
      const found = seam.exec(held.toString("latin1", wanted, wanted + SEAM_WINDOW));
      const end = wanted + (found ? found.index + found[0].length : SEAM_WINDOW);
      yield held.subarray(0, end);
      held = held.subarray(end);
      wanted = MB;
    }
  }
  yield held;
}
