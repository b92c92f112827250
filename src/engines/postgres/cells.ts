import type pg from "pg";
import { portableType } from "../../support/column-type.ts";
import type { Cell, Column, Rows } from "../../support/rows.ts";
import type { PostgresSession } from "./session.ts";

/** Built-in types, by their fixed ids. */
const TYPES: Readonly<Record<number, string>> = {
  16: "boolean",
  19: "text",
  20: "bigint",
  21: "smallint",
  23: "integer",
  25: "text",
  700: "float",
  701: "double",
  1042: "text",
  1043: "text",
  1082: "date",
  1083: "time",
  1114: "timestamp",
  1184: "timestamptz",
};

const shortestNumber = (text: string): string => String(Number(text));

/** Where Postgres's text differs from a Cell's. */
const REWRITES: Readonly<Record<string, (text: string) => string>> = {
  boolean: (text) => String(text === "t"),
  float: shortestNumber,
  double: shortestNumber,
  timestamp: (text) => text.replace(" ", "T"),
  timestamptz: (text) => text.replace(" ", "T").replace("+00", "Z"),
};

export type NameColumns = (session: PostgresSession, fields: readonly pg.FieldDef[]) => Promise<Column[]>;

/** Gives a function that names the types of a result, asking the server once for each that is not built in. */
export function columnNamer(): NameColumns {
  const asked = new Map<string, string>();
  const typeOf = async (session: PostgresSession, { dataTypeID, dataTypeModifier }: pg.FieldDef): Promise<string> => {
    const key = [String(dataTypeID), String(dataTypeModifier)];
    const known = TYPES[dataTypeID] ?? asked.get(key.join());
    if (known) return known;
    const { rows } = await session.query("select format_type($1, $2)", key);
    const name = String(rows[0]?.[0]);
    const type = portableType(name) ?? name;
    asked.set(key.join(), type);
    return type;
  };
  return async (session, fields) => {
    const columns: Column[] = [];
    for (const field of fields) columns.push({ name: field.name, type: await typeOf(session, field) });
    return columns;
  };
}

/** Rewrites `rows` in place. */
export function toRows(columns: readonly Column[], rows: Cell[][]): Rows {
  columns.forEach(({ type }, i) => {
    const rewrite = REWRITES[type];
    if (!rewrite) return;
    for (const row of rows) row[i] &&= rewrite(row[i]);
  });
  return { columns, rows };
}
