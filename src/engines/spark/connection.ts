import type { Socket } from "node:net";
import type { HiveDriver } from "hive-driver";
import type { Status } from "hive-driver/dist/hive/Types/index.js";
import type { SparkTarget } from "../../project/target.ts";
import { HeadwayError, messageOf } from "../../support/errors.ts";
import { optionalImport } from "../../support/optional-import.ts";
import { toSqlError } from "./sql-error.ts";

/** A socket to the Thrift server. */
export interface Connection {
  /** Makes one call. It rejects if the server refuses it, or if the socket closes. */
  call<T extends { status: Status }>(request: (driver: HiveDriver) => Promise<T>): Promise<T>;
  close(): void;
}

const CONNECT_LIMIT_MS = 30_000;
const FIRST_ERROR_STATUS = 3;

export function sparkLabel({ host, port }: SparkTarget): string {
  return `Spark at ${host}:${port}`;
}

export async function connectToSpark(target: SparkTarget): Promise<Connection> {
  const hive = await optionalImport(() => import("hive-driver"), "the Spark target", "hive-driver");
  const { TCLIService, TCLIService_types } = hive.thrift;
  const client = new hive.HiveClient(TCLIService, TCLIService_types);
  const login = new hive.auth.PlainTcpAuthentication({ username: target.user, password: target.password });

  await new Promise((resolve, reject) => {
    // The driver would wait for ever on a server that hangs up or stays silent during the login.
    const authenticate: typeof login.authenticate = (transport) => {
      const loggedIn = login.authenticate(transport);
      const socket: Socket = transport.getTransport().setNoDelay().setKeepAlive(true, CONNECT_LIMIT_MS);
      const timer = setTimeout(() => socket.destroy(new Error("it does not answer")), CONNECT_LIMIT_MS).unref();
      socket.once("close", () => reject(new Error("it closed the connection")));
      return loggedIn.finally(() => clearTimeout(timer));
    };
    const address = { host: target.host, port: target.port };
    client.connect(address, new hive.connections.TcpConnection(), { authenticate }).then(resolve, reject);
  }).catch((error: NodeJS.ErrnoException) => {
    const message = `cannot connect to ${sparkLabel(target)}: ${messageOf(error) || error.code}`;
    const hint = "Check that its Thrift server is running, and the target's host, port, user and password.";
    throw new HeadwayError({ message, hint }, { cause: error });
  });

  // The driver leaves calls unanswered for ever when the socket closes.
  const waiting = new Set<(error: Error) => void>();
  let lost: Error | undefined;
  const lose = (cause?: unknown): void => {
    lost ??= new HeadwayError(`lost the connection to ${sparkLabel(target)}`, { cause });
    for (const reject of waiting) reject(lost);
  };
  client.on("error", lose).on("close", lose);

  const driver = new hive.HiveDriver(TCLIService_types, client.getClient());
  return {
    async call<T extends { status: Status }>(request: (driver: HiveDriver) => Promise<T>): Promise<T> {
      if (lost) throw lost;
      const response = await new Promise<T>((resolve, reject) => {
        waiting.add(reject);
        request(driver)
          .then(resolve, reject)
          .finally(() => waiting.delete(reject));
      });
      const { statusCode, errorMessage } = response.status;
      if (statusCode >= FIRST_ERROR_STATUS) throw toSqlError(errorMessage ?? "Spark refused the request");
      return response;
    },
    close: () => client.close(),
  };
}
