import { readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { type ConnectionSettings, isSocket, type Server } from "./settings.ts";

const FIELD = String.raw`((?:[^:\\]|\\.)*)`;
const ENTRY = new RegExp(`^${Array(5).fill(FIELD).join(":")}`);

/** The password from the settings or the password file. `pg` has deprecated its own reading of that file. */
export function findPassword(settings: ConnectionSettings, server: Server): string {
  if (settings.password) return settings.password;
  const file = settings.passfile ?? path.join(homedir(), ".pgpass");
  const stats = statSync(file, { throwIfNoEntry: false });
  if (stats?.isFile()) {
    if (process.platform !== "win32" && stats.mode & 0o077) {
      throw new Error(`a password is needed, and ${file} is ignored because others can read it; chmod it to 0600`);
    }
    const hosts = isSocket(server) ? [server.host, "localhost"] : [server.host];
    const wanted = [hosts, [String(server.port)], [settings.dbname], [settings.user]];
    for (const line of readFileSync(file, "utf8").split(/\r?\n/)) {
      const fields = ENTRY.exec(line)?.slice(1);
      if (fields && wanted.every((values, i) => fields[i] === "*" || values.includes(unescaped(fields[i])))) {
        return unescaped(fields[4]);
      }
    }
  }
  throw new Error(`a password is needed; set PGPASSWORD or add a line to ${file}`);
}

function unescaped(field = ""): string {
  return field.replace(/\\(.)/g, "$1");
}
