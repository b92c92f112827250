import { once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { CollectorEvent } from "../features/collect/collector.ts";
import { HeadwayError, type Problem, UsageError } from "../support/errors.ts";
import { packageRoot } from "../support/package-root.ts";

export interface ThreadTask {
  readonly root: string;
  readonly dataLocation: string;
  readonly names: readonly string[];
}

export type ThreadMessage =
  CollectorEvent | { readonly event: "stopped"; readonly problems: readonly Problem[]; readonly isUsage: boolean };

/** Runs collectors until the signal, on a thread of their own: a broker drops messages while a busy run keeps it waiting. */
export async function collectInThread(
  task: ThreadTask,
  signal: AbortSignal,
  emit: (event: CollectorEvent) => void,
): Promise<void> {
  if (signal.aborted) return;
  const worker = new Worker(path.join(packageRoot(), "dist/collect.worker.js"), { workerData: task });
  let failure: Error | undefined;
  worker.on("message", (message: ThreadMessage) => {
    if (message.event !== "stopped") emit(message);
    else failure = new (message.isUsage ? UsageError : HeadwayError)(message.problems);
  });
  signal.addEventListener("abort", () => worker.postMessage("stop"));
  await once(worker, "exit");
  if (failure) throw failure;
}
