import { parentPort, workerData } from "node:worker_threads";
import { problemsOf } from "../support/errors.ts";
import { type Batch, DocumentReader } from "./document-reader.ts";
import type { Answer } from "./thread-pool.ts";

const reader = new DocumentReader(workerData);

parentPort?.on("message", (batch: Batch) => {
  try {
    const harvest = reader.readBatch(batch);
    parentPort?.postMessage({ harvest } satisfies Answer, [harvest.rows.bytes.buffer]);
  } catch (error) {
    parentPort?.postMessage({ problems: problemsOf(error) } satisfies Answer);
  }
});
