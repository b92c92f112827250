import { createReadStream } from "node:fs";
import { mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { from as copyFrom } from "pg-copy-streams";
import { hashOf } from "../../support/hash.ts";
import { type Relation, singleQuoted } from "../dialect.ts";
import type { Duckdb } from "../duckdb/driver.ts";
import type { Trimmings } from "../engine.ts";
import { copyColumn } from "./copy-column.ts";
import { explainError, failedTo } from "./explain-error.ts";
import { readySql } from "./indexes.ts";
import { quoted } from "./names.ts";
import type { Pool } from "./pool.ts";
import type { Session } from "./session.ts";

interface Work {
  readonly work: Relation;
  readonly trimmings?: Trimmings;
}

interface Bench {
  readonly duckdb: Duckdb;
  readonly folder: string;
}

/** Takes rows from an embedded DuckDB to Postgres, through CSV files in a temporary folder and `COPY`. */
export class Loader {
  private readonly pool: Pool;
  private readonly memoryLimit: string | undefined;
  private readonly folderPrefix: string;
  private opening: Promise<Bench> | undefined;
  private tables = 0;

  /** `warehouseId` names what the caller has locked, so that temporary folders of that name are leftovers. */
  constructor(pool: Pool, warehouseId: string, memoryLimit?: string) {
    this.pool = pool;
    this.memoryLimit = memoryLimit;
    this.folderPrefix = `headway-copy-${hashOf(warehouseId)}-`;
  }

  async receive<T>(works: readonly Work[], fill: (duckdb: Duckdb, tables: string[]) => Promise<T>): Promise<T> {
    this.opening ??= this.open();
    const bench = await this.opening;
    const loads = works.map((work) => ({ ...work, table: `received_${this.tables++}` }));
    const result = await fill(
      bench.duckdb,
      loads.map(({ table }) => `memory.main.${table}`),
    );
    for (const load of loads) await this.pool.use((session) => copyTable(session, bench, load));
    return result;
  }

  async interrupt(): Promise<void> {
    (await this.opened())?.duckdb.interrupt();
  }

  async close(): Promise<void> {
    (await this.opened())?.duckdb.close();
    await this.removeFolders();
  }

  private async open(): Promise<Bench> {
    const { Duckdb } = await import("../duckdb/driver.ts");
    await this.removeFolders();
    const folder = await mkdtemp(path.join(tmpdir(), this.folderPrefix));
    const duckdb = await Duckdb.open({ memoryLimit: this.memoryLimit, spillFolder: path.join(folder, "spill") });
    return { duckdb, folder };
  }

  private async opened(): Promise<Bench | undefined> {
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

async function copyTable(session: Session, { duckdb, folder }: Bench, load: Work & { table: string }): Promise<void> {
  const { work, trimmings, table } = load;
  const source = `memory.main.${table}`;
  const file = path.join(folder, `${table}.csv`);
  const described = await duckdb.query(`describe ${source}`);
  const columns = described.rows.map(([name, type]) => copyColumn({ name: `${name}`, type: `${type}`.toLowerCase() }));
  // Before version 18, Postgres takes a line of a bare \. for the end of the data.
  const quoting = columns.length === 1 ? ", force_quote *" : "";
  try {
    await duckdb.run(
      `copy (select ${columns.map(({ value }) => value).join(", ")} from ${source})
      to ${singleQuoted(file)} (format csv, header false${quoting})`,
    );
    await duckdb.run(`drop table ${source}`);
    await session.transaction(async () => {
      await session.run(`create table ${quoted(work)} (${columns.map(({ definition }) => definition).join(", ")})`);
      await copyFile(session, work, file).catch(failedTo(`copy the rows of ${work.name} to Postgres`));
      await session.run(...readySql(work, trimmings));
    });
  } finally {
    await rm(file, { force: true });
  }
}

async function copyFile(session: Session, table: Relation, file: string): Promise<void> {
  session.check();
  const rows = createReadStream(file, { highWaterMark: 1 << 20 });
  const copy = session.client.query(copyFrom(`copy ${quoted(table)} from stdin (format csv, freeze)`));
  try {
    // Not `pipeline`: it destroys the copy stream, which then writes to a connection that it has let go of.
    await new Promise((resolve, reject) => {
      rows.on("error", (error) => copy.destroy(error));
      rows.pipe(copy).on("finish", resolve).on("error", reject);
    });
  } catch (error) {
    copy.cork();
    throw explainError(error, "", session.label);
  } finally {
    rows.destroy();
  }
}
