import { appendFileSync, rmSync } from "node:fs";
import type { Duckdb } from "../../embedded/duckdb.ts";
import { HeadwayError, messageOf } from "../../support/errors.ts";
import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import { MB } from "../limits.ts";
import type { Scratch } from "../unpack/scratch.ts";
import type { PackedRows } from "./row-buffer.ts";

/** Bounds the temporary file. It is large because several inserts take more time and memory than one. */
const FLUSH_AT = 2048 * MB;

interface Column {
  readonly name: string;
  readonly type: string;
}

/** Creates a DuckDB table and fills it, through a temporary file. */
export class TableWriter {
  count = 0;
  private exists = false;
  private spool?: { path: string; count: number; size: number; longest: number; hasLineBreaks: boolean };
  private readonly duckdb: Duckdb;
  private readonly table: string;
  private readonly columns: readonly Column[];
  private readonly scratch: Scratch;

  constructor(duckdb: Duckdb, table: string, columns: readonly Column[], scratch: Scratch) {
    this.duckdb = duckdb;
    this.table = table;
    this.columns = columns;
    this.scratch = scratch;
  }

  async add(rows: PackedRows): Promise<void> {
    if (!rows.count) return;
    this.spool ??= { path: this.scratch.newFile(), count: 0, size: 0, longest: 0, hasLineBreaks: false };
    try {
      appendFileSync(this.spool.path, rows.bytes);
    } catch (error) {
      const hint = "Set TMPDIR to a folder with more room.";
      throw new HeadwayError({ message: `cannot write a temporary file: ${messageOf(error)}`, hint });
    }
    this.count += rows.count;
    this.spool.count += rows.count;
    this.spool.size += rows.bytes.length;
    this.spool.longest = Math.max(this.spool.longest, rows.longest);
    this.spool.hasLineBreaks ||= rows.hasLineBreaks;
    if (this.spool.size >= FLUSH_AT) await this.flush();
  }

  async flush(): Promise<void> {
    const { spool, table, columns } = this;
    this.spool = undefined;
    if (spool) {
      const types = columns.map(({ name, type }) => `${singleQuoted(name)}: ${singleQuoted(type)}`);
      // With a buffer that it cannot divide evenly, such as 20,001 bytes, DuckDB's parallel reader refuses valid rows.
      const longest = powerOfTwo(Math.max(spool.longest + 2, 4096));
      const buffer = Math.max(4 * longest, Math.min(powerOfTwo(spool.size + 1), 8 * MB));
      // DuckDB's threads must guess where rows start, which line breaks inside a value can defeat.
      const select = `select * from read_csv(${singleQuoted(spool.path)}, columns = {${types}}, auto_detect = false,
        header = false, delim = ',', quote = '"', escape = '"', new_line = '\\n', hive_partitioning = false,
        max_line_size = ${longest}, buffer_size = ${buffer},
        parallel = ${!spool.hasLineBreaks})`;
      const { rows } = await this.duckdb.query(
        `${this.exists ? `insert into ${table}` : `create table ${table} as`} ${select}`,
      );
      if (Number(rows[0]?.[0]) !== spool.count)
        throw new HeadwayError(`DuckDB took ${rows[0]?.[0]} of ${spool.count} rows`);
      rmSync(spool.path);
    } else if (!this.exists) {
      await this.duckdb.run(
        `create table ${table} (${columns.map(({ name, type }) => `${doubleQuoted(name)} ${type}`)})`,
      );
    }
    this.exists = true;
  }
}

function powerOfTwo(atLeast: number): number {
  return 2 ** Math.ceil(Math.log2(atLeast));
}
