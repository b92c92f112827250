import type { Placeholder, Sql } from "../../compile/manifest.ts";
import { quoteNames, quoteRelation, type Relation } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";

const MAX_LISTED = 200;

/**
 * Gives the SQL for each `{{touched_partitions}}` of a model. It is a `select`, except in `x in (…)` with few values: an
 * engine pushes a list down to its scans and skips the other partitions, where a subquery has it read them all.
 */
export async function touchedPartitionsSql(
  reader: Reader,
  touched: Relation,
  partitionBy: readonly string[],
  { parts }: Sql,
): Promise<(placeholder: Placeholder) => string> {
  const { dialect } = reader;
  const select = `select ${quoteNames(dialect, partitionBy)} from ${quoteRelation(dialect, touched)}`;
  const textAt = (i: number): string => (typeof parts[i] === "string" ? parts[i] : "");
  const isListable = (placeholder: Placeholder): boolean =>
    parts.every(
      (part, i) => part !== placeholder || (/\bin\s*\(\s*$/i.test(textAt(i - 1)) && /^\s*\)/.test(textAt(i + 1))),
    );
  const list = partitionBy.length === 1 ? await asList(reader, select) : undefined;
  return (placeholder) => (list && isListable(placeholder) ? list : select);
}

async function asList(reader: Reader, select: string): Promise<string | undefined> {
  const { dialect } = reader;
  const { columns, rows } = await reader.query(`${select} limit ${MAX_LISTED + 1}`);
  const type = columns[0]?.type ?? "";
  if (rows.length > MAX_LISTED || !/^(date|timestamp|smallint|integer|bigint|text)$/.test(type)) return undefined;
  const values = rows.map(
    ([cell]) => `cast(${typeof cell === "string" ? dialect.literal(cell) : "null"} as ${dialect.typeName(type)})`,
  );
  return values.join(", ") || undefined;
}
