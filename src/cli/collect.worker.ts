import { parentPort, workerData } from "node:worker_threads";
import { loadCollectors } from "../features/collect/load-collectors.ts";
import { runCollectors } from "../features/collect/run-collectors.ts";
import { problemsOf, UsageError } from "../support/errors.ts";
import { COLLECTOR_PRESETS } from "../transit/collector-presets.ts";
import type { ThreadMessage, ThreadTask } from "./collect-in-thread.ts";

const { root, dataLocation, names } = workerData as ThreadTask;
const emit = (message: ThreadMessage): void => parentPort?.postMessage(message);
const stop = new AbortController();
parentPort?.once("message", () => stop.abort());

try {
  await runCollectors(loadCollectors(root, names, COLLECTOR_PRESETS), {
    root,
    dataLocation,
    signal: stop.signal,
    emit,
  });
} catch (error) {
  emit({ event: "stopped", problems: problemsOf(error), isUsage: error instanceof UsageError });
} finally {
  parentPort?.close();
}
