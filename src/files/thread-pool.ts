import path from "node:path";
import { Worker } from "node:worker_threads";
import type { FileSpec } from "../project/source-spec.ts";
import { HeadwayError, type Problem } from "../support/errors.ts";
import { packageRoot } from "../support/package-root.ts";
import { type Batch, type Part, type ReadResult, sizeOf, toBatch } from "./document-reader.ts";
import { MB } from "./limits.ts";

export interface Question {
  /** Tells one load from another. */
  readonly load: number;
  readonly spec: FileSpec;
  readonly batch: Batch;
}

export type Answer =
  { readonly result: ReadResult; readonly room: ArrayBuffer } | { readonly problems: readonly Problem[] };

interface Thread {
  readonly worker: Worker;
  /** One for each batch that it has yet to answer, in order. */
  readonly waiting: ((answer: Answer) => void)[];
}

export interface ThreadPool {
  read(parts: readonly Part[], isSegment?: boolean): Promise<ReadResult>;
  leave(): Promise<void>;
}

/** Loads that run at once share their threads, since each costs memory and must warm up. */
const threads = new Set<Thread>();
const loads = new Set<number>();
let loadsSoFar = 0;

/** A batch's memory comes back and is used again: touching and collecting fresh memory costs more than the copy. */
const ROOM = 3 * MB;
const spareRoom: ArrayBuffer[] = [];

/** Threads start as work comes, and end when the last load that used them leaves. */
export function joinThreadPool(spec: FileSpec, most: number): ThreadPool {
  const load = loadsSoFar++;
  return {
    async read(parts, isSegment) {
      loads.add(load);
      const size = sizeOf(parts);
      const room = (size <= ROOM && spareRoom.pop()) || new ArrayBuffer(Math.max(size, ROOM));
      const batch = { ...toBatch(parts, room), isSegment };
      const { worker, waiting } = leastBusy(most);
      worker.postMessage({ load, spec, batch } satisfies Question, [batch.bytes.buffer]);
      const answer = await new Promise<Answer>((resolve) => waiting.push(resolve));
      if ("problems" in answer) throw new HeadwayError(answer.problems);
      // A batch that is too large took none from the list, so keeping its memory would make the list grow.
      if (size <= ROOM) spareRoom.push(answer.room);
      return answer.result;
    },
    async leave() {
      loads.delete(load);
      if (loads.size) return;
      const ending = [...threads].map(({ worker }) => worker.terminate());
      threads.clear();
      spareRoom.length = 0;
      await Promise.all(ending);
    },
  };
}

function leastBusy(most: number): Thread {
  const [thread] = [...threads].sort((a, b) => a.waiting.length - b.waiting.length);
  return thread && (!thread.waiting.length || threads.size >= most) ? thread : startThread();
}

function startThread(): Thread {
  const script = path.join(packageRoot(), "dist", "read-batch.worker.js");
  const thread: Thread = { worker: new Worker(script, { execArgv: [] }), waiting: [] };
  thread.worker.on("message", (answer: Answer) => thread.waiting.shift()?.(answer));
  thread.worker.on("error", ({ message }) => {
    threads.delete(thread);
    for (const resolve of thread.waiting) resolve({ problems: [{ message: `a reading thread failed: ${message}` }] });
  });
  threads.add(thread);
  return thread;
}
