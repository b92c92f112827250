import { Socket } from "node:net";
import { connect, type IClientOptions } from "mqtt";
import { reasonOf } from "../support/reason-of.ts";
import type { MqttCollector } from "./collector.ts";

const GOODBYE_MS = 2000;
/** MQTT 3.1.1 return codes for a bad user or password, and for not being authorized. */
const REFUSED = new Set<unknown>([4, 5]);

export interface SessionEnd {
  readonly reason: string;
  /** The broker turned down the login or the topics, which waiting is unlikely to mend. */
  readonly refused: boolean;
}

interface SessionHandlers {
  readonly signal: AbortSignal;
  onSubscribed(): void;
  /** The message is acknowledged only once this has returned. If it throws, so does the session. */
  onMessage(topic: string, payload: Buffer): void;
}

/** One connection to the broker, until it breaks or `signal` is aborted. */
export function mqttSession(
  { url, topics, qos }: MqttCollector,
  options: IClientOptions,
  { signal, onSubscribed, onMessage }: SessionHandlers,
): Promise<SessionEnd> {
  return new Promise((resolve, reject) => {
    const client = connect(url, { ...options });
    let end: SessionEnd | undefined;
    const fail = (reason: string, refused: boolean): void => {
      end ??= { reason, refused };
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
      // A broker sends few messages ahead of their acknowledgements, so those must not wait to fill a packet.
      if (client.stream instanceof Socket) client.stream.setNoDelay(true);
      client.subscribe([...topics], { qos }, (error, _granted, reply) => {
        if (!error) onSubscribed();
        else if (reply) fail(`it refused the topics ${topics.join(", ")}`, true);
      });
    });
    client.on("error", (error) => fail(reasonOf(error), "code" in error && REFUSED.has(error.code)));
    client.once("close", () => {
      signal.removeEventListener("abort", leave);
      client.end(true);
      // The library reports some causes just after it closes.
      setImmediate(() => resolve(end ?? { reason: "the connection closed", refused: false }));
    });
  });
}
