import { createReadStream } from "node:fs";
import { rm } from "node:fs/promises";
import { Readable } from "node:stream";
import { from as copyFrom } from "pg-copy-streams";
import type { Duckdb } from "../../embedded/duckdb.ts";
import { singleQuoted } from "../../support/sql-quotes.ts";
import type { Relation } from "../dialect.ts";
import { type CopyColumn, copyColumn } from "./copy-column.ts";
import { explainError, failedTo } from "./explain-error.ts";
import { pgQuoted } from "./names.ts";
import type { PostgresSession } from "./session.ts";

/** Four row groups of the embedded DuckDB. Smaller pieces cost more in all. */
const PIECE_ROWS = 4 * 122_880;

export interface CopySource {
  readonly duckdb: Duckdb;
  /** Quoted. */
  readonly table: string;
  /** Starts the paths of the temporary files. */
  readonly filePrefix: string;
}

/** Creates a Postgres table with the columns and rows of a DuckDB table. */
export async function copyTable(session: PostgresSession, origin: CopySource, work: Relation): Promise<void> {
  const described = await origin.duckdb.query(`describe ${origin.table}`);
  const columns = described.rows.map(([name, type]) => copyColumn({ name: `${name}`, type: `${type}`.toLowerCase() }));
  // `freeze` spares the first reader a rewrite of every page, and needs the table to be as new as its transaction.
  await session.transaction(async () => {
    await session.run(`create table ${pgQuoted(work)} (${columns.map(({ definition }) => definition).join(", ")})`);
    await send(session, work, csvOf(origin, columns)).catch(failedTo(`copy the rows of ${work.name} to Postgres`));
  });
}

/** DuckDB writes CSV only to files. It writes the next piece while this one is sent, so two exist at most. */
async function* csvOf(
  { duckdb, table, filePrefix }: CopySource,
  columns: readonly CopyColumn[],
): AsyncGenerator<Buffer> {
  // Before version 18, Postgres takes a line of a bare \. for the end of the data.
  const options = `format csv, header false${columns.length === 1 ? ", force_quote *" : ""}`;
  const select = `select ${columns.map(({ value }) => value).join(", ")} from ${table}`;
  // A column called rowid hides DuckDB's own, and the table then goes in one piece.
  const isDivisible = !columns.some(({ definition }) => /^"rowid" /i.test(definition));
  const lastRow = isDivisible ? (await duckdb.query(`select max(rowid) from ${table}`)).rows[0]?.[0] : 0;
  const pieces = Math.floor(Number(lastRow ?? 0) / PIECE_ROWS) + 1;
  const fileOf = (piece: number): string => `${filePrefix}-${piece % 2}.csv`;
  const write = (piece: number): Promise<void> => {
    const range = pieces > 1 ? `where rowid >= ${piece * PIECE_ROWS} and rowid < ${(piece + 1) * PIECE_ROWS}` : "";
    const writing = duckdb.run(`copy (${select} ${range}) to ${singleQuoted(fileOf(piece))} (${options})`);
    // A failure is reported later, when this promise is awaited.
    writing.catch(() => undefined);
    return writing;
  };

  let next = write(0);
  try {
    for (let piece = 0; piece < pieces; piece++) {
      await next;
      if (piece + 1 < pieces) next = write(piece + 1);
      yield* createReadStream(fileOf(piece), { highWaterMark: 1 << 20 });
    }
  } finally {
    await next.catch(() => undefined);
    await Promise.all([0, 1].map((piece) => rm(fileOf(piece), { force: true })));
  }
}

async function send(session: PostgresSession, table: Relation, csv: AsyncGenerator<Buffer>): Promise<void> {
  session.check();
  const bytes = Readable.from(csv, { objectMode: false });
  const copy = session.client.query(copyFrom(`copy ${pgQuoted(table)} from stdin (format csv, freeze)`));
  try {
    // Not `pipeline`: after the server's error it destroys the stream, which then writes to a connection it has let go.
    await new Promise((resolve, reject) => {
      bytes.on("error", (error) => {
        reject(error);
        copy.destroy(new Error("the rows could not be read"));
      });
      copy.on("finish", resolve).on("error", (error) => reject(explainError(error, "", session.label)));
      bytes.pipe(copy);
    });
  } finally {
    copy.cork();
    bytes.removeAllListeners("error").on("error", () => undefined);
    bytes.destroy();
    await csv.return(undefined);
  }
}
