import { setMaxListeners } from "node:events";

/** Runs tasks side by side. If one throws, the signal of the others is aborted, and it is rethrown once all have ended. */
export async function together<T>(
  tasks: readonly ((signal: AbortSignal) => Promise<T>)[],
  signal: AbortSignal,
): Promise<T[]> {
  const stop = new AbortController();
  const abort = (): void => stop.abort(signal.reason);
  setMaxListeners(0, stop.signal);
  signal.addEventListener("abort", abort);
  if (signal.aborted) abort();

  const errors: unknown[] = [];
  const results = await Promise.all(
    tasks.map((task) =>
      task(stop.signal).catch((error: unknown) => {
        errors.push(error);
        stop.abort(error);
      }),
    ),
  );
  signal.removeEventListener("abort", abort);
  if (errors.length) throw errors[0];
  return results as T[];
}
