import { connect, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import type { ISocketFactory } from "kafkajs";

/** The connections of one session. KafkaJS waits for every answer before it leaves, so `cut` must be able to end them. */
export function kafkaSockets(): { readonly open: ISocketFactory; cut(): void } {
  const sockets = new Set<Socket>();
  let isCut = false;
  return {
    open: ({ host, port, ssl, onConnect }) => {
      if (isCut) throw new Error("the session has ended");
      const socket = ssl
        ? connectTls({ host, port, servername: isIP(host) ? undefined : host, ...ssl }, onConnect)
        : connect({ host, port }, onConnect);
      sockets.add(socket.on("close", () => sockets.delete(socket)));
      return socket.setKeepAlive(true, 60_000);
    },
    cut: () => {
      isCut = true;
      for (const socket of sockets) socket.destroy(new Error("the session has ended"));
    },
  };
}
