import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import path from "node:path";
import { type DuckDBConnection, DuckDBInstance, type DuckDBResult, type DuckDBValue } from "@duckdb/node-api";
import { messageOf, SqlError } from "../support/errors.ts";
import { memoryBudget } from "../support/memory-budget.ts";
import type { Rows } from "../support/rows.ts";
import { toCell, toColumn } from "./cells.ts";

export interface DuckdbOptions {
  /** For the whole process. DuckDB gets its share. */
  readonly memoryLimit?: string;
  /** Where data spills that does not fit in memory. */
  readonly spillFolder?: string;
}

/** An embedded DuckDB, in memory until something is attached. Each call borrows a connection, so calls may overlap. */
export class Duckdb {
  private readonly instance: DuckDBInstance;
  private readonly idle: DuckDBConnection[] = [];
  private readonly busy = new Set<DuckDBConnection>();
  private readonly session = ["set TimeZone = 'UTC'"];

  private constructor(instance: DuckDBInstance) {
    this.instance = instance;
  }

  static async open({ memoryLimit, spillFolder }: DuckdbOptions = {}): Promise<Duckdb> {
    const { buffers, duckdbThreads } = memoryBudget(memoryLimit);
    const flushAt = `${Math.ceil(buffers / 32)}B`;
    const instance = await DuckDBInstance.create(":memory:", {
      autoinstall_known_extensions: "false",
      temp_directory: spillFolder ?? path.join(tmpdir(), `headway-spill-${randomUUID()}`),
      memory_limit: `${buffers}B`,
      threads: String(duckdbThreads),
      // By default its allocator keeps hundreds of megabytes that were freed, whatever the limit.
      allocator_flush_threshold: flushAt,
      allocator_bulk_deallocation_flush_threshold: flushAt,
    });
    return new Duckdb(instance);
  }

  /** Runs a statement on every connection, present and future. Call it while none is busy. */
  async configure(statement: string): Promise<void> {
    this.session.push(statement);
    for (const connection of this.idle) await connection.run(statement);
  }

  /** Runs one or more statements for their effect. */
  async run(sql: string): Promise<void> {
    await this.withConnection((connection) => connection.run(sql).catch(rethrow));
  }

  async query(sql: string, parameters: readonly string[] = []): Promise<Rows> {
    return this.withConnection((connection) => queryOn(connection, sql, parameters));
  }

  async *stream(sql: string, parameters: readonly string[] = []): AsyncIterable<Rows> {
    const connection = await this.borrow();
    try {
      // Not a streaming result: that kind ends early, without an error, if a later row fails.
      const result = await connection.run(sql, bound(parameters)).catch(rethrow);
      if (result.rowCount === 0) yield toRows(result, []);
      for await (const chunk of result) yield toRows(result, chunk.getRows());
    } finally {
      this.giveBack(connection);
    }
  }

  /** Lends one connection, for a transaction, temporary tables or an appender. */
  async withConnection<T>(use: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    const connection = await this.borrow();
    try {
      return await use(connection);
    } finally {
      this.giveBack(connection);
    }
  }

  /** Commits what `use` does, or rolls it back if it throws. */
  async transaction<T>(use: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    return this.withConnection(async (connection) => {
      await connection.run("begin");
      try {
        const result = await use(connection);
        await connection.run("commit").catch(rethrow);
        return result;
      } catch (error) {
        // A failed commit has rolled back already.
        await connection.run("rollback").catch(() => undefined);
        throw error;
      }
    });
  }

  interrupt(): void {
    for (const connection of this.busy) connection.interrupt();
  }

  close(): void {
    for (const connection of [...this.idle, ...this.busy]) connection.closeSync();
    this.instance.closeSync();
  }

  private async borrow(): Promise<DuckDBConnection> {
    let connection = this.idle.pop();
    if (!connection) {
      connection = await this.instance.connect();
      await connection.run(this.session.join(";"));
    }
    this.busy.add(connection);
    return connection;
  }

  private giveBack(connection: DuckDBConnection): void {
    this.busy.delete(connection);
    this.idle.push(connection);
  }
}

export async function queryOn(
  connection: DuckDBConnection,
  sql: string,
  parameters: readonly string[] = [],
): Promise<Rows> {
  const result = await connection.run(sql, bound(parameters)).catch(rethrow);
  return toRows(result, await result.getRows());
}

/** Rethrows DuckDB's error as a SqlError, with the line in place of DuckDB's excerpt of the statement. */
export function rethrow(error: unknown): never {
  const [message = "", line] = messageOf(error).split(/\s*\nLINE (\d+):/);
  // DuckDB's own advice on memory names settings that a user of Headway cannot reach.
  const cause = message
    .replace(/^Failed to extract statements: /, "")
    .replace(
      /^(Out of Memory Error.*)[\s\S]*/,
      "$1\n  Raise memory_limit in profiles.yml, or set HEADWAY_MEMORY_LIMIT.",
    );
  throw new SqlError(cause, line ? Number(line) : undefined, { cause: error });
}

function bound(parameters: readonly string[]): string[] | undefined {
  return parameters.length ? [...parameters] : undefined;
}

function toRows(result: DuckDBResult, values: readonly DuckDBValue[][]): Rows {
  const types = result.columnTypes();
  return {
    columns: types.map((type, i) => toColumn(result.columnName(i), type)),
    rows: values.map((row) => types.map((type, i) => toCell(row[i] ?? null, type))),
  };
}
