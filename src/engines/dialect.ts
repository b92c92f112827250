import type { EngineType } from "../project/target.ts";

export interface Relation {
  readonly schema: string;
  readonly name: string;
}

/** What differs between engines in the SQL text that the runner writes. No I/O. */
export interface Dialect {
  readonly type: EngineType;
  /** A backslash escapes the next character in every string literal. */
  readonly hasBackslashEscapes: boolean;
  /** A quoted name must match in case, and a name without quotes is stored in lower case. */
  readonly isCaseSensitive: boolean;
  /** With `semi join` and `anti join` it skips the blocks of rows that a query cannot need. With `exists` it reads all. */
  readonly prefersJoinToExists?: boolean;
  /** The quoted form of a name. */
  identifier(name: string): string;
  /** A string literal that holds exactly `text`. */
  literal(text: string): string;
  /** The engine's word for a portable type (see column-type.ts); any other type is returned as it is. */
  typeName(portable: string): string;
  /** What stands in a statement for its `position`th (from 1) parameter, which is text. */
  parameter(position: number, value: string): string;
  /** Why the engine cannot keep this name of a schema, table or column unchanged, if it cannot. */
  nameFault(name: string, of: "schema" | "relation" | "column"): string | undefined;
  /** A `from` item for Parquet files that the engine reads itself. */
  parquetScan(path: string): string | undefined;
}

export function quoteRelation(dialect: Dialect, { schema, name }: Relation): string {
  return `${dialect.identifier(schema)}.${dialect.identifier(name)}`;
}

export function quoteNames(dialect: Dialect, names: readonly string[]): string {
  return names.map((name) => dialect.identifier(name)).join(", ");
}

/** A relation as messages show it. */
export function relationName({ schema, name }: Relation): string {
  return `${schema}.${name}`;
}

/** A relation as a key for maps. DuckDB and Spark ignore the case of names. */
export function relationKey(relation: Relation): string {
  return relationName(relation).toLowerCase();
}
