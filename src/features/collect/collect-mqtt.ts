import { HeadwayError, messageOf } from "../../support/errors.ts";
import type { CollectorContext, MqttCollector } from "./collector.ts";
import { messageLine } from "./message-line.ts";
import { mqttOptions } from "./mqtt-options.ts";
import { mqttSession } from "./mqtt-session.ts";
import type { Spool } from "./spool.ts";
import { backOff, wait } from "./wait.ts";

/** A connection that lasted this long resets the back-off. A broker that accepts and then drops does not. */
const STEADY_MS = 10_000;

/** Lands the broker's messages until the signal. Gives false if files are left in the spool. */
export async function collectMqtt(collector: MqttCollector, context: CollectorContext, spool: Spool): Promise<boolean> {
  const roll = setInterval(() => spool.land(), collector.roll_every * 1000);
  try {
    await listen(collector, context, spool);
  } catch (error) {
    await spool.land();
    throw error;
  } finally {
    clearInterval(roll);
  }
  return spool.land();
}

async function listen(collector: MqttCollector, context: CollectorContext, spool: Spool): Promise<void> {
  const { name, signal, tell } = context;
  const options = mqttOptions(collector, context);
  const { host } = new URL(collector.url);
  let [failures, hasSubscribed] = [0, false];

  const onSubscribed = (): void => {
    hasSubscribed = true;
    tell({ event: "state", state: "up", message: `subscribed to ${collector.topics.join(", ")} at ${host}` });
  };
  const onMessage = (topic: string, payload: Buffer): void => {
    const time = new Date();
    try {
      spool.append(messageLine(time, topic, payload), { time, records: 1, extension: "jsonl" });
    } catch (error) {
      spool.abandon();
      throw new HeadwayError(`${name}: cannot store a message: ${messageOf(error)}`);
    }
  };

  while (!signal.aborted) {
    const started = Date.now();
    const { reason, cause } = await mqttSession(collector, options, { signal, onSubscribed, onMessage });
    if (signal.aborted) return;
    if (cause === "refused" && !hasSubscribed) {
      throw new HeadwayError({
        message: `${name}: ${host}: ${reason}`,
        hint: "Check username, password_env and topics.",
      });
    }
    failures = Date.now() - started > STEADY_MS ? 1 : failures + 1;
    const seconds = backOff(failures);
    tell({ event: "fault", kind: "connection", message: `${host}: ${reason}; next try in ${seconds.toFixed(1)} s` });
    tell({ event: "state", state: "down" });
    await wait(seconds, signal);
  }
}
