import { mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { hashOf } from "../../support/hash.ts";
import type { Relation } from "../dialect.ts";
import type { Duckdb } from "../duckdb/driver.ts";
import type { Trimmings } from "../engine.ts";
import { copyTable } from "./copy-table.ts";
import { readySql } from "./indexes.ts";
import type { Pool } from "./pool.ts";

interface Work {
  readonly work: Relation;
  readonly trimmings?: Trimmings;
}

interface Embedded {
  readonly duckdb: Duckdb;
  readonly folder: string;
}

/** Takes rows from an embedded DuckDB to Postgres, through CSV files in a temporary folder and `COPY`. */
export class Loader {
  private readonly pool: Pool;
  private readonly memoryLimit: string | undefined;
  private readonly folderPrefix: string;
  private opening: Promise<Embedded> | undefined;
  private tables = 0;

  /** `warehouseId` names what the caller has locked, so that temporary folders of that name are leftovers. */
  constructor(pool: Pool, warehouseId: string, memoryLimit?: string) {
    this.pool = pool;
    this.memoryLimit = memoryLimit;
    this.folderPrefix = `headway-copy-${hashOf(warehouseId)}-`;
  }

  async receive<T>(works: readonly Work[], fill: (duckdb: Duckdb, tables: string[]) => Promise<T>): Promise<T> {
    this.opening ??= this.open();
    const { duckdb, folder } = await this.opening;
    const loads = works.map((work) => ({ ...work, table: `received_${this.tables++}` }));
    const result = await fill(
      duckdb,
      loads.map(({ table }) => table),
    );
    for (const { work, trimmings, table } of loads) {
      await this.pool.use(async (session) => {
        await copyTable(session, { duckdb, table, filePrefix: path.join(folder, table) }, work);
        await session.run(...readySql(work, trimmings));
      });
      await duckdb.run(`drop table ${table}`);
    }
    return result;
  }

  async interrupt(): Promise<void> {
    (await this.opened())?.duckdb.interrupt();
  }

  async close(): Promise<void> {
    (await this.opened())?.duckdb.close();
    await this.removeFolders();
  }

  private async open(): Promise<Embedded> {
    const { Duckdb } = await import("../duckdb/driver.ts");
    await this.removeFolders();
    const folder = await mkdtemp(path.join(tmpdir(), this.folderPrefix));
    const duckdb = await Duckdb.open({ memoryLimit: this.memoryLimit, spillFolder: path.join(folder, "spill") });
    return { duckdb, folder };
  }

  private async opened(): Promise<Embedded | undefined> {
    return this.opening?.catch(() => undefined);
  }

  private async removeFolders(): Promise<void> {
    const names = await readdir(tmpdir()).catch(() => []);
    for (const name of names.filter((name) => name.startsWith(this.folderPrefix))) {
      // Another user's leftovers are not ours to remove.
      await rm(path.join(tmpdir(), name), { recursive: true }).catch(() => undefined);
    }
  }
}
