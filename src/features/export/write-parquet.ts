import { mkdirSync } from "node:fs";
import path from "node:path";
import { appendCells } from "../../embedded/cells.ts";
import { Duckdb } from "../../embedded/duckdb.ts";
import { quoteRelation, type Relation } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import type { LakeColumn } from "./lake-types.ts";
import { markedValue, movePartitions, type PartitionFiles } from "./partition-folders.ts";

export interface ParquetOptions {
  readonly relation: Relation;
  readonly columns: readonly LakeColumn[];
  readonly compression: "snappy" | "zstd";
  readonly partitionBy: readonly string[];
  /** The start of each file's name. */
  readonly stem: string;
  /** An empty folder on disk, inside a temporary one. */
  readonly folder: string;
  readonly memoryLimit?: string;
}

export interface Written extends PartitionFiles {
  readonly rows: number;
}

/** Writes a published relation as one Parquet file, or as a tree of Hive partitions. */
export async function writeParquet(reader: Reader, options: ParquetOptions): Promise<Written> {
  const { relation, columns, compression, partitionBy, stem, folder } = options;
  const published = quoteRelation(reader.dialect, relation);
  const duckdb = reader.embedded ?? (await Duckdb.open(options));
  try {
    const from = reader.runsInProcess ? published : await copyAsText(reader, published, columns, duckdb);
    const copy = async (to: string, keys: readonly string[]): Promise<number> => {
      const items = columns.map(({ name, duckdb: type }) => {
        const value = `cast(${doubleQuoted(name)} as ${type})`;
        return `${keys.includes(name) ? markedValue(value) : value} as ${doubleQuoted(name)}`;
      });
      const partitions = keys.length ? `, partition_by (${keys.map(doubleQuoted).join(", ")})` : "";
      const sql = `copy (select ${items.join(", ")} from ${from}) to ${singleQuoted(to)} (format parquet, compression ${compression}${partitions})`;
      return Number((await duckdb.query(sql)).rows[0]?.[0]);
    };
    mkdirSync(folder, { recursive: true });
    const unnamed = `${folder}-partitions`;
    const rows = partitionBy.length && (await copy(unnamed, partitionBy));
    if (rows) return { rows, ...movePartitions(unnamed, folder, partitionBy, stem) };
    // Without rows there are no partitions, and readers need a file to learn the columns from.
    const file = `${stem}.parquet`;
    return { rows: await copy(path.join(folder, file), []), files: [file], emptied: [] };
  } finally {
    if (duckdb !== reader.embedded) duckdb.close();
  }
}

/** Another engine's rows come as exact text, which DuckDB casts back. It spills to disk what memory cannot hold. */
async function copyAsText(
  reader: Reader,
  from: string,
  columns: readonly LakeColumn[],
  duckdb: Duckdb,
): Promise<string> {
  await duckdb.run(`create table handed_over (${columns.map(({ name }) => `${doubleQuoted(name)} text`).join(", ")})`);
  await duckdb.withConnection(async (connection) => {
    const appender = await connection.createAppender("handed_over");
    for await (const { rows } of reader.stream(`select * from ${from}`)) {
      for (const row of rows) appendCells(appender, row);
    }
    appender.closeSync();
  });
  return "handed_over";
}
