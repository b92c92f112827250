import stringWidth from "string-width";
import { isNumeric } from "../support/column-type.ts";
import { csvHeader, csvLines } from "../support/csv.ts";
import type { Cell, Column, Rows } from "../support/rows.ts";
import type { RowFormat } from "./flags.ts";
import { print, printable } from "./terminal.ts";

/** Aligned columns. `widest` cuts longer cells short. */
export function formatTable({ columns, rows }: Rows, widest = Number.POSITIVE_INFINITY): string {
  const shown = (cell: Cell): string => {
    const text = printable(cell ?? "NULL")
      .replaceAll("\n", "\\n")
      .replaceAll("\t", "\\t");
    return text.length > widest ? `${text.slice(0, widest - 1)}…` : text;
  };
  const lines = [columns.map(({ name }) => shown(name)), ...rows.map((row) => row.map(shown))];
  const widthOf = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : stringWidth(text));
  const widths = columns.map((_, i) => lines.reduce((most, line) => Math.max(most, widthOf(line[i] ?? "")), 1));
  const aligned = (text: string, i: number): string => {
    const padding = " ".repeat((widths[i] ?? 0) - widthOf(text));
    return isNumeric(columns[i]?.type ?? "") ? padding + text : text + padding;
  };
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  return lines.map((line) => line.map(aligned).join("  ").trimEnd()).join("\n");
}

export interface RowPrinter {
  add(rows: Rows): Promise<void>;
  end(): Promise<void>;
}

/** Prints rows that come in pieces. CSV and JSON go out as they come; a table waits to know its widths. */
export function rowPrinter(format: RowFormat): RowPrinter {
  const pieces: Rows[] = [];
  let isFirst = true;
  let written = 0;
  return {
    async add(piece) {
      const { columns, rows } = piece;
      if (format === "table") pieces.push(piece);
      else if (format === "csv") await print((isFirst ? csvHeader(columns) : "") + csvLines(columns, rows));
      else
        await print(
          jsonObjects(piece)
            .map((object) => `${written++ ? "," : "["}\n${object}`)
            .join(""),
        );
      isFirst = false;
    },
    async end() {
      if (format === "json") await print(written ? "\n]\n" : "[]\n");
      if (format === "table")
        await print(
          `${formatTable({ columns: pieces[0]?.columns ?? [], rows: pieces.flatMap(({ rows }) => rows) })}\n`,
        );
    },
  };
}

export async function printRows(rows: Rows, format: RowFormat = "table"): Promise<void> {
  const printer = rowPrinter(format);
  await printer.add(rows);
  await printer.end();
}

/** Written by hand, since JSON.stringify cannot keep the digits of a large number. */
function jsonObjects({ columns, rows }: Rows): string[] {
  const keys = distinctNames(columns).map((name) => JSON.stringify(name));
  const isBare = columns.map(({ type }) => isNumeric(type) || type === "boolean");
  const value = (cell: Cell, i: number): string =>
    cell !== null && isBare[i] && /^(true|false|-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?)$/i.test(cell)
      ? cell
      : JSON.stringify(cell);
  return rows.map((row) => `{${row.map((cell, i) => `${keys[i]}:${value(cell, i)}`).join(",")}}`);
}

function distinctNames(columns: readonly Column[]): string[] {
  const taken = new Set<string>();
  for (const { name } of columns) {
    let free = name;
    for (let n = 2; taken.has(free); n++) free = `${name}_${n}`;
    taken.add(free);
  }
  return [...taken];
}
