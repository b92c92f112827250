/** A steady stream of changes must not put a run off for longer than this, in milliseconds. */
const LONGEST_DELAY = 2000;

export interface Trigger {
  /** Fires once nothing has called this for `quiet` milliseconds. */
  after(quiet: number): void;
  /** Fires within `delay` milliseconds at the latest. */
  by(delay: number): void;
  /** Waits until it has fired. False if the signal ended the wait. */
  next(): Promise<boolean>;
  clear(): void;
}

export function trigger(signal: AbortSignal): Trigger {
  let quietTimer: NodeJS.Timeout | undefined;
  let lastTimer: NodeJS.Timeout | undefined;
  let deadline = Number.POSITIVE_INFINITY;
  let hasFired = false;
  let wake = (): void => undefined;
  const clear = (): void => {
    clearTimeout(quietTimer);
    clearTimeout(lastTimer);
    deadline = Number.POSITIVE_INFINITY;
  };
  const fire = (): void => {
    clear();
    hasFired = true;
    wake();
  };
  const by = (delay: number): void => {
    if (Date.now() + delay >= deadline) return;
    clearTimeout(lastTimer);
    deadline = Date.now() + delay;
    lastTimer = setTimeout(fire, delay);
  };
  signal.addEventListener("abort", fire, { once: true });
  return {
    after(quiet) {
      clearTimeout(quietTimer);
      quietTimer = setTimeout(fire, quiet);
      by(LONGEST_DELAY);
    },
    by,
    async next() {
      if (!hasFired && !signal.aborted) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      hasFired = false;
      return !signal.aborted;
    },
    clear,
  };
}
