import type { PostgresTarget, Target } from "../project/target.ts";
import { findPassword } from "./postgres/connect/find-password.ts";
import { type ConnectionSettings, isSocket, resolveSettings, type Server } from "./postgres/connect/settings.ts";

const SECURITY_KEYWORDS = [
  ...(["sslmode", "sslrootcert", "sslcert", "sslkey", "sslcrl", "sslcrldir", "ssl_min_protocol_version"] as const),
  ...(["channel_binding", "require_auth"] as const),
];

/** The URI by which Python tools reach a target, password included. Undefined if none of their usual drivers can. */
export function sqlalchemyUri(target: Target): string | undefined {
  switch (target.type) {
    case "duckdb":
      // SQLAlchemy does not decode this part.
      return `duckdb:///${target.path}`;
    case "postgres":
      return postgresUri(target);
    case "spark":
      return undefined;
  }
}

function postgresUri(target: PostgresTarget): string | undefined {
  const settings = resolveSettings(target);
  const [server] = settings.servers;
  if (!server) return undefined;
  const query = new URLSearchParams();
  for (const keyword of SECURITY_KEYWORDS) if (settings[keyword]) query.set(keyword, settings[keyword]);
  if (server.address) query.set("hostaddr", server.address);
  if (isSocket(server)) query.set("host", server.host);
  const host = isSocket(server) ? "" : server.host.includes(":") ? `[${server.host}]` : server.host;
  const login = [settings.user, ...passwordOf(settings, server)].map(encodeURIComponent).join(":");
  return `postgresql://${login}@${host}:${server.port}/${settings.dbname}${query.size > 0 ? `?${query}` : ""}`;
}

function passwordOf(settings: ConnectionSettings, server: Server): string[] {
  try {
    return [findPassword(settings, server)];
  } catch {
    // The server may trust this user without one.
    return [];
  }
}
