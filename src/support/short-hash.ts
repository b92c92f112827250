import { createHash } from "node:crypto";

/** Twelve hex digits that stand for `parts` in a name, and are too few to give a secret away. */
export function shortHash(...parts: readonly string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 12);
}
