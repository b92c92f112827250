import { type Dialect, quoteRelation } from "./dialect.ts";
import type { Removal } from "./engine.ts";

/** A condition that holds for the rows of the table aliased `row` that a removal takes out. Nulls match nulls. */
export function isRemoved(dialect: Dialect, { keys, columns, nullable }: Removal, row: string): string {
  const matches = columns.map((column) => {
    const name = dialect.identifier(column);
    return `_keys.${name} ${nullable.includes(column) ? "is not distinct from" : "="} ${row}.${name}`;
  });
  return `exists (select 1 from ${quoteRelation(dialect, keys)} as _keys where ${matches.join(" and ")})`;
}
