import { doubleQuoted } from "../../../support/sql-quotes.ts";
import type { Relation } from "../../dialect.ts";
import type { Removal } from "../../engine.ts";
import { isRemoved } from "../../patch-sql.ts";
import { postgresDialect } from "../dialect.ts";
import { pgQuoted } from "../names.ts";

const MAX_NULLABLE = 4;

/**
 * Deletes the rows that `isRemoved` matches. Postgres can neither hash nor look up `is not distinct from`, so there is
 * one statement for each pattern of nulls, which needs only `=` and `is null`.
 */
export function removalSql(table: Relation, removal: Removal): string[] {
  const { keys, columns, nullable } = removal;
  const deleteWhere = `delete from ${pgQuoted(table)} as _row where`;
  if (nullable.length > MAX_NULLABLE) return [`${deleteWhere} ${isRemoved(postgresDialect, removal, "_row")}`];

  const patterns = nullable.reduce<string[][]>((some, name) => some.flatMap((set) => [set, [...set, name]]), [[]]);
  return patterns.map((nulls) => {
    const matches = columns.map((column) => {
      const name = doubleQuoted(column);
      return nulls.includes(column) ? `_keys.${name} is null and _row.${name} is null` : `_keys.${name} = _row.${name}`;
    });
    return `${deleteWhere} exists (select from ${pgQuoted(keys)} as _keys where ${matches.join(" and ")})`;
  });
}
