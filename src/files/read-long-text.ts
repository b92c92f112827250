import type { DocumentReader, Part, ReadResult } from "./document-reader.ts";
import type { Document } from "./text-document.ts";

/** After this many segments in a row that a thread read in vain, the rest of the document is not offered. */
const MOST_MISSES = 4;

export interface LongReading {
  readonly reader: DocumentReader;
  /** How many segments may be read ahead of time. */
  readonly ahead: number;
  /** Has a thread read the start and then the pieces of a segment, if that is worth it. */
  offer(parts: readonly Part[]): Promise<ReadResult> | undefined;
  deliver(result: ReadResult): Promise<void>;
}

/**
 * Reads one document on all cores. A thread reads the document's start, which sets it up as the reader here is, and
 * then a later segment. Its rows count only if both readers are in the same state before and after that segment. Otherwise the
 * segment is read here, so a wrong cut costs only time, and every fault is found in order and on its line.
 * Without it, a whole run on one file of 95 MB of JSON takes about 20 % longer on two cores.
 */
export async function readLongText(
  document: Document,
  segments: AsyncIterable<readonly Buffer[]>,
  { reader, ahead, offer, deliver }: LongReading,
): Promise<void> {
  const text = reader.openText(document);
  const waiting: { pieces: readonly Buffer[]; guess?: Promise<ReadResult | undefined> }[] = [];
  let start: { bytes: Buffer; parserState?: string } | undefined;
  let misses = 0;

  const settleUntil = async (left: number): Promise<void> => {
    for (const { pieces, guess } of waiting.splice(0, Math.max(0, waiting.length - left))) {
      const result = await guess;
      if (result?.segment && text.parserState() === start?.parserState) {
        misses = 0;
        text.skip(result.segment);
        await deliver(result);
      } else {
        if (guess) misses++;
        for (const bytes of pieces) text.write(bytes, false);
        await deliver(reader.takeResult());
      }
    }
  };

  for await (const pieces of segments) {
    if (!start) {
      const bytes = Buffer.concat(pieces);
      text.write(bytes, false);
      start = { bytes, parserState: text.parserState() };
      await deliver(reader.takeResult());
      continue;
    }
    const mayOffer = start.parserState !== undefined && misses < MOST_MISSES;
    const guess = mayOffer ? offer([start.bytes, ...pieces].map((bytes) => ({ document, bytes }))) : undefined;
    waiting.push({ pieces, guess: guess?.catch(() => undefined) });
    await settleUntil(guess ? ahead : 0);
  }
  await settleUntil(0);
  text.write(Buffer.alloc(0), true);
  reader.end(document);
  await deliver(reader.takeResult());
}
