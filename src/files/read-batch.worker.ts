import { parentPort } from "node:worker_threads";
import { problemsOf } from "../support/errors.ts";
import { DocumentReader } from "./document-reader.ts";
import type { Answer, Question } from "./thread-pool.ts";

const readers = new Map<number, DocumentReader>();

parentPort?.on("message", ({ load, spec, batch }: Question) => {
  try {
    const reader = readers.get(load) ?? new DocumentReader(spec);
    readers.set(load, reader);
    const result = reader.readBatch(batch);
    const room = batch.bytes.buffer;
    parentPort?.postMessage({ result, room } satisfies Answer, [result.rows.bytes.buffer, room]);
  } catch (error) {
    // The reader stopped in the middle of a record.
    readers.delete(load);
    parentPort?.postMessage({ problems: problemsOf(error) } satisfies Answer);
  }
});
