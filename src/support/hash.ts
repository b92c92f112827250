import { createHash } from "node:crypto";

/** A short digest of plain data. */
export function hashOf(...values: readonly unknown[]): string {
  return hashBytes(JSON.stringify(values));
}

export function hashBytes(content: Buffer | string): string {
  return createHash("sha256").update(content).digest("hex").slice(0, 20);
}
