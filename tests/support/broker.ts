import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { createServer as createTlsServer, type TlsOptions } from "node:tls";
import { promisify } from "node:util";
import { Aedes, type AedesOptions } from "aedes";

export interface Broker {
  readonly url: string;
  /** Resolves when a client next subscribes, or resumes its subscriptions. */
  subscribed(): Promise<unknown>;
  publish(topic: string, payload: string | Buffer, qos?: 0 | 1): Promise<void>;
  /** Cuts every connection and frees the port. */
  stop(): Promise<void>;
  /** Starts a new broker on the same port, with the stored sessions unless `forget`. It is not reachable until `listen`. */
  restart(options?: { forget?: boolean }): Promise<void>;
  listen(): Promise<void>;
}

/** A real MQTT broker on loopback. */
export async function startBroker(options: AedesOptions = {}, tls?: TlsOptions): Promise<Broker> {
  let aedes = await Aedes.createBroker(options);
  let port = 0;
  const sockets = new Set<Socket>();
  const accept = (socket: Socket): void => {
    sockets.add(socket.setNoDelay(true).on("close", () => sockets.delete(socket)));
    aedes.handle(socket);
  };
  const server: Server = tls ? createTlsServer(tls, accept) : createServer(accept);
  const listen = async (): Promise<void> => {
    await once(server.listen(port, "127.0.0.1"), "listening");
    port = (server.address() as AddressInfo).port;
  };
  await listen();

  return {
    url: `${tls ? "mqtts" : "mqtt"}://127.0.0.1:${port}`,
    listen,
    subscribed: () => once(aedes, "subscribe"),
    publish: (topic, payload, qos = 1) =>
      promisify(aedes.publish.bind(aedes))({ cmd: "publish", topic, payload, qos, dup: false, retain: false }),
    stop: async () => {
      server.close();
      for (const socket of sockets) socket.destroy();
      await new Promise<void>((resolve) => aedes.close(resolve));
    },
    restart: async ({ forget = false } = {}) => {
      const { persistence } = aedes as Aedes & Pick<AedesOptions, "persistence">;
      aedes = await Aedes.createBroker(forget ? options : { ...options, persistence });
    },
  };
}
