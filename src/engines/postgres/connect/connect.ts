import type { ConnectionOptions } from "node:tls";
import pg from "pg";
import { HeadwayError, messageOf } from "../../../support/errors.ts";
import { findPassword } from "./find-password.ts";
import { guardLogin } from "./guard-login.ts";
import { type ConnectionSettings, isSocket, postgresLabel, type Server } from "./settings.ts";
import { tlsAttempts } from "./tls-attempts.ts";

const CONNECT_SECONDS = 10;
const NO_TLS = "The server does not support SSL connections";

const NETWORK_FAULTS: Readonly<Record<string, string>> = {
  ECONNREFUSED: "connection refused; is the server running, and are host and port right?",
  ENOENT: "no server has a socket there; is it running, and are host and port right?",
  ENOTFOUND: "the host name is unknown",
  EAI_AGAIN: "the host name could not be looked up",
  EHOSTUNREACH: "the host is unreachable",
  ENETUNREACH: "the network is unreachable",
  ETIMEDOUT: "the host does not answer",
  "timeout expired": "the host did not answer in time (connect_timeout)",
};

/** What `target_session_attrs` asks of a server. */
const SUITABLE: Readonly<Record<string, string>> = {
  "read-write": "current_setting('transaction_read_only') = 'off'",
  "read-only": "current_setting('transaction_read_only') = 'on'",
  primary: "not pg_is_in_recovery()",
  standby: "pg_is_in_recovery()",
};

/** Connects to the first server that will do. Values arrive as the server's text, unparsed. */
export async function connectToPostgres(settings: ConnectionSettings): Promise<pg.Client> {
  const faults: unknown[] = [];
  for (const server of settings.servers) {
    try {
      return await connectTo(server, settings);
    } catch (error) {
      faults.push(error);
    }
  }
  const causes = new Set(faults.map((fault) => networkFault(fault) ?? messageOf(fault)));
  throw new HeadwayError(`cannot connect to ${postgresLabel(settings)}: ${[...causes].join("; ")}`, {
    cause: faults[0],
  });
}

async function connectTo(server: Server, settings: ConnectionSettings): Promise<pg.Client> {
  // As in psql, it counts only for a socket.
  if (settings.requirepeer && isSocket(server)) throw new Error("requirepeer is set, and Headway cannot check it");
  const faults: unknown[] = [];
  for (const ssl of tlsAttempts(settings, server)) {
    try {
      return await attempt(server, settings, ssl);
    } catch (error) {
      faults.push(error);
      // Only a failed handshake, or a pg_hba.conf that wants the other way, is worth a second try.
      if (networkFault(error) || (error instanceof pg.DatabaseError && error.code !== "28000")) break;
    }
  }
  const telling = faults.filter((fault) => messageOf(fault) !== NO_TLS);
  throw telling.find((fault) => !messageOf(fault).includes("pg_hba.conf")) ?? telling[0] ?? faults[0];
}

async function attempt(
  server: Server,
  settings: ConnectionSettings,
  ssl: ConnectionOptions | false,
): Promise<pg.Client> {
  const config = {
    host: server.address ?? server.host,
    port: server.port,
    user: settings.user,
    database: settings.dbname,
    password: (): string => findPassword(settings, server),
    ssl,
    sslnegotiation: ssl && settings.sslnegotiation === "direct" ? ("direct" as const) : ("postgres" as const),
    enableChannelBinding: Boolean(ssl) && settings.channel_binding !== "disable",
    options: settings.options,
    application_name: settings.application_name,
    connectionTimeoutMillis: 1000 * Number(settings.connect_timeout ?? CONNECT_SECONDS),
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
    types: { getTypeParser: () => String },
  };
  const client = new pg.Client(config);
  // Unheard, the error of an idle connection would end the process. The next statement reports it.
  client.on("error", () => undefined);
  const checkLogin = guardLogin(client.connection, settings, Boolean(ssl));
  try {
    await client.connect().finally(checkLogin);
    const condition = SUITABLE[settings.target_session_attrs ?? "any"];
    if (condition && !(await client.query(`select where ${condition}`)).rowCount) {
      throw new Error(`the server is not ${settings.target_session_attrs}`);
    }
    return client;
  } catch (error) {
    client.connection.stream.destroy();
    throw error;
  }
}

function networkFault(error: unknown): string | undefined {
  return NETWORK_FAULTS[(error as NodeJS.ErrnoException).code ?? messageOf(error)];
}
