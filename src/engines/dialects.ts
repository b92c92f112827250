import type { EngineType } from "../project/target.ts";
import type { Dialect } from "./dialect.ts";
import { duckdbDialect } from "./duckdb/dialect.ts";
import { postgresDialect } from "./postgres/dialect.ts";
import { sparkDialect } from "./spark/dialect.ts";

export const DIALECTS: Readonly<Record<EngineType, Dialect>> = {
  duckdb: duckdbDialect,
  postgres: postgresDialect,
  spark: sparkDialect,
};
