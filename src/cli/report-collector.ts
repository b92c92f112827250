import type { CollectorEvent } from "../features/collect/collector.ts";
import { plural } from "../support/plural.ts";
import type { Reporter } from "./reporter.ts";

export function reportCollector(news: CollectorEvent, reporter: Reporter): void {
  const { collector } = news;
  if (news.event === "landed") reporter.notice(`${collector}: ${plural(news.records, "record")} in ${news.file}`);
  else if (news.event === "state" && news.message) reporter.notice(`${collector}: ${news.message}`);
  else if (news.event === "fault" || news.event === "caution")
    reporter.warn({ message: `${collector}: ${news.message}` });
}
