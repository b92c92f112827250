import type { Manifest } from "../compile/manifest.ts";
import { publishedAs, type State } from "../state/state.ts";
import type { SourceScan } from "./scan-sources.ts";
import { type FileSource, isFileSource } from "./source-folders.ts";

/**
 * The areas (sources, by name) that have no files loaded. With `scans`: none in the data folder either, which is known
 * only of an area that was scanned.
 */
export function emptyAreas(manifest: Manifest, state: State, scans?: ReadonlyMap<string, SourceScan>): Set<string> {
  const hasFiles = ({ id, relation }: FileSource): boolean => {
    const scan = scans?.get(id);
    return Boolean(scan ? scan.present || scan.kept : publishedAs(state, relation)?.loaded?.files);
  };
  const sources = manifest.nodes.filter((node) => node.kind === "source");
  const isEmpty = (area: string): boolean => {
    const tables = sources.filter((source) => source.area === area);
    if (!tables.every(isFileSource)) return false;
    const required = tables.filter(({ files }) => !files.optional);
    const deciding = required.length ? required : tables;
    return deciding.some(({ id }) => scans?.has(id) ?? true) && !deciding.some(hasFiles);
  };
  return new Set([...new Set(sources.map(({ area }) => area))].filter(isEmpty));
}

/** The nodes with nothing to say: those tagged with an empty area, and those whose every source is in one. */
export function idleNodes(manifest: Manifest, empty: ReadonlySet<string>): Set<string> {
  const idle = new Set<string>();
  const fed = new Set<string>();
  for (const node of empty.size ? manifest.nodes : []) {
    const isFed = node.kind === "source" ? !empty.has(node.area) : node.parents.some((id) => fed.has(id));
    const isStarved = !isFed && node.parents.some((id) => idle.has(id));
    if (isStarved || node.tags.some((tag) => empty.has(tag))) idle.add(node.id);
    else if (isFed) fed.add(node.id);
  }
  return idle;
}
