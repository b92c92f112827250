import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { hashOf } from "../../support/hash.ts";
import type { HttpCollector } from "./collector.ts";

/** The server's day may start a little after ours. So when it says that the quota is spent, we ask again this often. */
const RECHECK_MS = 3_600_000;

export interface Quota {
  /** Calls left today. */
  remaining(): number;
  /** Counts one call, unless none is left. */
  take(): boolean;
  /** The server says that none is left, whatever our count. */
  exhaust(): void;
}

/** Collectors with equal ids draw on one quota. */
export function quotaId({ url }: HttpCollector, key: string): string {
  return hashOf(new URL(url).host, key);
}

/** The count is the size of a file that grows by a byte a call, so processes share it with no lock. */
export function openQuota(collector: HttpCollector, root: string, key: string): Quota {
  const limit = collector.daily_quota;
  if (limit === undefined) return { remaining: () => Infinity, take: () => true, exhaust: () => undefined };

  const directory = path.join(root, "target/collect", `quota-${quotaId(collector, key)}`);
  const calendar = new Intl.DateTimeFormat("sv", { timeZone: collector.quota_time_zone, dateStyle: "short" });
  const today = (kind: "calls" | "spent"): string => path.join(directory, `${calendar.format(Date.now())}.${kind}`);
  const used = (): number => statSync(today("calls"), { throwIfNoEntry: false })?.size ?? 0;
  const remaining = (): number => {
    const spentAt = existsSync(today("spent")) ? Number(readFileSync(today("spent"), "utf8")) : 0;
    return Date.now() - spentAt < RECHECK_MS ? 0 : Math.max(0, limit - used());
  };
  const startDay = (): void => {
    mkdirSync(directory, { recursive: true });
    const yesterday = calendar.format(Date.now() - 86_400_000);
    for (const name of readdirSync(directory))
      if (name < yesterday) rmSync(path.join(directory, name), { force: true });
  };

  return {
    remaining,
    take: () => {
      if (!remaining()) return false;
      if (!used()) startDay();
      appendFileSync(today("calls"), ".");
      return true;
    },
    exhaust: () => writeFileSync(today("spent"), String(Date.now())),
  };
}
