import { type ChildProcess, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { pythonEnvironment } from "../python-environment.ts";

const USERNAME = "admin";
const START_SECONDS = 600;

export interface LocalSuperset {
  readonly url: string;
  readonly username: string;
  readonly password: string;
  readonly logFile: string;
  stop(): Promise<void>;
}

/** Installs Superset if need be, sets it up in `home` once, and serves it on loopback. Port 0 takes a free one. */
export async function startSuperset(home: string, port = 0): Promise<LocalSuperset> {
  const programs = path.join(
    pythonEnvironment("superset", path.join(import.meta.dirname, "../requirements/superset.txt")),
    "bin",
  );
  mkdirSync(home, { recursive: true, mode: 0o700 });
  // The folder holds secrets, and may lie inside a repository.
  writeFileSync(path.join(home, ".gitignore"), "*\n");
  const password = keptSecret(path.join(home, "admin-password"));
  const logFile = path.join(home, "superset.log");
  const env = {
    // Superset would use the caller's PG* variables wherever a connection leaves a setting out.
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("PG"))),
    SUPERSET_HOME: home,
    SUPERSET_CONFIG_PATH: path.join(import.meta.dirname, "superset_config.py"),
    SUPERSET_SECRET_KEY: keptSecret(path.join(home, "secret-key")),
    PYTHONDONTWRITEBYTECODE: "1",
  };
  const start = (program: string, args: readonly string[]): ChildProcess => {
    const log = openSync(logFile, "a");
    const child = spawn(path.join(programs, program), args, { cwd: home, env, stdio: ["ignore", log, log] });
    closeSync(log);
    return child;
  };

  const ready = path.join(home, "set-up");
  if (!existsSync(ready)) {
    const person = ["--firstname", "Local", "--lastname", "Admin", "--email", "admin@localhost"];
    const createAdmin = ["fab", "create-admin", "--username", USERNAME, "--password", password, ...person];
    for (const args of [["db", "upgrade"], createAdmin, ["init"]]) {
      const [code] = await once(start("superset", args), "exit");
      if (code !== 0) throw failure(`superset ${args[0]} failed`, logFile);
    }
    writeFileSync(ready, "");
  }

  writeFileSync(logFile, "");
  const serve = [
    "--bind",
    `127.0.0.1:${port}`,
    "--threads",
    "6",
    "--keep-alive",
    "600",
    "--timeout",
    String(START_SECONDS),
  ];
  const server = start("gunicorn", [...serve, "--no-control-socket", "superset.app:create_app()"]);
  const exited = once(server, "exit");
  const stop = async (): Promise<void> => {
    // SIGTERM would wait for browsers to drop their idle connections.
    server.kill("SIGINT");
    await exited;
  };
  try {
    return { url: await healthyAddress(server, logFile), username: USERNAME, password, logFile, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function keptSecret(file: string): string {
  if (!existsSync(file)) writeFileSync(file, randomBytes(16).toString("hex"), { mode: 0o600 });
  return readFileSync(file, "utf8");
}

/** The address comes from this server's own log, so another program on the port is never mistaken for it. */
async function healthyAddress(server: ChildProcess, logFile: string): Promise<string> {
  const signal = AbortSignal.timeout(START_SECONDS * 1000);
  while (server.exitCode === null && server.signalCode === null && !signal.aborted) {
    const [, url] = /Listening at: (http:\/\/127\.0\.0\.1:\d+)/.exec(readFileSync(logFile, "utf8")) ?? [];
    const response = url ? await fetch(`${url}/health`, { signal }).catch(() => undefined) : undefined;
    if (url && response?.ok) return url;
    await setTimeout(250);
  }
  throw failure("Superset did not start", logFile);
}

function failure(message: string, logFile: string): Error {
  return new Error(`${message}. ${logFile} ends:\n${readFileSync(logFile, "utf8").slice(-2000)}`);
}
