import { isMaterialized, type Node } from "../compile/manifest.ts";
import type { Metadata } from "../engines/engine.ts";
import type { Column } from "../support/rows.ts";
import { keyOf } from "./materialize/keys.ts";

export function metadataOf(node: Node): Metadata {
  const described = node.columns.flatMap(({ name, description }) => (description ? [[name, description]] : []));
  const texts = { description: node.description, columnDescriptions: Object.fromEntries(described) };
  if (node.kind === "source")
    return { ...texts, indexes: [{ columns: ["_file"] }, ...(node.indexes ?? [])], partitionBy: ["_file"] };

  const { partition_by, primary_key, indexes = [], grants } = node.config;
  // Rows are found by these columns whenever they are replaced.
  const replacedBy = isMaterialized(node, "incremental", "snapshot") ? keyOf(node) : [];
  const isIndexed = [primary_key, ...indexes.map(({ columns }) => columns)].some((columns) =>
    replacedBy.every((name, i) => columns?.[i] === name),
  );
  return {
    ...texts,
    primaryKey: primary_key,
    indexes: isIndexed ? indexes : [...indexes, { columns: replacedBy }],
    grants,
    partitionBy: partition_by,
  };
}

/** Without the descriptions of columns that the relation lacks, which an engine would refuse. */
export function describingOnly(metadata: Metadata, columns: readonly Column[]): Metadata {
  const names = new Set(columns.map(({ name }) => name));
  const kept = Object.entries(metadata.columnDescriptions ?? {}).filter(([name]) => names.has(name));
  return { ...metadata, columnDescriptions: Object.fromEntries(kept) };
}
