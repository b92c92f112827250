import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import path from "node:path";

/** One commit for each released version of the state's format, the newest first. */
export const RELEASES: readonly [string, ...string[]] = ["3cce14b"];

/** Unpacks a commit of this repository into a folder, and installs and builds it there as a new user would. */
export function installCommit(commit: string, folder: string): void {
  mkdirSync(folder, { recursive: true });
  const root = path.resolve(import.meta.dirname, "../..");
  const input = execFileSync("git", ["archive", commit], { cwd: root, maxBuffer: 2 ** 30 });
  execFileSync("tar", ["-x", "-C", folder], { input });
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig))/.test(name)),
  );
  execFileSync("npm", ["ci", "--no-audit", "--no-fund"], { cwd: folder, env });
}
