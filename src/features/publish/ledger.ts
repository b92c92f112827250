import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { toColumn } from "../../embedded/cells.ts";
import { type Duckdb, rethrow } from "../../embedded/duckdb.ts";
import { relationKey } from "../../engines/dialect.ts";
import { NEW_FILE, WRITING } from "../../engines/duckdb/attach.ts";
import type { Touched } from "../../state/touched.ts";
import { hashOf } from "../../support/hash.ts";
import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import { checksumSql, shippingKey, summed } from "./checksum-sql.ts";
import type { Shipment } from "./plan-shipments.ts";

const LEDGER = "_ledger";
/** Below this, changing rows in place is quick even if they all change. */
const FEW_ROWS = 100_000;
const MAX_RANGES = 32;

/** What turns the copy of a mart into the mart: remove the rows that have one of `keys`, and add `added`. */
export interface Difference {
  /** Both are a `select`. */
  readonly added: string;
  readonly keys: string;
  readonly keyColumns: readonly string[];
  readonly nullable: readonly string[];
  readonly keyCount: number;
  /** The rows of the whole mart. */
  readonly rows: number;
}

export interface Comparison {
  /** Absent if the mart has to go whole. */
  readonly difference?: Difference;
  /** Notes that the shipment has arrived. */
  record(): Promise<void>;
}

/** Two conditions for the same keys, among which are all that have changed. */
interface Scope {
  readonly inMart: string;
  readonly inLedger: string;
}

/** Beside the warehouse, one for each destination. */
export function ledgerFile(warehouse: string, destination: string): string {
  return path.join(path.dirname(warehouse), `.${path.basename(warehouse)}.shipped-${hashOf(destination).slice(0, 8)}`);
}

/**
 * A ledger is a DuckDB file with a row count and a checksum for each key of each mart, as it was last shipped. It is
 * only a cache: a mart's entry counts if it is for the very version that the destination says it has.
 */
export async function attachLedger(duckdb: Duckdb, file: string): Promise<void> {
  const attach = (): Promise<void> =>
    duckdb.run(`
      attach ${singleQuoted(file)} as ${LEDGER} (type duckdb, ${NEW_FILE}, ${WRITING});
      create table if not exists ${LEDGER}.stamps (mart text, stamp text)`);
  const startAnew = (): Promise<void> => {
    for (const suffix of ["", ".wal"]) rmSync(file + suffix, { force: true });
    return attach();
  };
  await (existsSync(file) ? attach().catch(startAnew) : startAnew());
}

