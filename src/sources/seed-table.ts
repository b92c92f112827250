import { BadInput } from "./bad-input.ts";
import { bestSeparator } from "./formats/csv-reader.ts";
import { csvSplitter, type TableRow } from "./formats/csv-splitter.ts";
import { Decoder, GARBLED } from "./formats/decode-text.ts";
import { checkWidth, isBlank } from "./formats/table-reader.ts";
import { countLines } from "./formats/text-reader.ts";

/** A seed's header and rows, as trimmed text. */
export interface SeedTable {
  readonly header: TableRow;
  readonly rows: readonly TableRow[];
  readonly semicolons: boolean;
}

/** A seed need not declare its columns, so its separator and header are told from its shape alone. */
export function readSeedTable(bytes: Buffer, encoding?: string): SeedTable {
  const decoder = new Decoder(encoding);
  const decoded = decoder.decode(bytes, true);
  if (decoded.includes(GARBLED)) throw decoder.garbled(1 + countLines(decoded, decoded.indexOf(GARBLED)));
  const [, stated] = /^sep=(.)\n/.exec(decoded) ?? [];
  const text = stated ? decoded.slice("sep=,".length) : decoded;
  const separator = stated ?? bestSeparator(text, regularity);
  const all: TableRow[] = [];
  csvSplitter(separator, (row) => all.push({ ...row, cells: row.cells.map((cell) => cell.trim()) })).write(text, true);
  const [header, ...rows] = withoutTitle(all);
  if (!header) throw new BadInput("the file is empty; a seed needs at least a header");
  for (const row of rows) checkWidth(row, header.cells, "exact");
  return { header, rows, semicolons: separator === ";" };
}

/** Under the right separator, the header has several fields and the rows have as many. */
function regularity(all: readonly TableRow[]): number {
  const [header, ...rows] = withoutTitle(all);
  const width = header?.cells.length ?? 0;
  const fitting = rows.filter(({ cells }) => cells.length === width).length;
  return width > 1 ? (header ? 1 / header.line : 0) + (fitting + 1) / (rows.length + 1) : 0;
}

/** A title is a row with one value, above a table in which most rows have several fields. */
function withoutTitle(all: readonly TableRow[]): TableRow[] {
  const rows = all.filter((row) => !isBlank(row));
  const first = rows.findIndex(({ cells }) => cells.filter((cell) => cell.trim()).length > 1);
  const body = rows.slice(Math.max(first, 0));
  const isRegular = body.every(({ cells }) => cells.length > 1) && body.length > first;
  return isRegular ? body : rows;
}
