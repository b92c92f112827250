import { portableType } from "../../support/column-type.ts";
import { HeadwayError } from "../../support/errors.ts";
import type { Column } from "../../support/rows.ts";
import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import { postgresDialect } from "./dialect.ts";

/** DuckDB's other types whose text Postgres reads as it is. */
const TYPES: Readonly<Record<string, string>> = {
  tinyint: "smallint",
  utinyint: "smallint",
  usmallint: "integer",
  uinteger: "bigint",
  ubigint: "numeric(20,0)",
  hugeint: "numeric(39,0)",
  uhugeint: "numeric(39,0)",
  bignum: "numeric",
  timestamp_s: "timestamp",
  timestamp_ms: "timestamp",
  "time with time zone": "timetz",
  interval: "interval",
  uuid: "uuid",
  json: "json",
  bit: "varbit",
};

export interface CopyColumn {
  /** The column in Postgres's `create table`. */
  readonly definition: string;
  /** DuckDB's expression for the value that `COPY` reads. */
  readonly value: string;
}

/** How a DuckDB column travels to Postgres without loss. */
export function copyColumn({ name, type }: Column): CopyColumn {
  const fault = postgresDialect.nameFault(name, "column");
  if (fault) throw new HeadwayError(`the column "${name}" cannot go to Postgres: ${fault}`);
  const column = doubleQuoted(name);
  const as = (postgresType: string, value = column): CopyColumn => ({ definition: `${column} ${postgresType}`, value });

  const portable = portableType(type);
  if (portable) return as(postgresDialect.typeName(portable));
  if (TYPES[type]) return as(TYPES[type]);
  if (/\]$|^(struct|map|union)\(/.test(type)) return as("jsonb", `to_json(${column})`);
  if (type.startsWith("enum(")) return as("text");
  if (type === "blob") return as("bytea", `'\\x' || hex(${column})`);
  if (type === "timestamp_ns") {
    const refusal = singleQuoted(
      `the column "${name}" has nanoseconds, which Postgres cannot keep; cast it to timestamp`,
    );
    return as("timestamp", `if(epoch_ns(${column}) % 1000 <> 0, error(${refusal}), ${column})`);
  }
  throw new HeadwayError(`the column "${name}" is of type ${type}, which Postgres lacks; cast it in the model`);
}
