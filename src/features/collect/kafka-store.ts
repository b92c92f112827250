import { isUtf8 } from "node:buffer";
import type { Batch, KafkaMessage } from "kafkajs";
import { hashOf } from "../../support/hash.ts";
import type { KafkaCollector } from "./collector.ts";
import { messageLine, objectLine } from "./message-line.ts";
import type { Spool } from "./spool.ts";
import { compactTime, dayFolder } from "./spool-files.ts";

/** Writes some messages of one partition to the spool. */
export async function storeMessages(
  { save_as, topic_from }: KafkaCollector,
  spool: Spool,
  { topic, partition, messages }: Pick<Batch, "topic" | "partition" | "messages">,
): Promise<void> {
  const time = new Date();
  if (save_as === "files") {
    for (const { value, offset } of messages) {
      const name = `${compactTime(time)}-${hashOf(topic).slice(0, 8)}-${partition}-${offset}.bin`;
      if (value?.length) await spool.put(value, { time, path: `${dayFolder(time)}/${name}`, records: 1 });
    }
    return;
  }
  const lines = messages.map((message) => {
    const alone = save_as === "values" && message.value && objectLine(message.value);
    if (alone) return alone;
    const carried = topic_from === "key" ? message.key : topic_from && headerOf(message, topic_from);
    const kafka = { topic, partition, ...about(message) };
    return messageLine(time, carried?.length ? String(carried) : topic, message.value, { kafka });
  });
  spool.append(lines.join("\n"), { time, records: lines.length, extension: "jsonl" });
}

/** Of a header that is repeated, the last one counts. */
function headerOf({ headers }: KafkaMessage, setting: string): Buffer | string | undefined {
  return [headers?.[setting.slice("header:".length).trim()]].flat().at(-1) as Buffer | undefined;
}

function about({ offset, timestamp, key, headers = {} }: KafkaMessage): object {
  const sentAt = Number(timestamp) < 0 ? null : new Date(Number(timestamp));
  const all = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value) => ({ name, ...bytesField("value", value as Buffer | null) })),
  );
  return { offset: Number(offset), timestamp: sentAt, ...bytesField("key", key), headers: all };
}

function bytesField(name: string, bytes: Buffer | null): object {
  if (bytes && !isUtf8(bytes)) return { [`${name}_base64`]: bytes.toString("base64") };
  return { [name]: bytes?.toString() ?? null };
}
