export interface Schedule<T> {
  /** Those of the items that must be done before this one. */
  waitsFor(item: T): readonly T[];
  /** How many calls of `work` may be under way. */
  readonly limit: number;
  /** Picks what to start next from the items that are ready: one or more of them. */
  pick(ready: readonly T[]): readonly T[];
  work(batch: readonly T[]): Promise<void>;
}

/** Works through a graph, starting each item as soon as it can. If `work` throws, what is under way ends first. */
export async function schedule<T>(items: readonly T[], { waitsFor, limit, pick, work }: Schedule<T>): Promise<void> {
  const waiting = new Map(items.map((item) => [item, new Set(waitsFor(item))]));
  const running = new Set<Promise<void>>();
  const errors: unknown[] = [];
  const finish = (batch: readonly T[]): void => {
    for (const open of waiting.values()) for (const item of open) if (batch.includes(item)) open.delete(item);
  };
  do {
    while (!errors.length && running.size < limit) {
      const ready = [...waiting.keys()].filter((item) => waiting.get(item)?.size === 0);
      if (!ready.length) break;
      const batch = pick(ready);
      for (const item of batch) waiting.delete(item);
      const job: Promise<void> = work(batch)
        .then(
          () => finish(batch),
          (error) => void errors.push(error),
        )
        .finally(() => running.delete(job));
      running.add(job);
    }
    if (running.size) await Promise.race(running);
  } while (running.size || (waiting.size && !errors.length));
  if (errors.length) throw errors[0];
}
