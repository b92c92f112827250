import { readFileSync } from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { createSecureContext } from "node:tls";
import type { IClientOptions } from "mqtt";
import { messageOf, UsageError } from "../../support/errors.ts";
import { hashOf } from "../../support/hash.ts";
import type { CollectorContext, MqttCollector } from "./collector.ts";

const SESSION_SECONDS = 86_400;

export function mqttOptions(collector: MqttCollector, context: CollectorContext): IClientOptions {
  // A session keeps its subscriptions, so other topics get another. Brokers need only accept ids of 23 characters.
  const session = shortHash(hostname(), context.dataLocation, context.name, ...collector.topics);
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
    ...certificates(collector, context),
  };
}

function certificates(collector: MqttCollector, { root, name }: CollectorContext): IClientOptions {
  const read = (file: string | undefined): Buffer | undefined =>
    file === undefined ? undefined : readFileSync(path.resolve(root, file));
  try {
    const files = { ca: read(collector.ca_file), cert: read(collector.cert_file), key: read(collector.key_file) };
    if (Object.values(files).some(Boolean) && !/^(mqtts|wss):/i.test(collector.url)) {
      throw new Error("they need a url with mqtts:// or wss://");
    }
    createSecureContext(files);
    return files;
  } catch (error) {
    throw new UsageError(`collector "${name}" cannot use its certificate files: ${messageOf(error)}`);
  }
}

/** Twelve hex digits that stand for `parts` in a name whose length is limited. */
function shortHash(...parts: readonly string[]): string {
  return hashOf(...parts).slice(0, 12);
}
