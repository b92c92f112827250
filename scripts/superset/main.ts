// From nothing to dashboards: builds the marts into a DuckDB file, starts a local Superset and pushes to it.
// Arguments go to Headway, as in `npm run superset -- --data DIR`.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { startSuperset } from "./start-superset.ts";

const PUBLISHED = "target/published.duckdb";
const port = Number(process.env.SUPERSET_PORT ?? 8088);

function headway(args: readonly string[], env: NodeJS.ProcessEnv = {}): boolean {
  const command = ["dist/headway.js", ...args, ...process.argv.slice(2)];
  return spawnSync(process.execPath, command, { stdio: "inherit", env: { ...process.env, ...env } }).status === 0;
}

if (!headway(["publish", PUBLISHED])) process.exit(1);
console.error("Starting Superset. The first time, installing it takes a few minutes.");
const { url, username, password, stop } = await startSuperset(path.resolve(".cache/superset"), port);
const interrupted = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
const credentials = { SUPERSET_USERNAME: username, SUPERSET_PASSWORD: password };
if (headway(["superset", "push", "--url", url, "--duckdb", PUBLISHED], credentials)) {
  console.log(`Sign in as ${username} with the password ${password}. Stop with Ctrl-C.`);
  await interrupted;
} else {
  process.exitCode = 1;
}
await stop();
