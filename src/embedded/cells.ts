import {
  type DuckDBAppender,
  DuckDBTimestampValue,
  type DuckDBType,
  DuckDBTypeId,
  type DuckDBValue,
} from "@duckdb/node-api";
import { portableType } from "../support/column-type.ts";
import type { Cell, Column } from "../support/rows.ts";

export function toColumn(name: string, type: DuckDBType | string): Column {
  return { name, type: portableType(String(type)) ?? String(type).toLowerCase() };
}

export function toCell(value: DuckDBValue, type: DuckDBType): Cell {
  if (value === null) return null;
  switch (type.typeId) {
    case DuckDBTypeId.TIMESTAMP:
    case DuckDBTypeId.TIMESTAMP_S:
    case DuckDBTypeId.TIMESTAMP_MS:
    case DuckDBTypeId.TIMESTAMP_NS:
      return String(value).replace(" ", "T");
    case DuckDBTypeId.TIMESTAMP_TZ: {
      const utc = new DuckDBTimestampValue((value as DuckDBTimestampValue).micros);
      return utc.isFinite ? `${String(utc).replace(" ", "T")}Z` : String(utc);
    }
    case DuckDBTypeId.FLOAT:
      return shortestFloat(value as number);
    default:
      return String(value);
  }
}

/** Adds a row to a table whose columns are all text. */
export function appendCells(appender: DuckDBAppender, row: readonly Cell[]): void {
  for (const cell of row) {
    if (cell === null) appender.appendNull();
    else appender.appendVarchar(cell);
  }
  appender.endRow();
}

/** A 32-bit float arrives widened, so 0.1 would print as 0.10000000149011612. */
function shortestFloat(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(Number(value.toPrecision(9)));
}
