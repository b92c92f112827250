import type { Duckdb } from "../embedded/duckdb.ts";
import { isNumeric, portableType } from "../support/column-type.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import type { Problem } from "../support/errors.ts";
import { BadInput, inFile, quoted } from "./bad-input.ts";
import { normalName } from "./records/path-node.ts";
import { RowBuffer } from "./rows/row-buffer.ts";
import { TableWriter } from "./rows/table-writer.ts";
import {
  INDEX_COLUMN,
  readSeedTable,
  type SeedColumn,
  type SeedFormat,
  type SeedTable,
  valuesOf,
} from "./seed-table.ts";
import { seedWarnings } from "./seed-warnings.ts";
import { Scratch } from "./unpack/scratch.ts";
import { inferType } from "./values/infer-type.ts";
import { isInteger, markShownBy, type NumberStyle } from "./values/read-number.ts";
import { valueReader } from "./values/value-reader.ts";

export interface SeedOptions extends SeedFormat {
  /** The path on disk, and the name in messages. */
  readonly file: string;
  readonly shown: string;
  /** The declared type of each column that has one. */
  readonly types: Readonly<Record<string, string>>;
  /** Spellings of null besides a blank. */
  readonly nullValues?: readonly string[];
  readonly duckdb: Duckdb;
  /** The quoted name of the table to create. */
  readonly table: string;
}

export interface LoadedSeed {
  readonly rows: number;
  readonly warnings: readonly Problem[];
}

export async function loadSeed(options: SeedOptions): Promise<LoadedSeed> {
  const { file, shown, types, nullValues = [], duckdb, table } = options;
  const scratch = new Scratch();
  try {
    const seed = await readSeedTable(file, options);
    for (const { cells } of nullValues.length ? seed.rows : [])
      for (const [i, cell] of cells.entries()) if (nullValues.includes(cell)) cells[i] = "";
    const columns = columnsOf(seed, types);
    const writer = new TableWriter(duckdb, table, columns, scratch);
    await writer.add(toRows(seed, columns).take());
    await writer.flush();
    const undeclared = columns.filter(({ name }) => !Object.hasOwn(types, name));
    return { rows: writer.count, warnings: seedWarnings(seed, undeclared, shown) };
  } catch (error) {
    throw inFile(shown, error);
  } finally {
    scratch.remove();
  }
}

/** A declared column keeps its declared name. Others are named in lower case, with `_` for spaces, as SQL likes it. */
function columnsOf({ header, rows, semicolons, hasIndex }: SeedTable, types: SeedOptions["types"]): SeedColumn[] {
  const { line } = header;
  const declared = new Map(Object.entries(types).map(([name, type]) => [normalName(name), { name, type }]));
  const columns = header.cells.flatMap((written, field): SeedColumn[] => {
    const title = hasIndex && field === 0 ? INDEX_COLUMN : written;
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
