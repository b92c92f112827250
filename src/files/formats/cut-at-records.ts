/** Enough for a header and the rows that show how the rest is written. */
const START = 32_768;
const SEAM_WINDOW = 16_384;
const SHORTEST = 500_000;

/**
 * Cuts a text where a record seems to begin: after a short start, and then about once a chunk.
 * A segment comes in pieces, since joining them would be one more copy of the whole file.
 */
export async function* cutAtRecords(chunks: AsyncIterable<Buffer>): AsyncIterable<readonly Buffer[]> {
  let held: Buffer[] = [];
  let seam: RegExp | undefined;
  let wanted = START;
  for await (const chunk of chunks) {
    seam ??= /^(\xef\xbb\xbf)?\s*[[{]/.test(chunk.toString("latin1", 0, 200)) ? /\}\s*(,\s*)?(?=\{)/ : /\n/;
    const from = Math.max(0, wanted);
    const found = seam.exec(chunk.toString("latin1", from, from + SEAM_WINDOW));
    const end = found ? from + found.index + found[0].length : chunk.length;
    if (from < chunk.length) {
      yield [...held, chunk.subarray(0, end)];
      [held, wanted] = [[], SHORTEST];
    }
    const rest = from < chunk.length ? chunk.subarray(end) : chunk;
    held.push(rest);
    wanted -= rest.length;
  }
  yield held;
}
