import { type Dialect, quoteRelation, type Relation } from "./dialect.ts";
import type { Removal } from "./engine.ts";

/** A condition that holds for the rows of the table aliased `row` that a removal takes out. */
export function isRemoved(dialect: Dialect, removal: Removal, row: string): string {
  const keys = quoteRelation(dialect, removal.keys);
  return `exists (select 1 from ${keys} as _keys where ${matchesKey(dialect, removal, row)})`;
}

/** A `from` clause for the rows of a table that a removal takes out, or for those that it keeps. */
export function rowsThatAre(which: "removed" | "kept", dialect: Dialect, table: Relation, removal: Removal): string {
  const rows = `${quoteRelation(dialect, table)} as _row`;
  const [join, not] = which === "removed" ? ["semi", ""] : ["anti", "not "];
  return dialect.prefersJoinToExists
    ? `${rows} ${join} join ${quoteRelation(dialect, removal.keys)} as _keys on ${matchesKey(dialect, removal, "_row")}`
    : `${rows} where ${not}${isRemoved(dialect, removal, "_row")}`;
}

/** Compares `row` with a row of the removal's keys, aliased `_keys`. Nulls match nulls. */
export function matchesKey(dialect: Dialect, { columns, nullable }: Removal, row: string): string {
  const matches = columns.map((column) => {
    const name = dialect.identifier(column);
    return `_keys.${name} ${nullable.includes(column) ? "is not distinct from" : "="} ${row}.${name}`;
  });
  return matches.join(" and ");
}
