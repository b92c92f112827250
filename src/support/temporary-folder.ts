import { existsSync, mkdtempSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import path from "node:path";
import { hashOf } from "./hash.ts";

const PID_NAMESPACE = "/proc/self/ns/pid";

/** Makes a folder that the caller removes. If its process is killed first, the next call in any process does. */
export function temporaryFolder(purpose: string): string {
  const machine = machineId();
  const folder = mkdtempSync(path.join(tmpdir(), `headway-${machine}-${process.pid}-${purpose}-`));
  for (const name of readdirSync(tmpdir())) {
    const [program, place, pid] = name.split("-");
    if (program !== "headway" || place !== machine || !hasEnded(Number(pid))) continue;
    try {
      rmSync(path.join(tmpdir(), name), { recursive: true });
    } catch {
      // It is another user's, or another process was first.
    }
  }
  return folder;
}

/** Names the place in which process ids mean the same. Containers may share a folder, but not their ids. */
export function machineId(): string {
  return hashOf(hostname(), existsSync(PID_NAMESPACE) && readlinkSync(PID_NAMESPACE)).slice(0, 8);
}

export function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}
