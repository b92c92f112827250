import { HeadwayError, messageOf } from "../../support/errors.ts";
import type { CollectorContext, MqttCollector } from "./collector.ts";
import { messageLine } from "./message-line.ts";
import { earlierTopics } from "./mqtt-earlier-topics.ts";
import { mqttOptions } from "./mqtt-options.ts";
import { mqttSession } from "./mqtt-session.ts";
import type { Spool } from "./spool.ts";
import { stayConnected } from "./stay-connected.ts";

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

function listen(collector: MqttCollector, context: CollectorContext, spool: Spool): Promise<void> {
  const { name, signal } = context;
  const options = mqttOptions(collector, context);
  const { host } = new URL(collector.url);
  const earlier = earlierTopics(collector, context);
  const onMessage = (topic: string, payload: Buffer): void => {
    if (earlier.explains(topic)) return;
    const time = new Date();
    try {
      spool.append(messageLine(time, topic, payload), { time, records: 1, extension: "jsonl" });
    } catch (error) {
      spool.abandon();
      throw new HeadwayError(`${name}: cannot store a message: ${messageOf(error)}`);
    }
  };
  return stayConnected(context, {
    host,
    hint: "Check username, password_env and topics.",
    session: (onUp) => {
      const onSubscribed = (): void => {
        earlier.settle();
        onUp(`subscribed to ${collector.topics.join(", ")} at ${host}`);
      };
      return mqttSession(collector, options, { signal, dropped: earlier.filters(), onSubscribed, onMessage });
    },
  });
}
