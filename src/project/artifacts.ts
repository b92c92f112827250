import { readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { writeWhole } from "../support/write-whole.ts";

/** Writes a file below target/ whole or not at all, and gives its path from the project. */
export function writeArtifact(root: string, name: string, content: string): string {
  writeWhole(path.join(root, "target", name), content);
  return `target/${name}`;
}

/** Keeps a result below target/. `key` stands for all that it was made from. */
export function writeCached(root: string, name: string, key: string, value: object): void {
  writeArtifact(root, name, JSON.stringify({ key, ...value }));
}

/** What `writeCached` kept under this key, if anything. Without a key, under any. */
export function readCached<T>(root: string, name: string, key?: string): T | undefined {
  try {
    const text = readFileSync(path.join(root, "target", name), "utf8");
    return key === undefined || text.startsWith(`{"key":${JSON.stringify(key)}`) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

export function removeArtifact(root: string, name: string): void {
  rmSync(path.join(root, "target", name), { recursive: true, force: true, maxRetries: 3 });
}
