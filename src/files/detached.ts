/** A copy of `text` that may be kept: a slice would hold the whole file that it was cut from in memory. */
export function detached(text: string): string {
  return structuredClone(text);
}
