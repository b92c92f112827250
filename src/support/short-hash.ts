import { hashOf } from "./hash.ts";

/** Twelve hex digits that stand for `parts` in a name whose length is limited. */
export function shortHash(...parts: readonly string[]): string {
  return hashOf(...parts).slice(0, 12);
}
