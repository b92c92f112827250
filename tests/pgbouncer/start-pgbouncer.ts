import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { onTestFinished } from "vitest";
import { freePort, UNPRIVILEGED } from "../../scripts/start-postgres.ts";

/** Puts a PgBouncer before the server that `env` names, until the test ends. Gives the variables that reach it. */
export async function startPgbouncer(env, settings) {
  const user = process.getuid() === 0 ? UNPRIVILEGED : undefined;
  const folder = mkdtempSync("/tmp/headway-pgbouncer-");
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const port = String(await freePort());
  const all = {
    listen_addr: "127.0.0.1",
    listen_port: port,
    unix_socket_dir: "",
    auth_type: "scram-sha-256",
    auth_file: "users.txt",
    ...settings,
  };
  const files = {
    "users.txt": [`"${env.PGUSER}" "${env.PGPASSWORD}"`],
    "pgbouncer.ini": [
      "[databases]",
      `* = host=${env.PGHOST} port=${env.PGPORT}`,
      "[pgbouncer]",
      ...Object.entries(all).map(([name, value]) => `${name} = ${value}`),
    ],
  };
  chmodSync(folder, 0o755);
  for (const [name, lines] of Object.entries(files)) {
    writeFileSync(path.join(folder, name), `${lines.join("\n")}\n`);
    chmodSync(path.join(folder, name), 0o644);
  }

  // Debian puts it where only root's PATH looks.
  const options = { ...user, cwd: folder, env: { PATH: `${process.env.PATH}:/usr/sbin` } };
  const pooler = spawn("pgbouncer", ["pgbouncer.ini"], options);
  const closed = once(pooler, "close");
  let log = "";
  await new Promise((resolve, reject) => {
    pooler.stderr.on("data", (piece) => {
      log += piece;
      if (log.includes("process up")) resolve();
    });
    closed.then(() => reject(new Error(`pgbouncer did not start:\n${log}`)), reject);
  });
  onTestFinished(async () => {
    pooler.kill("SIGKILL");
    await closed;
  });
  return { ...env, PGPORT: port };
}
