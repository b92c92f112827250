import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";
import { UsageError } from "../../../support/errors.ts";

/** Where libpq looks when it comes from Debian, from postgresql.org's RPMs, from Fedora, or from the source. */
const SYSTEM_FOLDERS = ["/etc/postgresql-common", "/etc/sysconfig/pgsql", "/etc", "/usr/local/pgsql/etc"];

/** The keywords of a service, from the first file that has it: the user's, then the system's. */
export function readService(service: string, env: NodeJS.ProcessEnv): Record<string, string> {
  if (env.PGSERVICEFILE && !existsSync(env.PGSERVICEFILE)) {
    throw new UsageError(`the Postgres service file ${env.PGSERVICEFILE} does not exist`);
  }
  const own = env.PGSERVICEFILE || path.join(homedir(), ".pg_service.conf");
  const folders = env.PGSYSCONFDIR ? [env.PGSYSCONFDIR] : SYSTEM_FOLDERS;
  for (const file of [own, ...folders.map((folder) => path.join(folder, "pg_service.conf"))]) {
    const keywords = existsSync(file) && sectionOf(file, service);
    if (keywords) return keywords;
  }
  throw new UsageError(`the Postgres service "${service}" is not defined in ${own} or in the system's pg_service.conf`);
}

function sectionOf(file: string, service: string): Record<string, string> | undefined {
  let keywords: Record<string, string> | undefined;
  for (const [i, untrimmed] of readFileSync(file, "utf8").split("\n").entries()) {
    const line = untrimmed.trim();
    if (keywords && line.startsWith("[")) break;
    if (line.startsWith(`[${service}]`)) keywords = {};
    else if (keywords && line && !line.startsWith("#")) {
      const [, keyword, value = ""] = /^(\w+)=(.*)$/.exec(line) ?? [];
      // The line is not quoted, since it may hold a password.
      if (!keyword || keyword === "service") {
        throw new UsageError({
          message: `line ${i + 1} of ${file} is not a setting that a service can have`,
          hint: "Write keyword=value, with no space before the =. A service cannot name another.",
        });
      }
      keywords[keyword] ??= value;
    }
  }
  return keywords;
}
