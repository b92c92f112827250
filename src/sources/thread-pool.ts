import { availableParallelism } from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { FileSpec } from "../project/source-spec.ts";
import { HeadwayError, type Problem } from "../support/errors.ts";
import { packageRoot } from "../support/package-root.ts";
import type { Batch, Harvest } from "./document-reader.ts";

export type Answer = { readonly harvest: Harvest } | { readonly problems: readonly Problem[] };

interface Thread {
  readonly worker: Worker;
  /** One for each batch that it has yet to answer, in order. */
  readonly waiting: ((answer: Answer) => void)[];
}

/** Threads that read batches for one source table. They start as work comes. */
export class ThreadPool {
  /** One thread reads files and unpacks for all, and it cannot feed more than these. */
  readonly size = Math.min(availableParallelism(), 12);
  private readonly threads: Thread[] = [];
  private readonly spec: FileSpec;

  constructor(spec: FileSpec) {
    this.spec = spec;
  }

  async read(batch: Batch): Promise<Harvest> {
    let [thread] = this.threads.toSorted((a, b) => a.waiting.length - b.waiting.length);
    if (!thread || (thread.waiting.length && this.threads.length < this.size)) thread = this.start();
    const { worker, waiting } = thread;
    worker.postMessage(batch, [batch.bytes.buffer]);
    const answer = await new Promise<Answer>((resolve) => waiting.push(resolve));
    if ("problems" in answer) throw new HeadwayError(answer.problems);
    return answer.harvest;
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.splice(0).map(({ worker }) => worker.terminate()));
  }

  private start(): Thread {
    const script = path.join(packageRoot(), "dist", "read-batch.worker.js");
    const thread: Thread = { worker: new Worker(script, { workerData: this.spec, execArgv: [] }), waiting: [] };
    thread.worker.on("message", (answer: Answer) => thread.waiting.shift()?.(answer));
    thread.worker.on("error", ({ message }) => {
      this.threads.splice(this.threads.indexOf(thread), 1);
      for (const resolve of thread.waiting) resolve({ problems: [{ message: `a reading thread failed: ${message}` }] });
    });
    this.threads.push(thread);
    return thread;
  }
}
