import { rm } from "node:fs/promises";
import path from "node:path";
import type { Duckdb } from "../../embedded/duckdb.ts";
import { temporaryFolder } from "../../support/temporary-folder.ts";
import type { Relation } from "../dialect.ts";
import type { Metadata } from "../engine.ts";
import { copyTable } from "./copy-table.ts";
import { readySql } from "./indexes.ts";
import type { PostgresPool } from "./pool.ts";

interface Work {
  readonly work: Relation;
  readonly metadata?: Metadata;
}

interface Embedded {
  readonly duckdb: Duckdb;
  readonly folder: string;
}

/** Takes rows from an embedded DuckDB to Postgres, through CSV files in a temporary folder and `COPY`. */
export class Loader {
  private readonly pool: PostgresPool;
  private readonly memoryLimit: string | undefined;
  private opening: Promise<Embedded> | undefined;
  private tables = 0;

  constructor(pool: PostgresPool, memoryLimit?: string) {
    this.pool = pool;
    this.memoryLimit = memoryLimit;
  }

  async receive<T>(works: readonly Work[], fill: (duckdb: Duckdb, tables: string[]) => Promise<T>): Promise<T> {
    this.opening ??= this.open();
    const { duckdb, folder } = await this.opening;
    const loads = works.map((work) => ({ ...work, table: `received_${this.tables++}` }));
    const result = await fill(
      duckdb,
      loads.map(({ table }) => table),
    );
    for (const { work, metadata, table } of loads) {
      await this.pool.use(async (session) => {
        await copyTable(session, { duckdb, table, filePrefix: path.join(folder, table) }, work);
        await session.run(...readySql(work, metadata));
      });
      await duckdb.run(`drop table ${table}`);
    }
    return result;
  }

  async interrupt(): Promise<void> {
    (await this.opened())?.duckdb.interrupt();
  }

  async close(): Promise<void> {
    const embedded = await this.opened();
    if (!embedded) return;
    embedded.duckdb.close();
    await rm(embedded.folder, { recursive: true, force: true });
  }

  private async open(): Promise<Embedded> {
    const { Duckdb } = await import("../../embedded/duckdb.ts");
    const folder = temporaryFolder("copy");
    const duckdb = await Duckdb.open({ memoryLimit: this.memoryLimit, spillFolder: path.join(folder, "spill") });
    return { duckdb, folder };
  }

  private async opened(): Promise<Embedded | undefined> {
    return this.opening?.catch(() => undefined);
  }
}
