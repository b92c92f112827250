import { setTimeout } from "node:timers/promises";

const FIRST_SECONDS = 0.5;
const LONGEST_SECONDS = 30;

/** Ends early, and without throwing, once `signal` is aborted. */
export async function wait(seconds: number, signal: AbortSignal): Promise<void> {
  await setTimeout(Math.max(0, seconds * 1000), undefined, { signal }).catch(() => undefined);
}

/** How long to wait after the `failures`th failure in a row. Chance keeps many clients from returning at once. */
export function backOff(failures: number): number {
  return Math.min(LONGEST_SECONDS, FIRST_SECONDS * 2 ** (failures - 1)) * (0.75 + Math.random() / 4);
}
