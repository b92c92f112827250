import { Counter, Gauge, Histogram, type Registry } from "prom-client";
import type { CollectorEvent } from "../collect/collector.ts";

/** Registers the collectors' metrics, and gives the function that keeps them current. */
export function collectorMetrics(registry: Registry, names: readonly string[]): (event: CollectorEvent) => void {
  const about = (
    name: string,
    help: string,
  ): { name: string; help: string; labelNames: string[]; registers: Registry[] } => ({
    name: `headway_collector_${name}`,
    help,
    labelNames: ["collector"],
    registers: [registry],
  });
  const records = new Counter(about("records_total", "Records landed in the data folder."));
  const errors = new Counter({
    ...about("errors_total", "Failed connections, requests and writes, each try counted."),
    labelNames: ["collector", "kind"],
  });
  const latency = new Histogram({
    ...about("latency_seconds", "From a file's first message or request until the file is in the data folder."),
    buckets: [0.1, 0.25, 0.5, 1, 2, 3.5, 5, 10, 30, 60],
  });
  const up = new Gauge(about("up", "1 while subscribed, or if the last round of polling was complete."));
  const paused = new Gauge(about("paused", "1 while the daily quota is spent."));
  const quota = new Gauge(about("quota_remaining", "Calls left today."));

  // A series that is absent fires no alert, so a collector that never works must show zeros.
  for (const collector of names) {
    records.inc({ collector }, 0);
    errors.inc({ collector, kind: "connection" }, 0);
    latency.zero({ collector });
    up.set({ collector }, 0);
    paused.set({ collector }, 0);
  }

  return (news) => {
    const { collector } = news;
    if (news.event === "landed") {
      records.inc({ collector }, news.records);
      latency.observe({ collector }, news.seconds);
    } else if (news.event === "state") {
      up.set({ collector }, Number(news.state === "up"));
      paused.set({ collector }, Number(news.state === "paused"));
    } else if (news.event === "fault") errors.inc({ collector, kind: news.kind });
    else if (news.event === "quota") quota.set({ collector }, news.remaining);
  };
}
