import { hideSecret } from "../../support/hide-secret.ts";
import type { CollectorContext, CollectorState, HttpCollector } from "./collector.ts";
import { stringifyExact } from "./exact-json.ts";
import { type Poller, pollItem } from "./poll-item.ts";
import { openQuota } from "./quota.ts";
import type { Spool } from "./spool.ts";
import { wait } from "./wait.ts";

/** A shorter key could be part of ordinary data, which must land unchanged. */
const SHORTEST_HIDDEN_KEY = 6;

/** Polls until the signal, or for one round. Gives false if that one round failed, or files are left in the spool. */
export async function collectHttp(
  collector: HttpCollector,
  context: CollectorContext,
  { spool, once }: { readonly spool: Spool; readonly once: boolean },
): Promise<boolean> {
  const { signal, tell } = context;
  const quota = openQuota(collector, context.root, context.secret);
  let state: CollectorState | undefined;
  while (!signal.aborted) {
    const started = performance.now();
    const before = state;
    state = await pollRound({ ...context, collector, quota }, spool);
    if (collector.daily_quota) tell({ event: "quota", remaining: quota.remaining() });
    if (state !== before && !signal.aborted) tell({ event: "state", state });
    if (state === "paused" && before !== "paused") {
      const message = `the daily quota is spent; paused until it renews at midnight, ${collector.quota_time_zone}`;
      tell({ event: "caution", message });
    }
    if (once) return state === "up";
    await wait(collector.every - (performance.now() - started) / 1000, signal);
  }
  return spool.land();
}

async function pollRound(poller: Poller, spool: Spool): Promise<CollectorState> {
  let state: CollectorState = "up";
  for (const item of poller.collector.items) {
    const time = new Date();
    const { rows, refusal } = await pollItem(poller, item);
    // The pages before a failed one are real records, and cannot be asked for again.
    if (rows.length || !refusal) {
      spool.append(envelope(poller, item, time, rows), { time, records: rows.length, extension: "json" });
      if (!(await spool.land())) state = "down";
    }
    if (refusal?.action === "pause") return "paused";
    if (refusal) state = "down";
    if (refusal?.action === "stop") break;
  }
  return state;
}

function envelope({ collector, name, secret }: Poller, item: string, time: Date, rows: readonly unknown[]): string {
  const source = collector.api.source?.(item) ?? (item ? `${name}/${item}` : name);
  const wrapped = { collection_time: time.toISOString(), source, record_count: rows.length, data: rows };
  // Some APIs repeat the request's URL in their rows.
  return stringifyExact(wrapped, (text) => (secret.length < SHORTEST_HIDDEN_KEY ? text : hideSecret(text, secret)));
}
