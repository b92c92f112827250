import { rmSync } from "node:fs";
import path from "node:path";
import { writeWhole } from "../support/write-whole.ts";

/** Writes a file below target/ whole or not at all, and gives its path from the project. */
export function writeArtifact(root: string, name: string, content: string): string {
  writeWhole(path.join(root, "target", name), content);
  return `target/${name}`;
}

export function removeArtifact(root: string, name: string): void {
  rmSync(path.join(root, "target", name), { recursive: true, force: true, maxRetries: 3 });
}
