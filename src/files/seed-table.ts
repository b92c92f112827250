import { readFileSync, statSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { messageOf } from "../support/errors.ts";
import { BadInput } from "./bad-input.ts";
import { bestSeparator } from "./formats/csv-reader.ts";
import { csvSplitter, type TableRow } from "./formats/csv-splitter.ts";
import { Decoder, GARBLED } from "./formats/decode-text.ts";
import { checkWidth, isBlank } from "./formats/table-reader.ts";
import { countLines } from "./formats/text-reader.ts";
import { limitExpansion } from "./unpack/limit-expansion.ts";

/** A seed's header and rows, as trimmed text. */
export interface SeedTable {
  readonly header: TableRow;
  readonly rows: readonly TableRow[];
  readonly semicolons: boolean;
  /** The first column has values but no name, as pandas and R write their row labels. */
  readonly hasIndex: boolean;
  /** The rows above the header. */
  readonly titles: readonly TableRow[];
}

export interface SeedFormat {
  readonly encoding?: string;
  readonly separator?: string;
}

export interface SeedColumn {
  readonly name: string;
  readonly type: string;
  /** Its place in a row. */
  readonly field: number;
}

/** The name for a first column that has none. */
export const INDEX_COLUMN = "row_label";

interface AllRows {
  readonly all: readonly TableRow[];
  readonly separator?: string;
}

/** A seed need not declare its columns, so its separator and header are told from its shape alone. */
export async function readSeedTable(file: string, format: SeedFormat): Promise<SeedTable> {
  const { all, separator } = /\.xlsx$/i.test(file) ? await sheetRows(file) : textRows(readFileSync(file), format);
  const filled = all
    .filter((row) => !isBlank(row))
    .map((row) => ({ ...row, cells: row.cells.map((cell) => cell.trim()) }));
  const [header, ...rows] = withoutTitle(filled);
  if (!header) throw new BadInput("the file is empty; a seed needs at least a header");
  for (const row of rows) checkWidth(row, header.cells, "exact");
  const hasIndex = !header.cells[0] && rows.some(({ cells }) => cells[0]);
  return {
    header,
    rows,
    semicolons: separator === ";",
    hasIndex,
    titles: filled.filter(({ line }) => line < header.line),
  };
}

/** The values of one field that are not blank. */
export function valuesOf(rows: readonly TableRow[], field: number): string[] {
  return rows.map(({ cells }) => cells[field] ?? "").filter(Boolean);
}

function textRows(bytes: Buffer, { encoding, separator: given }: SeedFormat): AllRows {
  const decoder = new Decoder(encoding);
  const decoded = decoder.decode(bytes, true);
  if (decoded.includes(GARBLED)) throw decoder.garbled(1 + countLines(decoded, decoded.indexOf(GARBLED)));
  const [, stated] = /^sep=(.)\n/.exec(decoded) ?? [];
  const text = stated ? decoded.slice("sep=,".length) : decoded;
  const separator = given ?? stated ?? bestSeparator(text, regularity);
  const all: TableRow[] = [];
  csvSplitter(separator, (row) => all.push(row)).write(text, true);
  return { all, separator };
}

/** The rows of the one visible sheet that has any, all as wide as the widest. */
async function sheetRows(file: string): Promise<AllRows> {
  const { openWorkbook } = await import("./formats/xlsx-workbook.ts");
  const filled = new Map<string, TableRow[]>();
  try {
    for (const { name, isHidden, read } of await openWorkbook(file, limitExpansion(statSync(file).size))) {
      const rows: TableRow[] = [];
      if (!isHidden) await read((row) => rows.push(row), setImmediate);
      if (!rows.every(isBlank)) filled.set(name, rows);
    }
  } catch (error) {
    throw error instanceof BadInput ? error : new BadInput(`the file is cut off or damaged: ${messageOf(error)}`);
  }
  if (filled.size > 1) {
    const hint = "Hide the others, or save each as a file of its own.";
    throw new BadInput(`a seed is one table, but the sheets ${[...filled.keys()].join(", ")} have rows`, { hint });
  }
  const [rows = []] = filled.values();
  const length = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  return { all: rows.map(({ cells, line }) => ({ line, cells: Array.from({ length }, (_, i) => cells[i] ?? "") })) };
}

/** Under the right separator, the header has several fields and the rows have as many. */
function regularity(all: readonly TableRow[]): number {
  const [header, ...rows] = withoutTitle(all);
  const width = header?.cells.length ?? 0;
  const fitting = rows.filter(({ cells }) => cells.length === width).length;
  return width > 1 ? (header ? 1 / header.line : 0) + (fitting + 1) / (rows.length + 1) : 0;
}

/** A title is a row with one value, above a table in which most rows have several fields. `,name` is a header. */
function withoutTitle(all: readonly TableRow[]): TableRow[] {
  const rows = all.filter((row) => !isBlank(row));
  const [top, ...below] = rows;
  // R's write.table leaves the row numbers out of the header.
  const isNumbered = ({ cells }: TableRow, i: number): boolean =>
    cells.length - 1 === top?.cells.length && cells[0] === String(i + 1);
  if (top && below.length && below.every(isNumbered)) return [{ ...top, cells: ["", ...top.cells] }, ...below];
  const isHeader = ({ cells }: TableRow): boolean =>
    cells.filter((cell) => cell.trim()).length > 1 || (cells.length === 2 && !cells[0]?.trim());
  const first = rows.findIndex(isHeader);
  const body = rows.slice(Math.max(first, 0));
  const isRegular = body.every(({ cells }) => cells.length > 1) && body.length > first;
  return isRegular ? body : rows;
}
