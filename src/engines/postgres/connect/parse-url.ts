import { UsageError } from "../../../support/errors.ts";

const URL_PARTS = /^postgres(?:ql)?:\/\/(?:([^:@/?]*)(?::([^/]*))?@)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/s;
const HOST_AND_PORT = /^(?:\[([^\]]*)\]|([^:]*))(?::(\d*))?$/;
const KEYWORD_AND_VALUE = /(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?:[^\s'\\]|\\.)*))\s*/gsy;

/**
 * The libpq keywords in `postgresql://…` or `host=… dbname=…`. The parser that comes with `pg` knows neither the second
 * form nor lists of hosts, and reads `+` in a value as a space.
 */
export function parseUrl(url: string): Record<string, string> {
  const parts = URL_PARTS.exec(url);
  if (!parts) return parseKeywords(url.trim());
  const [, user = "", password = "", hosts = "", dbname = "", query = ""] = parts;
  // A bare / in a password ends the host early, and the rest would be shown as the name of the database.
  if (dbname.includes("@")) malformed();
  const addresses = hosts.split(",").map((address) => HOST_AND_PORT.exec(address) ?? malformed());
  const settings: Record<string, string> = {
    user: decode(user),
    password: decode(password),
    dbname: decode(dbname),
    host: addresses.map(([, bracketed, plain]) => decode(bracketed ?? plain ?? "")).join(","),
    port: addresses.map((address) => address[3] ?? "").join(","),
  };
  for (const pair of query.split("&").filter(Boolean)) {
    const [, keyword = "", value = ""] = /^([^=]+)=(.*)$/s.exec(pair) ?? malformed();
    if (keyword === "ssl" && value === "true") settings.sslmode = "require";
    else settings[decode(keyword)] = decode(value);
  }
  return settings;
}

function parseKeywords(text: string): Record<string, string> {
  const pairs = [...text.matchAll(KEYWORD_AND_VALUE)];
  if (pairs.map(([whole]) => whole).join("") !== text) malformed();
  return Object.fromEntries(
    pairs.map(([, keyword, quoted, plain]) => [keyword, (quoted ?? plain ?? "").replace(/\\(.)/gs, "$1")]),
  );
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return malformed();
  }
}

/** The message never quotes the URL, which may hold a password. */
function malformed(): never {
  throw new UsageError({
    message: "the Postgres connection URL is malformed",
    hint: "Write postgresql://user:password@host:port/database, with % and / in the password as %25 and %2F.",
  });
}
