import { execFileSync } from "node:child_process";

/** Tests drive the bundled command, so they rebuild it first. */
export default function setup() {
  // Tests that call the library in their own process must not inherit the developer's warehouse, server or data.
  for (const name of Object.keys(process.env))
    if (/^(PG|OPENLINEAGE_|HEADWAY_(?!TEST_))/.test(name)) delete process.env[name];
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
}
