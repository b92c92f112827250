import type { Column } from "../../support/rows.ts";

/** A column as it is written to Parquet, with its type's name in each system that reads it. */
export interface LakeColumn {
  readonly name: string;
  readonly duckdb: string;
  readonly delta: string;
  readonly athena: string;
  readonly trino: string;
}

type Names = readonly [delta: string, athena: string, trino: string];

const NAMES: Readonly<Record<string, Names>> = {
  text: ["string", "string", "varchar"],
  boolean: ["boolean", "boolean", "boolean"],
  smallint: ["short", "smallint", "smallint"],
  integer: ["integer", "int", "integer"],
  bigint: ["long", "bigint", "bigint"],
  float: ["float", "float", "real"],
  double: ["double", "double", "double"],
  date: ["date", "date", "date"],
  timestamp: ["timestamp_ntz", "timestamp", "timestamp"],
  timestamptz: ["timestamp", "timestamp", "timestamp"],
  blob: ["binary", "binary", "varbinary"],
};

/** Types that lake readers lack, or that DuckDB would write as floats. Any other unknown type becomes text. */
const WIDENED: Readonly<Record<string, string>> = {
  tinyint: "smallint",
  utinyint: "smallint",
  usmallint: "integer",
  uinteger: "bigint",
  ubigint: "decimal(20,0)",
  hugeint: "decimal(38,0)",
  uhugeint: "decimal(38,0)",
  numeric: "decimal(38,18)",
  timestamp_s: "timestamp",
  timestamp_ms: "timestamp",
};

export function toLakeColumn({ name, type: own }: Column): LakeColumn {
  const type = WIDENED[own] ?? own;
  if (Number(/^decimal\((\d+),\d+\)$/.exec(type)?.[1]) <= 38)
    return { name, duckdb: type, delta: type, athena: type, trino: type };
  const duckdb = type in NAMES ? type : "text";
  const [delta, athena, trino] = NAMES[duckdb] as Names;
  return { name, duckdb, delta, athena, trino };
}
