import type { ApiPage, CollectorContext, HttpCollector, Refusal } from "./collector.ts";
import { fetchJson } from "./fetch-json.ts";
import type { Quota } from "./quota.ts";
import { backOff, wait } from "./wait.ts";

export interface Poller extends CollectorContext {
  readonly collector: HttpCollector;
  readonly quota: Quota;
}

interface Poll {
  readonly rows: readonly unknown[];
  /** Why there are not all rows. It has been told already. */
  readonly refusal?: Refusal;
}

/** Reads every page of one item. A page may be shorter than asked for, so the next starts where it ended. */
export async function pollItem(poller: Poller, item: string): Promise<Poll> {
  const { api, max_pages } = poller.collector;
  let rows: readonly unknown[] = [];
  const cutShort = (why: string): Poll => {
    const refusal: Refusal = { kind: "incomplete", message: `got ${rows.length} ${why}`, action: "skip" };
    tellRefusal(poller, item, refusal);
    return { rows, refusal };
  };

  let expected = 0;
  for (let pages = 0; pages < max_pages; pages++) {
    const page = await fetchPage(poller, item, rows.length);
    if ("action" in page) return { rows, refusal: page };
    rows = rows.concat(page.rows);
    expected = page.total ?? expected;
    const isLast = !page.rows.length || !api.isPaged(item);
    if (isLast && rows.length < expected) return cutShort(`of ${expected} rows`);
    if (isLast || rows.length >= (page.total ?? Infinity)) return { rows };
  }
  return cutShort(`rows in ${max_pages} pages, and max_pages allows no more`);
}

async function fetchPage(poller: Poller, item: string, received: number): Promise<ApiPage | Refusal> {
  const { collector, quota, signal } = poller;
  const url = collector.api.pageUrl({ key: encodeURIComponent(poller.secret), item, received });
  for (let tries = 1; !signal.aborted; tries++) {
    if (!quota.take()) return { kind: "quota", message: "the daily quota is spent", action: "pause" };
    const reply = await fetchJson(url, collector.timeout, signal);
    const page = "action" in reply ? reply : collector.api.read(reply.body);
    if (!("action" in page)) return page;
    if (signal.aborted) break;
    if (page.action === "pause") quota.exhaust();
    const again = page.action === "retry" && tries <= collector.retries;
    tellRefusal(poller, item, again ? { ...page, message: `${page.message}; trying again` } : page);
    if (!again) return page;
    await wait(backOff(tries), signal);
  }
  return { kind: "stopped", message: "stopped", action: "stop" };
}

function tellRefusal({ tell }: Poller, item: string, { kind, message }: Refusal): void {
  tell({ event: "fault", kind, message: item ? `${item}: ${message}` : message });
}
