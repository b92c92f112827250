import { existsSync } from "node:fs";
import { userInfo } from "node:os";
import type { PostgresTarget } from "../../../project/target.ts";
import { didYouMean } from "../../../support/did-you-mean.ts";
import { UsageError } from "../../../support/errors.ts";
import { allowedMethods } from "./guard-login.ts";
import { parseUrl } from "./parse-url.ts";
import { readService } from "./read-service.ts";

/** The libpq keywords that Headway honours or refuses, each with its environment variable. */
const VARIABLES = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  passfile: "PGPASSFILE",
  service: "PGSERVICE",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  target_session_attrs: "PGTARGETSESSIONATTRS",
  channel_binding: "PGCHANNELBINDING",
  require_auth: "PGREQUIREAUTH",
  requirepeer: "PGREQUIREPEER",
  requiressl: "PGREQUIRESSL",
  gssencmode: "PGGSSENCMODE",
  min_protocol_version: "PGMINPROTOCOLVERSION",
  sslmode: "PGSSLMODE",
  sslnegotiation: "PGSSLNEGOTIATION",
  sslrootcert: "PGSSLROOTCERT",
  sslcrl: "PGSSLCRL",
  sslcrldir: "PGSSLCRLDIR",
  sslcertmode: "PGSSLCERTMODE",
  sslsni: "PGSSLSNI",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslpassword: "PGSSLPASSWORD",
  ssl_min_protocol_version: "PGSSLMINPROTOCOLVERSION",
  ssl_max_protocol_version: "PGSSLMAXPROTOCOLVERSION",
} as const;

/** Keywords that are accepted and change nothing: Headway sets these matters itself. */
const IGNORED = /^(keepalives.*|tcp_user_timeout|client_encoding|fallback_application_name|sslcompression)$/;

const TLS_VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];

/** The values that Headway can honour. */
const CHOICES: Keywords<readonly string[]> = {
  sslmode: ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"],
  sslnegotiation: ["postgres", "direct"],
  ssl_min_protocol_version: TLS_VERSIONS,
  ssl_max_protocol_version: TLS_VERSIONS,
  sslcertmode: ["disable", "allow"],
  sslsni: ["1"],
  requiressl: ["0", "1"],
  min_protocol_version: ["3.0"],
  channel_binding: ["disable", "prefer", "require"],
  gssencmode: ["disable", "prefer"],
  target_session_attrs: ["any", "read-write", "read-only", "primary", "standby"],
};

const SOCKET_FOLDERS = ["/var/run/postgresql", "/tmp"];

type Keywords<Value = string> = { readonly [keyword in keyof typeof VARIABLES]?: Value };

export interface Server {
  /** A name, an address, or the folder of a socket. */
  readonly host: string;
  /** Where to connect, if that is not `host`. */
  readonly address?: string;
  readonly port: number;
}

export interface ConnectionSettings extends Keywords {
  readonly user: string;
  readonly dbname: string;
  /** To be tried in this order. */
  readonly servers: readonly Server[];
}

/** Merges, as psql does: the target's own keys over its URL, over the service file, over the `PG*` variables. */
export function resolveSettings(target: PostgresTarget, env: NodeJS.ProcessEnv = process.env): ConnectionSettings {
  const { host, port, user, password, database, sslmode, sslrootcert, sslcert, sslkey } = target;
  const own = { host, port: port?.toString(), user, password, dbname: database, sslmode, sslrootcert, sslcert, sslkey };
  const given = { ...filled(target.url ? parseUrl(target.url) : {}), ...filled(own) };
  const inherited = filled(Object.fromEntries(Object.entries(VARIABLES).map(([key, name]) => [key, env[name]])));
  const service = given.service ?? inherited.service;
  const keywords: Keywords = checked({ ...inherited, ...(service && filled(readService(service, env))), ...given });
  const role = keywords.user ?? userInfo().username;
  return { ...keywords, user: role, dbname: keywords.dbname ?? role, servers: serversOf(keywords) };
}

/** Names the warehouse without any secret. */
export function postgresLabel({ user, servers, dbname }: ConnectionSettings): string {
  const places = servers.map(({ host, port }) => `${host.includes(":") ? `[${host}]` : host}:${port}`);
  return `postgres://${user}@${places.join(",")}/${dbname}`;
}

/** The keywords of one origin that have a value. `requiressl=1` is the old way to write `sslmode=require`. */
function filled(values: Record<string, string | undefined>): Record<string, string> {
  const given = Object.entries(values).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return { ...(values.requiressl === "1" && { sslmode: "require" }), ...Object.fromEntries(given) };
}

function checked(keywords: Record<string, string>): Keywords {
  for (const [keyword, value] of Object.entries(keywords)) {
    if (!Object.hasOwn(VARIABLES, keyword) && !IGNORED.test(keyword)) {
      const hint = didYouMean(keyword, Object.keys(VARIABLES));
      throw new UsageError({ message: `the Postgres connection setting "${keyword}" is not supported`, hint });
    }
    const choices = CHOICES[keyword as keyof Keywords];
    if (choices && !choices.includes(value)) {
      throw new UsageError({
        message: `${keyword} is "${value}", but must be one of ${choices.join(", ")}`,
        hint: `It comes from the target, a service file or $${VARIABLES[keyword as keyof Keywords]}.`,
      });
    }
  }
  allowedMethods(keywords.require_auth);
  return keywords;
}

function serversOf({ host, hostaddr, port = "" }: Keywords): Server[] {
  const ports = port.split(",");
  return (host ?? hostaddr ?? "").split(",").map((name, i) => {
    const number = Number((ports.length > 1 ? ports[i] : ports[0]) || 5432);
    if (!Number.isInteger(number) || number < 1 || number > 65_535) {
      throw new UsageError("the Postgres port must be a number from 1 to 65535");
    }
    return { host: name || localHost(number), address: hostaddr?.split(",")[i], port: number };
  });
}

function localHost(port: number): string {
  return SOCKET_FOLDERS.find((folder) => existsSync(`${folder}/.s.PGSQL.${port}`)) ?? "localhost";
}

export function isSocket({ host, address }: Server): boolean {
  return !address && host.startsWith("/");
}
