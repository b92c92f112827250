import { Socket } from "node:net";
import { connect, type IClientOptions } from "mqtt";
import { reasonOf } from "../../support/reason-of.ts";
import type { MqttCollector } from "./collector.ts";

const GOODBYE_MS = 2000;
/** The codes for a bad user or password and for not being authorized, in MQTT 3.1.1 and in MQTT 5. */
const REFUSED = new Set<unknown>([4, 5, 134, 135]);

interface SessionEnd {
  readonly reason: string;
  /** `refused`: the login or the topics, which waiting is unlikely to mend. `handshake`: it was reached, but said no hello. */
  readonly cause: "refused" | "handshake" | "connection";
}

interface SessionHandlers {
  readonly signal: AbortSignal;
  /** Filters to remove from the session. */
  readonly dropped: string[];
  onSubscribed(): void;
  /** The message is acknowledged only once this has returned. If it throws, so does the session. */
  onMessage(topic: string, payload: Buffer): void;
}

/** One connection to the broker, until it breaks or `signal` is aborted. It speaks MQTT 5, or else 3.1.1. */
export async function mqttSession(
  collector: MqttCollector,
  options: IClientOptions,
  handlers: SessionHandlers,
): Promise<SessionEnd> {
  const end = await speak(collector, { ...options, protocolVersion: 5 }, handlers);
  if (end.cause !== "handshake" || handlers.signal.aborted) return end;
  return speak(collector, { ...options, protocolVersion: 4, properties: undefined }, handlers);
}

function speak(
  { url, topics, qos }: MqttCollector,
  options: IClientOptions,
  { signal, dropped, onSubscribed, onMessage }: SessionHandlers,
): Promise<SessionEnd> {
  return new Promise((resolve, reject) => {
    const client = connect(url, options);
    let end: SessionEnd | undefined;
    let stage: SessionEnd["cause"] = "handshake";
    const fail = (reason: string, cause: SessionEnd["cause"]): void => {
      end ??= { reason, cause };
      client.stream.destroy();
    };
    // After a polite goodbye, what the broker has already sent is still read.
    const leave = (): void => {
      client.end(!client.connected);
      setTimeout(() => client.stream.destroy(), GOODBYE_MS).unref();
    };
    signal.addEventListener("abort", leave);

    client.handleMessage = ({ topic, payload }, acknowledge) => {
      try {
        onMessage(topic, payload as Buffer);
      } catch (error) {
        reject(error);
        client.stream.destroy();
        return;
      }
      acknowledge();
    };
    client.on("connect", () => {
      stage = "connection";
      // A broker sends few messages ahead of their acknowledgements, so those must not wait to fill a packet.
      if (client.stream instanceof Socket) client.stream.setNoDelay(true);
      client.subscribe([...topics], { qos }, (error, _granted, reply) => {
        if (error && reply) fail(`it refused the topics ${topics.join(", ")}`, "refused");
        if (error) return;
        // Only now, so that a topic which both an old and a new filter match has no gap.
        if (dropped.length) client.unsubscribe(dropped, (fault) => fault || onSubscribed());
        else onSubscribed();
      });
    });
    client.on("error", (error) => {
      const { code } = error as { code?: unknown };
      // The system's codes are text. Of those, only a reset can be an old broker's answer to MQTT 5.
      const isNetwork = typeof code === "string" && code !== "ECONNRESET";
      fail(reasonOf(error), REFUSED.has(code) ? "refused" : isNetwork ? "connection" : stage);
    });
    client.once("close", () => {
      signal.removeEventListener("abort", leave);
      client.end(true);
      // The library reports some causes just after it closes.
      setImmediate(() => resolve(end ?? { reason: "the connection closed", cause: stage }));
    });
  });
}
