import type { Node } from "../compile/manifest.ts";
import type { Metadata } from "../engines/engine.ts";
import type { Column } from "../support/rows.ts";

export function metadataOf(node: Node): Metadata {
  const described = node.columns.flatMap(({ name, description }) => (description ? [[name, description]] : []));
  const texts = { description: node.description, columnDescriptions: Object.fromEntries(described) };
  if (node.kind === "source")
    return { ...texts, indexes: [{ columns: ["_file"] }, ...(node.indexes ?? [])], partitionBy: ["_file"] };

  const { materialized, strategy, unique_key, partition_by, primary_key, indexes = [], grants } = node.config;
  // Rows are found by these columns whenever they are replaced.
  const replacedBy = strategy === "partitions" ? partition_by : strategy === "append" ? undefined : unique_key;
  const isIndexed = [primary_key, ...indexes.map(({ columns }) => columns)].some((columns) =>
    replacedBy?.every((name, i) => columns?.[i] === name),
  );
  const needsIndex = replacedBy && !isIndexed && (materialized === "incremental" || materialized === "snapshot");
  return {
    ...texts,
    primaryKey: primary_key,
    indexes: needsIndex ? [...indexes, { columns: replacedBy }] : indexes,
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
