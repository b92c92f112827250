import { hash } from "node:crypto";

/** A short digest of plain data. */
export function hashOf(...values: readonly unknown[]): string {
  return hashBytes(JSON.stringify(values));
}

export function hashBytes(content: Buffer | string): string {
  return hash("sha256", content).slice(0, 20);
}
