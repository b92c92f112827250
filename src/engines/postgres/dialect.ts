import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import type { Dialect } from "../dialect.ts";

/** Postgres cuts a longer name short, and says so only in a notice. */
export const MAX_NAME_BYTES = 63;

const SYSTEM_COLUMNS = new Set(["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"]);

/** Postgres reads a bare `float` as a double. */
const TYPE_NAMES: Readonly<Record<string, string>> = { double: "double precision", float: "real" };

export const postgresDialect: Dialect = {
  type: "postgres",
  hasBackslashEscapes: false,
  isCaseSensitive: true,
  identifier: doubleQuoted,
  // Every session sets standard_conforming_strings, so a backslash is plain text.
  literal: singleQuoted,
  typeName: (portable) => TYPE_NAMES[portable] ?? portable,
  parameter: (position) => `$${position}::text`,
  nameFault,
  parquetScan: () => undefined,
};

function nameFault(name: string, of: "schema" | "relation" | "column"): string | undefined {
  const bytes = Buffer.byteLength(name);
  if (bytes > MAX_NAME_BYTES) return `it is ${bytes} bytes long, and Postgres keeps only ${MAX_NAME_BYTES}`;
  if (of === "schema" && name.startsWith("pg_")) return 'Postgres reserves schemas that start with "pg_"';
  if (of === "column" && SYSTEM_COLUMNS.has(name)) return "Postgres has a system column of that name";
  return undefined;
}
