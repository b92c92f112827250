import { quoteRelation, type Relation } from "../dialect.ts";
import type { Change } from "../engine.ts";
import { sparkDialect } from "./dialect.ts";
import { writePatch } from "./patch.ts";
import type { SparkPool } from "./pool.ts";
import type { Definition } from "./state.ts";
import { liveSql, shownSql, storedColumns } from "./storage.ts";
import type { WorkArea } from "./work-area.ts";

/** Writes whatever rows a change still needs, out of sight, and gives what its name will stand for. Nothing for a drop. */
export async function define(
  pool: SparkPool,
  work: WorkArea,
  change: Change,
  before: Definition | undefined,
): Promise<Definition | undefined> {
  if (change.kind === "drop") return undefined;
  const comment = change.metadata.description;
  if (change.kind === "view") return { select: change.sql, comment };

  const { name } = change.relation;
  const sliceBy = change.metadata.partitionBy ?? [];
  if (change.kind === "table") {
    const storage =
      work.storageOf(change.staged) ??
      (await work.store(name, selectAll(change.staged), sliceBy.length ? sliceBy : undefined));
    return { select: await shownSql(pool, storage), comment, storage };
  }

  const { table, parts } = before?.storage ?? {};
  if (table && parts && String(parts.sliceBy) === String(sliceBy)) {
    const columns = await storedColumns(pool, { table });
    const patched = await writePatch(pool, change, { table, parts, columns });
    if (patched) return { select: liveSql({ table }, patched, columns), comment, storage: { table, parts: patched } };
  }
  // Sliced even without columns to slice by, so that the next patch can add to it.
  const storage = await work.store(name, selectAll(change.result), sliceBy);
  return { select: await shownSql(pool, storage), comment, storage };
}

function selectAll(relation: Relation): string {
  return `select * from ${quoteRelation(sparkDialect, relation)}`;
}
