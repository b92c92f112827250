import querystring from "node:querystring";
import { UsageError } from "../../support/errors.ts";

/** Superset's own stand-in for a password. The importer asks for the real one. */
const MASK = "XXXXXXXXXX";
/** SQLAlchemy ends a password at the first `@`. Taking the last here keeps an unescaped one out of the bundle. */
const URI = /^([a-z][\w+]*):\/\/(?:([^:/]*)(?::(.*))?@)?(.*)$/is;
const SECRET_PARAMETER = /[?&;]([^=&;]*(?:password|passwd|pwd|secret|token)[^=&;]*)=/i;

/** How Superset reaches the warehouse. */
export interface DatabaseLink {
  /** Holds no password. */
  readonly uri: string;
  readonly password?: string;
  readonly connectArgs: object;
  readonly sqlLab: boolean;
  /** The name under which DuckDB opens the file. */
  readonly catalog?: string;
}

/** Parts a SQLAlchemy URI from its password. `otherPassword` takes that one's place, or stands in where it has none. */
export function databaseLink(uri: string, otherPassword?: string): DatabaseLink {
  const [, scheme, user, written, rest = ""] = URI.exec(uri) ?? [];
  if (!scheme) {
    const hint = "For example: postgresql://user@host:5432/database or duckdb:////absolute/path";
    throw new UsageError({ message: "--database-uri is not a SQLAlchemy URI", hint });
  }
  const [, secret] = SECRET_PARAMETER.exec(uri) ?? [];
  if (secret) {
    const hint = "Leave it out, and set SUPERSET_DATABASE_PASSWORD.";
    throw new UsageError({ message: `"${secret}" in --database-uri would be written into the bundle`, hint });
  }
  if (scheme === "duckdb") {
    // DuckDB runs inside Superset, where SQL could otherwise read and write the server's files.
    const connectArgs = { read_only: true, config: { enable_external_access: false } };
    return { uri, connectArgs, sqlLab: false, catalog: /([^/\\.]+)[^/\\]*$/.exec(rest)?.[1] };
  }

  const password = otherPassword || (written && querystring.unescape(written)) || undefined;
  if (password && user === undefined) throw new UsageError("--database-uri must name the user, as in user@host");
  const login = user === undefined ? "" : `${user}${password ? `:${MASK}` : ""}@`;
  return { uri: `${scheme}://${login}${rest}`, password, connectArgs: {}, sqlLab: true };
}
