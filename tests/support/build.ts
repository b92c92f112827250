import { execFileSync } from "node:child_process";

/** Tests drive the bundled command, so they rebuild it first. */
export default function setup() {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
}
