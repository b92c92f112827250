import { hostname } from "node:os";
import type { IClientOptions } from "mqtt";
import { hashOf } from "../../support/hash.ts";
import type { CollectorContext, MqttCollector } from "./collector.ts";
import { readCertificates } from "./read-certificates.ts";

const SESSION_SECONDS = 86_400;

export function mqttOptions(collector: MqttCollector, context: CollectorContext): IClientOptions {
  // A session keeps its subscriptions, so other topics get another. Brokers need only accept ids of 23 characters.
  const session = hashOf(hostname(), context.dataLocation, context.name, ...collector.topics).slice(0, 12);
  const isSecure = /^(mqtts|wss):/i.test(collector.url);
  return {
    clientId: collector.client_id ?? `headway${session}`,
    clean: collector.qos === 0,
    // For MQTT 5. A broker that may send only a few messages ahead fills its queue in a burst, and drops the rest.
    properties: { receiveMaximum: 65_535, sessionExpiryInterval: collector.qos ? SESSION_SECONDS : 0 },
    username: collector.username,
    password: context.secret || undefined,
    keepalive: 20,
    connectTimeout: 10_000,
    // The library's own reconnecting has no back-off.
    reconnectPeriod: 0,
    ...readCertificates(collector, context, isSecure ? undefined : "a url with mqtts:// or wss://"),
  };
}
