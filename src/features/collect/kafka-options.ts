import { hostname } from "node:os";
import type { ConsumerConfig, KafkaConfig, PartitionAssigner, SASLOptions } from "kafkajs";
import { hashOf } from "../../support/hash.ts";
import type { CollectorContext, KafkaCollector } from "./collector.ts";
import type { KafkaClient } from "./kafka-client.ts";
import { readCertificates } from "./read-certificates.ts";

export interface KafkaOptions {
  readonly cluster: KafkaConfig;
  readonly consumer: ConsumerConfig;
}

export function kafkaOptions(client: KafkaClient, collector: KafkaCollector, context: CollectorContext): KafkaOptions {
  const { brokers, topics, tls, sasl: mechanism, username, session_timeout } = collector;
  const certificates = readCertificates(collector, context, tls ? undefined : "tls: true");
  // Enough to reach each broker once. After that the session ends, so that the fault is reported.
  const retry = { retries: brokers.length + 1, initialRetryTime: 100, maxRetryTime: 1000 };
  // A group's leader shares out only its own topics. With this name, the broker admits no member that reads others.
  const assigner: PartitionAssigner = (given) => ({
    ...client.PartitionAssigners.roundRobin(given),
    name: `headway-${hashOf([...new Set(topics)].sort())}`,
  });
  return {
    cluster: {
      brokers,
      clientId: "headway",
      ssl: tls && certificates,
      sasl: mechanism && ({ mechanism, username, password: context.secret } as SASLOptions),
      connectionTimeout: 10_000,
      retry,
    },
    consumer: {
      // Members of a group share the messages, so a trial run elsewhere must not join by default.
      groupId: collector.group ?? `headway-${context.name}-${hashOf(hostname(), context.dataLocation).slice(0, 12)}`,
      partitionAssigners: [assigner],
      allowAutoTopicCreation: false,
      sessionTimeout: Math.round(session_timeout * 1000),
      heartbeatInterval: Math.min(3000, session_timeout * 100),
      // Heartbeats go out only between fetches.
      maxWaitTimeInMs: Math.min(1000, Math.round(session_timeout * 100)),
      retry: { ...retry, restartOnFailure: async () => false },
    },
  };
}