/** Compares the `table` of a mart with the ledger. Undefined if its rows have no key to go by. */
export async function compare(duckdb: Duckdb, table: string, shipment: Shipment): Promise<Comparison | undefined> {
  // The columns of a result would not tell JSON from text.
  const columns = (await duckdb.query(`describe ${table}`)).rows.map(([name, type]) => toColumn(`${name}`, `${type}`));
  const key = shippingKey(shipment.mart, columns);
  if (!key.length) return undefined;

  const values = async (sql: string): Promise<number[]> => (await duckdb.query(sql)).rows[0]?.map(Number) ?? [];
  const id = hashOf(relationKey(shipment.mart.relation));
  const [shipped, buckets, present, changed] = [`${LEDGER}.mart_${id}`, `buckets_${id}`, `now_${id}`, `changed_${id}`];
  const { keys, bucket, checksum } = checksumSql(columns, key);
  const names = keys.map((_, i) => `k${i}`);
  const checksums = (where: string): string => `
    select ${bucket} as bucket, ${keys.map((value, i) => `${value} as k${i}`)}, count(*) as n, ${checksum} as checksum
    from ${table} as _row where ${where} group by all`;
  const stamp = (version: string): string => `'${id}', '${hashOf(version, columns, key)}'`;
  const recording = (statements: string) => (): Promise<void> =>
    duckdb.transaction(async (connection) => {
      const restamp = `delete from ${LEDGER}.stamps where mart = '${id}';
        insert into ${LEDGER}.stamps values (${stamp(shipment.record.version)})`;
      await connection.run(`${statements}; ${restamp}`).catch(rethrow);
    });
  const whole = { record: recording(`create or replace table ${shipped} as ${checksums("true")} order by bucket`) };

  const { previous, touched } = shipment;
  if (!previous) return whole;
  const [isKnown] = await values(`select 1 from ${LEDGER}.stamps where (mart, stamp) = (${stamp(previous.version)})`);
  if (!isKnown) return whole;

  // What has not changed is on both sides of a union, and so appears twice.
  const changedBuckets = async (): Promise<Scope> => {
    await duckdb.run(`
      create table ${buckets} as select distinct bucket from (
        select ${bucket} as bucket, count(*) as n, ${checksum} as checksum from ${table} as _row group by 1
        union all select bucket, sum(n)::bigint, ${summed("checksum")} from ${shipped} group by 1
      ) group by bucket, n, checksum having count(*) = 1`);
    const isInBuckets = await bucketFilter(duckdb, buckets);
    return { inMart: isInBuckets(bucket), inLedger: isInBuckets("bucket") };
  };
  const at = key.findIndex(({ name }) => name === touched?.column);
  const { inMart, inLedger } =
    touched && at >= 0
      ? { inMart: isInSpans(`${keys[at]}`, touched), inLedger: isInSpans(`k${at}`, touched) }
      : await changedBuckets();
  await duckdb.run(`
    create table ${present} as ${checksums(inMart)};
    create table ${changed} as select ${names}, sum(n) as n from (
      select ${names}, n from (from ${present} union all from ${shipped} where ${inLedger})
      group by bucket, ${names}, n, checksum having count(*) = 1
    ) group by all`);

  const [rows = 0, keyCount = 0, toWrite = 0, ...filled] = await values(
    `select (select count(*) from ${table}), count(*), sum(n), ${names.map((name) => `count(${name})`)} from ${changed}`,
  );
  if (toWrite > Math.max(rows, FEW_ROWS)) return whole;

  const hasChanged = (own: readonly string[]): string =>
    `exists (select 1 from ${changed} as _keys where ${own.map((value, i) => `_keys.k${i} is not distinct from ${value}`).join(" and ")})`;
  const entryHasChanged = hasChanged(names.map((name) => `_entry.${name}`));
  const keyColumns = key.map(({ name }) => name);
  return {
    difference: {
      added: `from ${table} as _row where ${inMart} and ${hasChanged(keys)}`,
      keys: `select ${keyColumns.map((name, i) => `${changed}.k${i} as ${doubleQuoted(name)}`)} from ${changed}`,
      keyColumns,
      nullable: keyColumns.filter((_, i) => filled[i] !== keyCount),
      keyCount,
      rows,
    },
    record: recording(`
      delete from ${shipped} as _entry where ${inLedger} and ${entryHasChanged};
      insert into ${shipped} from ${present} as _entry where ${entryHasChanged} order by bucket`),
  };
}

function isInSpans(time: string, { spans }: Touched): string {
  const each = spans.map(([first, last]) => `${time} between ${singleQuoted(first)} and ${singleQuoted(last)}`);
  return `(${each.join(" or ") || "false"})`;
}

/** Makes the condition that a bucket is in the table `buckets`. Its ranges only let a scan skip the other columns. */
async function bucketFilter(duckdb: Duckdb, buckets: string): Promise<(bucket: string) => string> {
  const { rows } = await duckdb.query(
    `select min(bucket), max(bucket) from ${buckets} group by bucket >> 8 limit ${MAX_RANGES + 1}`,
  );
  return (bucket) => {
    const ranges = rows.map(([from, to]) => `${bucket} between ${from} and ${to}`).join(" or ") || "false";
    return `${rows.length > MAX_RANGES ? "" : `(${ranges}) and `}${bucket} in (from ${buckets})`;
  };
}
