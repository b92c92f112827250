import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { type ConnectionOptions, checkServerIdentity, type SecureVersion } from "node:tls";
import { type ConnectionSettings, isSocket, type Server } from "./settings.ts";

/** The ways to connect that `sslmode` allows, in the order in which psql tries them. `false` is without TLS. */
export function tlsAttempts(settings: ConnectionSettings, server: Server): (ConnectionOptions | false)[] {
  const systemRoots = settings.sslrootcert === "system";
  const mode = settings.sslmode ?? (systemRoots ? "verify-full" : "prefer");
  if (isSocket(server)) return [false];
  if (systemRoots && mode !== "verify-full") throw new Error("sslrootcert=system needs sslmode=verify-full");
  if (settings.sslnegotiation === "direct" && !/^(require|verify)/.test(mode)) {
    throw new Error("sslnegotiation=direct needs sslmode=require or stricter");
  }
  if (mode === "disable") return [false];

  const ca = systemRoots ? undefined : readPem(settings.sslrootcert, "root.crt");
  if (!ca && !systemRoots && mode.startsWith("verify")) {
    throw new Error(`sslmode=${mode} needs a root certificate; set sslrootcert to its file, or to "system"`);
  }
  const cert = settings.sslcertmode === "disable" ? undefined : readPem(settings.sslcert, "postgresql.crt");
  const tls: ConnectionOptions = {
    ca,
    crl: ca || systemRoots ? revocationLists(settings) : undefined,
    cert,
    key: cert && readPem(settings.sslkey, "postgresql.key"),
    passphrase: settings.sslpassword,
    minVersion: settings.ssl_min_protocol_version as SecureVersion | undefined,
    maxVersion: settings.ssl_max_protocol_version as SecureVersion | undefined,
    // With a root certificate at hand, every mode checks the chain.
    rejectUnauthorized: systemRoots || Boolean(ca),
    checkServerIdentity: (_, peer) => (mode === "verify-full" ? checkServerIdentity(server.host, peer) : undefined),
  };
  if (mode === "allow") return [false, tls];
  return mode === "prefer" ? [tls, false] : [tls];
}

/** A folder of lists is as `openssl rehash` leaves it. Node reads only the first list of a text, so each gets its own. */
function revocationLists({ sslcrl, sslcrldir }: ConnectionSettings): string[] {
  const hashed = sslcrldir ? readdirSync(sslcrldir).filter((name) => /^[0-9a-f]{8}\.r\d+$/.test(name)) : [];
  const texts = [
    sslcrl || !sslcrldir ? readPem(sslcrl, "root.crl") : undefined,
    ...hashed.map((name) => readFileSync(path.join(sslcrldir ?? "", name), "utf8")),
  ];
  const lists = texts.flatMap((text) => text?.match(/-----BEGIN X509 CRL-----.*?-----END X509 CRL-----/gs) ?? []);
  if (!lists.length && (sslcrldir || texts[0] !== undefined)) {
    throw new Error(`${sslcrl ?? sslcrldir ?? "root.crl"} holds no revocation list`);
  }
  return lists;
}

function readPem(given: string | undefined, usualName: string): string | undefined {
  const file = given ?? path.join(homedir(), ".postgresql", usualName);
  if (existsSync(file)) return readFileSync(file, "utf8");
  if (given) throw new Error(`the file ${given} does not exist`);
  return undefined;
}
