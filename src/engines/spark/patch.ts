import type { Column } from "../../support/rows.ts";
import { quoteNames, quoteRelation } from "../dialect.ts";
import type { Change, Removal } from "../engine.ts";
import { isRemoved } from "../patch-sql.ts";
import { sparkDialect } from "./dialect.ts";
import type { SparkPool } from "./pool.ts";
import { BATCH, isAmong, isLive, ownRelation, SLICE, type Storage, type StoredPart, sliceSql } from "./storage.ts";

type Parts = NonNullable<Storage["parts"]>;

/** A slice with more parts is compacted, so that frequent runs do not leave ever more small files. */
const MOST_PARTS_A_SLICE = 32;
/** The view lists the retired parts, and a metastore limits the length of its text. */
const MOST_RETIRED = 500;

const { identifier, literal, typeName } = sparkDialect;

/**
 * Writes a patch as new parts, which no reader sees yet: the added rows, and what remains of each part that loses some.
 * Gives the layout that shows them, or nothing if so much changes that the table is better written anew.
 */
export async function writePatch(
  pool: SparkPool,
  { added, removal }: Extract<Change, { kind: "patch" }>,
  { table, parts, columns }: { readonly table: string; readonly parts: Parts; readonly columns: readonly Column[] },
): Promise<Parts | undefined> {
  const stored = ownRelation(table);
  const live = await dropDeadParts(pool, stored, parts);
  const losing = removal ? await partsLosingRows(pool, stored, parts, removal, columns) : [];
  const retired = [...new Map([...losing, ...crowded(live)].map((part) => [partSpec(part), part])).values()];
  if (retired.length > MOST_RETIRED) return undefined;

  // By the clock, so that files which a killed run left are never adopted. Added rows get a batch of their own: the
  // next patch mostly replaces these, and then need not copy the rest again.
  const batch = Math.max(parts.lastBatch + 1, Date.now());
  const names = quoteNames(
    sparkDialect,
    columns.map(({ name }) => name),
  );
  const selects = [
    `select ${names}, ${sliceSql(parts.sliceBy)} as ${SLICE}, ${batch + 1}L as ${BATCH} from ${typed(quoteRelation(sparkDialect, added), columns)}`,
  ];
  if (retired.length > 0) {
    const stays = removal ? ` and not ${isRemoved(sparkDialect, removal, "stored")}` : "";
    selects.push(`select ${names}, ${SLICE}, ${batch}L from ${stored} as stored where ${isAmong(retired)}${stays}`);
  }
  await pool.run(`insert into ${stored} select /*+ rebalance(${SLICE}) */ * from (${selects.join(" union all ")})`);
  return { sliceBy: parts.sliceBy, lastBatch: batch + 1, retired };
}

/** Drops what the last patch retired and what an unpublished one wrote. Gives the rest. */
async function dropDeadParts(pool: SparkPool, stored: string, { lastBatch, retired }: Parts): Promise<StoredPart[]> {
  const all = (await pool.run(`show partitions ${stored}`)).map(([path]) => {
    const [, slice = "", batch] = /=(.*)\/.*=(\d+)$/.exec(path ?? "") ?? [];
    return { slice: decodeURIComponent(slice), batch: Number(batch) };
  });
  const retiredSpecs = new Set(retired.map(partSpec));
  const isDead = (part: StoredPart): boolean => part.batch > lastBatch || retiredSpecs.has(partSpec(part));
  const dead = all.filter(isDead);
  if (dead.length > 0) await pool.run(`alter table ${stored} drop if exists ${dead.map(partSpec).join(", ")} purge`);
  return all.filter((part) => !isDead(part));
}

async function partsLosingRows(
  pool: SparkPool,
  stored: string,
  parts: Parts,
  removal: Removal,
  columns: readonly Column[],
): Promise<StoredPart[]> {
  const conditions = [isLive(parts), isRemoved(sparkDialect, removal, "stored")];
  if (parts.sliceBy.length > 0 && parts.sliceBy.every((name) => removal.columns.includes(name))) {
    const sliceBy = parts.sliceBy.map((name) => name.toLowerCase());
    const keyColumns = columns.filter(({ name }) => sliceBy.includes(name.toLowerCase()));
    const keys = typed(quoteRelation(sparkDialect, removal.keys), keyColumns);
    const slices = await pool.run(`select distinct ${sliceSql(parts.sliceBy)} from ${keys}`);
    if (slices.length === 0) return [];
    conditions.push(`array_contains(array(${slices.map(([slice]) => literal(slice ?? "")).join(", ")}), ${SLICE})`);
  }
  const rows = await pool.run(
    `select distinct ${SLICE}, ${BATCH} from ${stored} as stored where ${conditions.join(" and ")}`,
  );
  return rows.map(([slice, batch]) => ({ slice: slice ?? "", batch: Number(batch) }));
}

/** A relation with the table's own types: equal values of different types may fall in different slices. */
function typed(relation: string, columns: readonly Column[]): string {
  const items = columns.map(
    ({ name, type }) => `cast(${identifier(name)} as ${typeName(type)}) as ${identifier(name)}`,
  );
  return `(select ${items.join(", ")} from ${relation})`;
}

/** In each crowded slice, all parts but the oldest, which holds the bulk of a full build. */
function crowded(live: readonly StoredPart[]): StoredPart[] {
  const bySlice = new Map<string, StoredPart[]>();
  for (const part of live.toSorted((a, b) => a.batch - b.batch)) {
    bySlice.set(part.slice, [...(bySlice.get(part.slice) ?? []), part]);
  }
  return [...bySlice.values()].flatMap((parts) => (parts.length > MOST_PARTS_A_SLICE ? parts.slice(1) : []));
}

function partSpec({ slice, batch }: StoredPart): string {
  return `partition (${SLICE} = ${literal(slice)}, ${BATCH} = ${batch})`;
}
