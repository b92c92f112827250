import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import path from "node:path";

/** The folder of a virtual environment with a locked requirements file installed. It is kept between runs. */
export function pythonEnvironment(name: string, requirementsFile: string): string {
  const digest = createHash("sha256").update(readFileSync(requirementsFile)).digest("hex").slice(0, 12);
  const cache = process.env.XDG_CACHE_HOME ?? path.join(homedir(), ".cache");
  const folder = path.join(cache, "headway", `${name}-${digest}`);
  const complete = path.join(folder, "complete");
  if (existsSync(complete)) return folder;
  rmSync(folder, { recursive: true, force: true });
  execFileSync("python3", ["-m", "venv", folder], { stdio: "inherit" });
  const install = ["install", "--quiet", "--disable-pip-version-check", "-r", requirementsFile];
  execFileSync(path.join(folder, "bin/pip"), install, { stdio: "inherit" });
  writeFileSync(complete, "");
  return folder;
}
