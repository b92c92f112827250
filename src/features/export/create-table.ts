import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import { type LakeColumn, toLakeColumn } from "./lake-types.ts";

export interface ExternalTable {
  readonly schema: string;
  readonly name: string;
  readonly location: string;
  readonly columns: readonly LakeColumn[];
  readonly partitionBy: readonly string[];
}

/** The statements that declare a Parquet export to Athena or to Trino's Hive connector. */
export function createTable(
  system: "athena" | "trino",
  { schema, name, location, columns, partitionBy }: ExternalTable,
): string {
  const quoted = system === "trino" ? doubleQuoted : (text: string) => `\`${text.replaceAll("`", "``")}\``;
  const listed = (some: readonly LakeColumn[]): string =>
    `(\n${some.map((column) => `  ${quoted(column.name)} ${column[system]}`).join(",\n")}\n)`;
  const stored = columns.filter((column) => !partitionBy.includes(column.name));
  const partitions = partitionBy
    .flatMap((key) => columns.filter((column) => column.name === key))
    // Trino cannot read a timestamp with an offset from a folder's name.
    .map((column) => (column.duckdb === "timestamptz" ? toLakeColumn({ name: column.name, type: "text" }) : column));
  const table = `${quoted(schema)}.${quoted(name)}`;
  const url = `${location.includes("://") ? "" : "file://"}${location}/`;

  if (system === "athena") {
    const partitioned = partitions.length ? `\npartitioned by ${listed(partitions)}` : "";
    const create = `create external table ${table} ${listed(stored)}${partitioned}\nstored as parquet\nlocation '${url.replace(/['\\]/g, "\\$&")}';`;
    return partitions.length ? `${create}\nmsck repair table ${table};` : create;
  }
  const partitioned = partitions.length ? `, partitioned_by = array[${partitionBy.map(singleQuoted).join(", ")}]` : "";
  const create = `create schema if not exists ${quoted(schema)};\ncreate table ${table} ${listed([...stored, ...partitions])}\nwith (format = 'PARQUET', external_location = ${singleQuoted(url)}${partitioned});`;
  // Trino folds names to lower case. Unless told `false`, it skips a folder such as `Day=…` and finds no rows.
  return partitions.length
    ? `${create}\ncall system.sync_partition_metadata(${singleQuoted(schema)}, ${singleQuoted(name)}, 'FULL', false);`
    : create;
}
