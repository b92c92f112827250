import type { DocumentReader, Part, ReadResult } from "./document-reader.ts";
import type { Document } from "./text-document.ts";

/** After this many passages in a row that a thread read in vain, the rest of the document is not offered. */
const MOST_MISSES = 4;

export interface LongReading {
  readonly reader: DocumentReader;
  /** How many passages may be read before their turn. */
  readonly ahead: number;
  /** Has a thread read the start and then the pieces of a passage, if that is worth it. */
  offer(parts: readonly Part[]): Promise<ReadResult> | undefined;
  deliver(result: ReadResult): Promise<void>;
}

/**
 * Reads one document on all cores. A thread reads the document's start, which sets it up as the reader here is, and
 * then a later passage. Its rows count only if both readers stand alike before and after that passage. Otherwise the
 * passage is read here, so a wrong cut costs only time, and every fault is found in order and on its line.
 */
export async function readLongText(
  document: Document,
  passages: AsyncIterable<readonly Buffer[]>,
  { reader, ahead, offer, deliver }: LongReading,
): Promise<void> {
  const text = reader.openText(document);
  const waiting: { pieces: readonly Buffer[]; guess?: Promise<ReadResult | undefined> }[] = [];
  let start: { bytes: Buffer; standing?: string } | undefined;
  let misses = 0;

  const settleUntil = async (left: number): Promise<void> => {
    for (const { pieces, guess } of waiting.splice(0, Math.max(0, waiting.length - left))) {
      const result = await guess;
      if (result?.passage && text.standing() === start?.standing) {
        misses = 0;
        text.skip(result.passage);
        await deliver(result);
      } else {
        if (guess) misses++;
        for (const bytes of pieces) text.write(bytes, false);
        await deliver(reader.takeResult());
      }
    }
  };

  for await (const pieces of passages) {
    if (!start) {
      const bytes = Buffer.concat(pieces);
      text.write(bytes, false);
      start = { bytes, standing: text.standing() };
      await deliver(reader.takeResult());
      continue;
    }
    const mayOffer = start.standing !== undefined && misses < MOST_MISSES;
    const guess = mayOffer ? offer([start.bytes, ...pieces].map((bytes) => ({ document, bytes }))) : undefined;
    waiting.push({ pieces, guess: guess?.catch(() => undefined) });
    await settleUntil(guess ? ahead : 0);
  }
  await settleUntil(0);
  text.write(Buffer.alloc(0), true);
  reader.end(document);
  await deliver(reader.takeResult());
}
