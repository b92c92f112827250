import { isNumeric } from "./column-type.ts";

interface Typed {
  readonly name: string;
  readonly type: string;
}

/** What makes a spreadsheet read a cell as a formula. */
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

export function csvHeader(columns: readonly Typed[]): string {
  return `${columns.map(({ name }) => field(name, true)).join(",")}\r\n`;
}

/** Null is an empty field and empty text is `""`. Text that would become a formula gets a leading apostrophe. */
export function csvLines(columns: readonly Typed[], rows: readonly (readonly (string | null)[])[]): string {
  const guarded = columns.map(({ type }) => !isNumeric(type));
  return rows.map((row) => `${row.map((cell, i) => field(cell, guarded[i] ?? true)).join(",")}\r\n`).join("");
}

function field(cell: string | null, guarded: boolean): string {
  if (cell === null) return "";
  const text = guarded && FORMULA.test(cell) ? `'${cell}` : cell;
  return text === "" || /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
