import { quoteRelation, type Relation } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";

/** Counts the rows of relations, or of `from` clauses, in one query. */
export async function countRows(reader: Reader, sources: readonly (Relation | string)[]): Promise<number[]> {
  if (!sources.length) return [];
  const selects = sources.map(
    (source, i) =>
      `select ${i} as i, count(*) as n from ${typeof source === "string" ? source : quoteRelation(reader.dialect, source)}`,
  );
  const counts = sources.map(() => 0);
  for (const [i, count] of (await reader.query(selects.join("\nunion all "))).rows) counts[Number(i)] = Number(count);
  return counts;
}
