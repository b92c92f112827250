// A published table is a view over a Parquet table in the schema `_headway`, so that one `alter view` switches it.
// Rows that a view shows are never changed: a build makes a new table, and a patch adds parts that the old view omits.
import { randomBytes } from "node:crypto";
import type { Column } from "../../support/rows.ts";
import { quoteRelation } from "../dialect.ts";
import { STATE_TABLE } from "../engine.ts";
import { describe } from "./describe.ts";
import { sparkDialect } from "./dialect.ts";
import type { SparkPool } from "./pool.ts";
import type { Runner } from "./session.ts";

/** A partition of a stored table: the rows of one slice that were written together. */
export interface StoredPart {
  readonly slice: string;
  readonly batch: number;
}

export interface Storage {
  readonly table: string;
  /** Its schema. By default, `_headway`. */
  readonly home?: string;
  /** Absent if the table is in one piece. */
  readonly parts?: {
    readonly sliceBy: readonly string[];
    /** Later batches belong to a patch that is not published. */
    readonly lastBatch: number;
    /** The parts that the last patch replaced. */
    readonly retired: readonly StoredPart[];
  };
}

export const SLICE = "headway_slice";
export const BATCH = "headway_batch";

const STORED_NAME = /^data_\w*_[0-9a-f]{12}$/;
const TEMPORAL = /^(date|timestamp(tz)?)$/;
const NO_DAY = "'none'";
const BUCKETS = 8;

const { identifier, literal } = sparkDialect;

/** The quoted name of something in Headway's own schema. */
export function ownRelation(name: string, home: string = STATE_TABLE.schema): string {
  return quoteRelation(sparkDialect, { schema: home, name });
}

export async function listOwnRelations(pool: SparkPool): Promise<string[]> {
  return (await pool.run(`show tables in ${identifier(pool.home)}`)).map(([, name]) => name ?? "");
}

export async function dropStored(pool: SparkPool, tables: Iterable<string>): Promise<void> {
  await Promise.all(
    [...tables].map((table) => pool.run(`drop table if exists ${ownRelation(table, pool.home)} purge`)),
  );
}

export function newStorage({ home }: SparkPool, hint: string, sliceBy?: readonly string[]): Storage {
  const table = `data_${hint.replace(/\W/g, "").slice(0, 80).toLowerCase()}_${randomBytes(6).toString("hex")}`;
  return sliceBy ? { table, home, parts: { sliceBy, lastBatch: 0, retired: [] } } : { table, home };
}

export function isStoredName(name: string): boolean {
  return STORED_NAME.test(name);
}

/** The statement that fills new storage. `select` starts on its second line. */
export function createSql({ table, home, parts }: Storage, select: string): string {
  const create = `create table ${ownRelation(table, home)} using parquet`;
  if (!parts) return `${create} as\n${select}`;
  const items = `/*+ rebalance(${SLICE}) */ *, ${sliceSql(parts.sliceBy)} as ${SLICE}, 0L as ${BATCH}`;
  return `${create} partitioned by (${SLICE}, ${BATCH}) as select ${items} from (\n${select}\n) as staged`;
}

/**
 * The slice of a row: the day of its first date or timestamp among `sliceBy`, else a hash bucket. A partition for each
 * value would swamp the metastore with minutes or file names, and would turn empty text into null.
 */
export function sliceSql(sliceBy: readonly string[]): string {
  if (sliceBy.length === 0) return "'all'";
  const names = sliceBy.map(identifier);
  // The types are not known yet. Going through text keeps the branch valid for a column of any type.
  const days = names.map(
    (name) =>
      `when typeof(${name}) in ('date', 'timestamp', 'timestamp_ntz', 'timestamp_ltz') ` +
      `then coalesce(cast(cast(cast(${name} as string) as date) as string), ${NO_DAY})`,
  );
  return `case ${days.join(" ")} else cast(pmod(xxhash64(${names.join(", ")}), ${BUCKETS}) as string) end`;
}

/** A condition for one or more parts. One expression, since the metastore chokes on a long chain of `or`. */
export function isAmong(parts: readonly StoredPart[]): string {
  return `concat(${SLICE}, '/', ${BATCH}) in (${parts.map(({ slice, batch }) => literal(`${slice}/${batch}`)).join(", ")})`;
}

/** `abs` has Spark test this itself: not every metastore can compare numbers. */
export function isLive({ lastBatch, retired }: NonNullable<Storage["parts"]>): string {
  return `abs(${BATCH}) <= ${lastBatch}${retired.length ? ` and not ${isAmong(retired)}` : ""}`;
}

/** All rows and columns of a stored table, its partition columns included. */
export function wholeSql({ table, home }: Storage): string {
  return `select * from ${ownRelation(table, home)}`;
}

/** The model's own columns in a sliced table. Spark 3.5 has no `select * except`, so a query must name them. */
export async function storedColumns(session: Runner, storage: Storage): Promise<Column[]> {
  return (await describe(session, wholeSql(storage))).filter(({ name }) => name !== SLICE && name !== BATCH);
}

/** The query that shows storage, which must exist, as the model's rows. */
export async function shownSql(session: Runner, storage: Storage): Promise<string> {
  return storage.parts ? liveSql(storage, storage.parts, await storedColumns(session, storage)) : wholeSql(storage);
}

/** The live rows. A date that slices the table is read from the slice, so a filter on it skips partitions. */
export function liveSql(
  { table, home }: Storage,
  parts: NonNullable<Storage["parts"]>,
  columns: readonly Column[],
): string {
  const day = parts.sliceBy
    .map((name) => columns.find((column) => column.name.toLowerCase() === name.toLowerCase()))
    .find((column) => column && TEMPORAL.test(column.type));
  const items = columns.map((column) => {
    const name = identifier(column.name);
    return column === day && day.type === "date" ? `cast(nullif(${SLICE}, ${NO_DAY}) as date) as ${name}` : name;
  });
  return `select ${items.join(", ")} from ${ownRelation(table, home)} where ${isLive(parts)}`;
}
