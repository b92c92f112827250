import { Duckdb } from "../../embedded/duckdb.ts";
import type { SparkTarget } from "../../project/target.ts";
import { inParallel } from "../../support/in-parallel.ts";
import type { Column } from "../../support/rows.ts";
import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import type { Relation } from "../dialect.ts";
import type { SharedFolder } from "./shared-folder.ts";

/** What Spark cannot read from DuckDB's Parquet, or would get as a float. */
const CONVERSIONS = new Map([
  ["time", "varchar"],
  ["uuid", "varchar"],
  ["hugeint", "decimal(38,0)"],
  ["timestamp_ns", "timestamp"],
]);

/** Lets `fill` create a table in an embedded DuckDB for each work relation, then hands each to Spark as Parquet. */
export async function receive<T>(
  target: SparkTarget,
  shared: SharedFolder,
  works: readonly Relation[],
  fill: (duckdb: Duckdb, tables: readonly string[]) => Promise<T>,
): Promise<T> {
  const duckdb = await Duckdb.open({ memoryLimit: target.memory_limit });
  try {
    const table = ({ name }: Relation): string => doubleQuoted(name);
    const result = await fill(duckdb, works.map(table));
    await inParallel(works, target.threads, (work) =>
      shared.handOver(work, (file) => writeParquet(duckdb, table(work), file)),
    );
    return result;
  } finally {
    duckdb.close();
  }
}

async function writeParquet(duckdb: Duckdb, table: string, file: string): Promise<void> {
  const { columns } = await duckdb.query(`select * from ${table} limit 0`);
  await duckdb.run(
    `copy (select ${columns.map(readable).join(", ")} from ${table}) to ${singleQuoted(file)} (format parquet)`,
  );
}

function readable({ name, type }: Column): string {
  const conversion = CONVERSIONS.get(type);
  return conversion ? `cast(${doubleQuoted(name)} as ${conversion}) as ${doubleQuoted(name)}` : doubleQuoted(name);
}
