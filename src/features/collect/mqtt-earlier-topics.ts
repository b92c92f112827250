import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { messageOf } from "../../support/errors.ts";
import { hashOf } from "../../support/hash.ts";
import type { CollectorContext, MqttCollector } from "./collector.ts";

/** What a broker takes off a filter before it matches topics. */
const PREFIX = /^\$(share\/[^/]+|queue|exclusive)\//;

/** The filters that a session kept at the broker may still have, though the collector no longer names them. */
interface EarlierTopics {
  /** Those that are known, and so can be unsubscribed. */
  filters(): string[];
  /** The session now has the collector's own filters, and none of `filters()`. */
  settle(): void;
  /** Whether a message came only by an earlier filter. */
  explains(topic: string): boolean;
}

/**
 * A clean start would drop the queued messages of the topics that stay, and MQTT cannot list a session's filters. So
 * they are noted below target/. A derived client id needs none of this, since it changes with the topics.
 */
export function earlierTopics(
  { url, client_id, qos, topics }: MqttCollector,
  context: CollectorContext,
): EarlierTopics {
  if (!client_id || !qos) return { filters: () => [], settle: () => undefined, explains: () => false };
  const file = path.join(context.root, "target/collect", `session-${hashOf(new URL(url).hostname, client_id)}.json`);
  const earlier = readFilters(file).filter((filter) => !topics.includes(filter));
  const caution = (message: string): void => context.tell({ event: "caution", message });
  let [isSettled, hasWarned] = [false, false];
  return {
    filters: () => (isSettled ? [] : earlier),
    settle: () => {
      isSettled = true;
      try {
        mkdirSync(path.dirname(file), { recursive: true });
        writeFileSync(file, JSON.stringify(topics));
      } catch (error) {
        caution(`cannot note the session's topics: ${messageOf(error)}`);
      }
    },
    explains: (topic) => {
      const isMatch = (filter: string): boolean => matches(filter, topic);
      if (topics.some(isMatch)) return false;
      if (hasWarned || earlier.some(isMatch)) return true;
      hasWarned = true;
      caution(
        `the broker sends ${JSON.stringify(topic)}, which is not among the topics, so such messages are left out. ` +
          "An earlier session may have subscribed to it. Set a new client_id to end that.",
      );
      return true;
    },
  };
}

function readFilters(file: string): string[] {
  try {
    return [...JSON.parse(readFileSync(file, "utf8"))].map(String);
  } catch {
    return [];
  }
}

function matches(filter: string, topic: string): boolean {
  const [wanted, levels] = [filter.replace(PREFIX, "").split("/"), topic.split("/")];
  const isOpen = wanted.at(-1) === "#";
  if (isOpen) wanted.pop();
  const fits = isOpen ? levels.length >= wanted.length : levels.length === wanted.length;
  return fits && wanted.every((level, i) => level === "+" || level === levels[i]);
}
