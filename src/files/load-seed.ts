import type { Duckdb } from "../embedded/duckdb.ts";
import { isNumeric, portableType } from "../support/column-type.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import type { Problem } from "../support/errors.ts";
import { BadInput, inFile, quoted } from "./bad-input.ts";
import { normalName } from "./records/path-node.ts";
import { RowBuffer } from "./rows/row-buffer.ts";
import { TableWriter } from "./rows/table-writer.ts";
import { readSeedTable, type SeedTable } from "./seed-table.ts";
import { Scratch } from "./unpack/scratch.ts";
import { inferType, lookalikeIn } from "./values/infer-type.ts";
import { isInteger, markShownBy, type NumberStyle } from "./values/read-number.ts";
import { valueReader } from "./values/value-reader.ts";

export interface SeedOptions {
  /** The path on disk, and the name in messages. */
  readonly file: string;
  readonly shown: string;
  /** The declared type of each column that has one. */
  readonly types: Readonly<Record<string, string>>;
  readonly encoding?: string;
  readonly duckdb: Duckdb;
  /** The quoted name of the table to create. */
  readonly table: string;
}

export interface LoadedSeed {
  readonly rows: number;
  readonly warnings: readonly Problem[];
}

interface SeedColumn {
  readonly name: string;
  readonly type: string;
  /** Its place in a row. */
  readonly field: number;
}

export async function loadSeed({ file, shown, types, encoding, duckdb, table }: SeedOptions): Promise<LoadedSeed> {
  const scratch = new Scratch();
  try {
    const seed = await readSeedTable(file, encoding);
    const columns = columnsOf(seed, types);
    const writer = new TableWriter(duckdb, table, columns, scratch);
    await writer.add(toRows(seed, columns).take());
    await writer.flush();
    const undeclared = columns.filter(({ name, type }) => type === "text" && !Object.hasOwn(types, name));
    return { rows: writer.count, warnings: undeclared.flatMap((column) => keptAsText(seed, column, shown)) };
  } catch (error) {
    throw inFile(shown, error);
  } finally {
    scratch.remove();
  }
}

/** A declared column keeps its declared name. Others are named in lower case, with `_` for spaces, as SQL likes it. */
function columnsOf({ header, rows, semicolons }: SeedTable, types: SeedOptions["types"]): SeedColumn[] {
  const { line } = header;
  const declared = new Map(Object.entries(types).map(([name, type]) => [normalName(name), { name, type }]));
  const columns = header.cells.flatMap((title, field): SeedColumn[] => {
    const values = valuesOf(rows, field);
    if (!title && values.length) throw new BadInput(`column ${field + 1} has values but no name`, { line });
    if (!title) return [];
    const { name, type } = declared.get(normalName(title)) ?? {
      name: title.normalize("NFC").toLowerCase().replace(/\s+/g, "_"),
      type: inferType(values, semicolons),
    };
    const portable = portableType(type);
    if (!portable) throw new BadInput(`column "${name}" cannot be read as "${type}", which is no portable type`);
    return [{ name, type: portable, field }];
  });
  const names = columns.map(({ name }) => name);
  const twice = names.find((name, i) => names.indexOf(name) !== i);
  if (twice) throw new BadInput(`the header names "${twice}" twice`, { line });
  const absent = Object.keys(types).find((name) => !names.includes(name));
  if (absent) throw new BadInput(`the file lacks the column "${absent}"`, { line, hint: didYouMean(absent, names) });
  return columns;
}

/** As text, 1,234 sorts before 56 and 31.01.2025 after 01.02.2025, and nothing else would say so. */
function keptAsText({ rows }: SeedTable, { name, field }: SeedColumn, file: string): Problem[] {
  const found = lookalikeIn(valuesOf(rows, field));
  if (!found) return [];
  const place = { file, line: rows.find(({ cells }) => cells[field] === found.value)?.line };
  const message = `column "${name}" is kept as text, though ${quoted(found.value)} and its other values look like ${found.kind}s`;
  return [{ place, message, hint: "Give it a data_type under seeds: in YAML; text, if it is meant so." }];
}

function valuesOf(rows: SeedTable["rows"], field: number): string[] {
  return rows.map(({ cells }) => cells[field] ?? "").filter(Boolean);
}

function toRows({ rows, semicolons }: SeedTable, columns: readonly SeedColumn[]): RowBuffer {
  const style: NumberStyle = { semicolons };
  for (const { field, type } of columns.filter(({ type }) => isNumeric(type)))
    for (const { cells } of rows) style.mark ??= markShownBy(cells[field] ?? "", isInteger(type), style);
  const readers = columns.map((column) => ({ ...column, read: valueReader({ type: column.type, dateFormats: [] }) }));
  const buffer = new RowBuffer();
  for (const { cells, line } of rows) {
    for (const { name, field, read } of readers) {
      const text = cells[field];
      try {
        buffer.add(text ? read(text, style) : null);
      } catch (error) {
        if (!(error instanceof BadInput)) throw error;
        const hint = error.at.hint && "Write numbers as 1234.50 and dates as 2025-01-31.";
        throw new BadInput(`column "${name}": ${quoted(text ?? "")} ${error.message}`, {
          line,
          column: field + 1,
          hint,
        });
      }
    }
    buffer.endRow();
  }
  return buffer;
}
