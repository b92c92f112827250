import { distance } from "fastest-levenshtein";

/** A hint that names the closest of `known`, if one is close enough to be a slip of the hand. */
export function didYouMean(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.max(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of known) {
    const apart = distance(name.toLowerCase(), candidate.toLowerCase());
    if (apart < limit) [best, limit] = [candidate, apart];
  }
  return best === undefined ? undefined : `Did you mean "${best}"?`;
}
