import type { Consumer, EachBatchPayload, LogEntry, TopicPartitionOffset } from "kafkajs";
import { HeadwayError, messageOf } from "../../support/errors.ts";
import { inPieces } from "../../support/in-parallel.ts";
import { reasonOf } from "../../support/reason-of.ts";
import type { CollectorContext, KafkaCollector } from "./collector.ts";
import { type KafkaClient, kafkaClient } from "./kafka-client.ts";
import { type KafkaOptions, kafkaOptions } from "./kafka-options.ts";
import { kafkaSockets } from "./kafka-sockets.ts";
import { storeMessages } from "./kafka-store.ts";
import type { Spool } from "./spool.ts";
import { stayConnected } from "./stay-connected.ts";
import { wait } from "./wait.ts";

const GOODBYE_SECONDS = 5;
const MESSAGES_PER_HEARTBEAT = 100;
const REFUSED = /SASL|AUTHORIZATION_FAILED|UNKNOWN_TOPIC|INVALID_TOPIC|INVALID_SESSION_TIMEOUT/;
const REBALANCING = /REBALANCE_IN_PROGRESS|ILLEGAL_GENERATION|UNKNOWN_MEMBER_ID/;

interface Reading extends CollectorContext {
  readonly client: KafkaClient;
  readonly collector: KafkaCollector;
  readonly options: KafkaOptions;
  readonly spool: Spool;
}

/** For each partition, the offset after the last message that is in the spool and not yet committed. */
type Written = Map<string, TopicPartitionOffset>;

/** Lands the topics' messages until the signal. Gives false if files are left in the spool. */
export async function collectKafka(
  collector: KafkaCollector,
  context: CollectorContext,
  spool: Spool,
): Promise<boolean> {
  const client = await kafkaClient();
  const reading = { ...context, client, collector, spool, options: kafkaOptions(client, collector, context) };
  await stayConnected(context, {
    host: collector.brokers.join(", "),
    hint: `Check the login, and that it may read ${collector.topics.join(", ")} in the group ${reading.options.consumer.groupId}.`,
    session: (onUp) => session(reading, onUp),
  });
  return spool.land();
}

/** One membership of the group, until it breaks or the signal. */
async function session(reading: Reading, onUp: (message: string) => void): Promise<{ reason: string; cause: string }> {
  const { client, collector, options, spool, name, signal, tell } = reading;
  const written: Written = new Map();
  const broken = new AbortController();
  const end = (error: unknown): void => broken.abort(error);
  const onSignal = (): void => end(signal.reason);
  signal.addEventListener("abort", onSignal);

  // KafkaJS tells of this only in its log.
  const onLog = ({ log: { message, topic, partition } }: LogEntry): void => {
    if (!message.startsWith("Offset out of range, resetting")) return;
    written.delete(`${topic}/${partition}`);
    const gap = `${topic}, partition ${partition}: the broker no longer has the next message, so some may be missing`;
    tell({ event: "fault", kind: "gap", message: `${gap}; going on from the oldest that it has` });
  };
  const sockets = kafkaSockets();
  const kafka = new client.Kafka({ ...options.cluster, socketFactory: sockets.open, logCreator: () => onLog });
  const consumer = kafka.consumer(options.consumer);
  consumer.on(consumer.events.CRASH, ({ payload }) => end(payload.error));
  consumer.on(consumer.events.GROUP_JOIN, ({ payload: { groupId, memberAssignment } }) => {
    // Reading starts again from the committed offsets, and perhaps in other partitions.
    written.clear();
    const shares = Object.entries(memberAssignment).map(([topic, partitions]) => `${topic} [${partitions.join(", ")}]`);
    onUp(`reading ${shares.join(", ") || "no partition"} in the group ${groupId}`);
  });

  const eachBatch = async ({ batch: { topic, partition, messages }, heartbeat }: EachBatchPayload): Promise<void> => {
    for (const piece of inPieces(messages, MESSAGES_PER_HEARTBEAT)) {
      // After a message that was not stored, a later one must not move the offset.
      if (broken.signal.aborted) return;
      try {
        await storeMessages(collector, spool, { topic, partition, messages: piece });
      } catch (error) {
        spool.abandon();
        return end(new HeadwayError(`${name}: cannot store a message: ${messageOf(error)}`));
      }
      written.set(`${topic}/${partition}`, { topic, partition, offset: String(Number(piece.at(-1)?.offset) + 1) });
      await heartbeat();
    }
  };
  const joining = (async () => {
    await consumer.connect();
    await consumer.subscribe({ topics: collector.topics, fromBeginning: true });
    await consumer.run({ autoCommit: false, eachBatch });
  })().catch(end);

  // Files land at their own pace, however slowly the broker takes the commits.
  let commits = Promise.resolve();
  for (let isLast = false; !isLast; ) {
    await wait(collector.roll_every, broken.signal);
    isLast = broken.signal.aborted;
    const offsets = [...written];
    if (await spool.land()) commits = commits.then(() => commit(consumer, offsets, written, reading));
  }

  const left = new AbortController();
  const onLeft = (): void => left.abort();
  Promise.all([joining, commits])
    .then(() => consumer.disconnect())
    .then(onLeft, onLeft);
  await wait(GOODBYE_SECONDS, left.signal);
  sockets.cut();
  signal.removeEventListener("abort", onSignal);
  const error: unknown = broken.signal.reason;
  if (error instanceof HeadwayError && error !== signal.reason) throw error;
  return { reason: reasonOf(error), cause: REFUSED.test(kindsOf(error)) ? "refused" : "connection" };
}

/** Commits offsets whose messages have landed. What fails stays in `written`, for the next time. */
async function commit(
  consumer: Consumer,
  landed: readonly [string, TopicPartitionOffset][],
  written: Written,
  { tell }: CollectorContext,
): Promise<void> {
  const due = landed.filter(([key]) => written.has(key));
  if (!due.length) return;
  try {
    await consumer.commitOffsets(due.map(([, offset]) => offset));
    for (const [key, offset] of due) if (written.get(key) === offset) written.delete(key);
  } catch (error) {
    const message = `cannot commit offsets, so some messages may be saved twice: ${reasonOf(error)}`;
    if (!REBALANCING.test(kindsOf(error))) tell({ event: "fault", kind: "connection", message });
  }
}

/** The names, and the protocol's codes, of an error and its causes. */
function kindsOf(error: unknown): string {
  return error instanceof Error ? `${error.name} ${"type" in error ? error.type : ""} ${kindsOf(error.cause)}` : "";
}
