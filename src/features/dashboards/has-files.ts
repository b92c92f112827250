import type { Node } from "../../compile/manifest.ts";

/**
 * Whether the area of a chart's model has files, given the charts' models that have rows. To be built is not enough:
 * a model that another area reads is built empty.
 */
export function hasFiles({ tags }: Node, filled: readonly Node[]): boolean {
  return (
    tags.length === 0 || filled.length === 0 || filled.some((other) => other.tags.some((tag) => tags.includes(tag)))
  );
}
