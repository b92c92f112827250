import { isTime, portableType } from "../../support/column-type.ts";
import { type Column, storedName } from "../../support/rows.ts";
import { doubleQuoted } from "../../support/sql-quotes.ts";
import type { Mart } from "./resolve-shipping.ts";

const INTEGER = /^(smallint|integer|bigint)$/;
/** Checksums are sums, kept to 63 bits. Unlike an xor, a sum counts a repeated row. */
const MASK = 2n ** 63n - 1n;

/**
 * The columns by which a mart's rows are compared and replaced: its partition or its key. Any columns give the right
 * result, if two values are equal in DuckDB just when they are equal in the destination. Empty if it has none such.
 */
export function shippingKey({ config }: Mart, columns: readonly Column[]): Column[] {
  const names = (config.strategy === "partitions" ? config.partition_by : config.unique_key) ?? config.primary_key;
  const declared = (names ?? config.partition_by ?? [])
    .flatMap((name) => columns.filter((column) => column.name === storedName(name, columns)))
    .filter(({ type }) => portableType(type) || /^(uuid|u\w*int(eger)?|tinyint|hugeint)$/.test(type));
  if (declared.length) return declared;
  return [...columns.filter(isTime), ...columns.filter(({ type }) => INTEGER.test(type))].slice(0, 1);
}

/** DuckDB's SQL for the checksums of a mart, which is aliased `_row`. */
export interface ChecksumSql {
  /** The value of each column of the key. In a table of checksums they are called `k0`, `k1`… */
  readonly keys: readonly string[];
  /** A number that follows from the key. Buckets are few, and so much cheaper to compare than keys. */
  readonly bucket: string;
  readonly checksum: string;
}

export function checksumSql(columns: readonly Column[], key: readonly Column[]): ChecksumSql {
  const keys = key.map((column) => (column.type === "text" ? `${inRow(column)} collate c` : inRow(column)));
  const time = key.find(isTime);
  return {
    keys,
    // Some 17 seconds each, so that rows that arrive together share few buckets.
    bucket: time ? `coalesce(epoch_us(${inRow(time)}) >> 24, 0)` : `(hash(${keys.join(", ")}) >> 48)::bigint`,
    checksum: summed(`(hash(hash(${columns.map(hashable).join(", ")})) >> 1)::bigint`),
  };
}

export function summed(checksums: string): string {
  return `(sum(${checksums}) & ${MASK})::bigint`;
}

/**
 * DuckDB's own hash is weak for other types than the portable ones, so they go as text. For example, it is the same for
 * the 128-bit numbers 0 and -1. It reads text in blocks of 8 bytes, and two changes at the ends of blocks often cancel
 * out. So text is hashed again, moved by half a block.
 */
function hashable(column: Column): string {
  const isWide = Number(/^decimal\((\d+)/.exec(column.type)?.[1]) > 18;
  if (column.type !== "text" && portableType(column.type) && !isWide) return inRow(column);
  return `${inRow(column)}::text, '1234' || ${inRow(column)}::text`;
}

function inRow({ name }: Column): string {
  return `_row.${doubleQuoted(name)}`;
}
