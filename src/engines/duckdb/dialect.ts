import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import { type Dialect, quoteRelation, type Relation } from "../dialect.ts";

export const duckdbDialect: Dialect = {
  type: "duckdb",
  hasBackslashEscapes: false,
  isCaseSensitive: false,
  prefersJoinToExists: true,
  identifier: doubleQuoted,
  literal: singleQuoted,
  typeName: (portable) => portable,
  parameter: (position) => `$${position}`,
  nameFault: () => undefined,
  parquetScan: (path) => `read_parquet(${singleQuoted(/\.parquet$|\*/.test(path) ? path : `${path}/**/*.parquet`)})`,
};

export function duckdbQuoted(relation: Relation): string {
  return quoteRelation(duckdbDialect, relation);
}
