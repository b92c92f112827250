import type { Node } from "../../compile/manifest.ts";
import { relationKey } from "../../engines/dialect.ts";
import { columnsOf, type Reader } from "../../engines/engine.ts";
import type { Column } from "../../support/rows.ts";

/** The columns that the warehouse has, by node id. A node that is not published there has no entry. */
export type StoredColumns = ReadonlyMap<string, readonly Column[]>;

export async function readColumns(reader: Reader, nodes: readonly Node[]): Promise<StoredColumns> {
  const stored = new Set((await reader.relations()).map(relationKey));
  const columns = new Map<string, readonly Column[]>();
  for (const { id, relation } of nodes) {
    if (columns.has(id) || !stored.has(relationKey(relation))) continue;
    columns.set(id, await columnsOf(reader, relation));
  }
  return columns;
}
