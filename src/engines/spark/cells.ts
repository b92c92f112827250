import type { ColumnDesc, Column as ThriftColumn } from "hive-driver/dist/hive/Types/index.js";
import type { Cell, Column } from "../../support/rows.ts";

/** How node-int64 holds an integer. The driver's own conversion loses those past 2^53. */
interface Int64 {
  readonly buffer: Buffer;
  readonly offset: number;
}

/** Stands for a type that a result's metadata does not settle: it calls both kinds of timestamp the same. */
export const VAGUE_TYPE = "unknown";

/** By their numbers in TCLIService.thrift. */
const PLAIN_TYPES: Readonly<Record<number, string>> = {
  0: "boolean",
  2: "smallint",
  3: "integer",
  4: "bigint",
  5: "float",
  6: "double",
  7: "text",
  17: "date",
};

export function toSparkColumn({ columnName, typeDesc }: ColumnDesc): Column {
  return { name: columnName, type: PLAIN_TYPES[typeDesc.types[0]?.primitiveEntry.type ?? -1] ?? VAGUE_TYPE };
}

/** The values of one column of a Thrift result. Timestamps stay as Spark wrote them: see `toIsoCell`. */
export function decodeColumn(column: ThriftColumn): Cell[] {
  const [kind, filled] = Object.entries(column).find(([, values]) => values) ?? [];
  if (!filled) return [];
  const isNull = (row: number): boolean => Boolean((filled.nulls[row >> 3] ?? 0) & (1 << (row & 7)));
  return filled.values.map((value: unknown, row) => {
    if (isNull(row)) return null;
    if (kind === "i64Val") return String((value as Int64).buffer.readBigInt64BE((value as Int64).offset));
    if (kind === "binaryVal") return `\\x${(value as Buffer).toString("hex")}`;
    return String(value);
  });
}

export function toIsoCell(cell: Cell, { type }: Column): Cell {
  if (cell === null || !/^timestamp(tz)?$/.test(type)) return cell;
  return `${cell.replace(" ", "T")}${type === "timestamptz" ? "Z" : ""}`;
}
