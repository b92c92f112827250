import type { PostgresTarget } from "../../project/target.ts";
import { SqlError } from "../../support/errors.ts";
import type { Rows } from "../../support/rows.ts";
import type { Reader } from "../engine.ts";
import { columnNamer, toRows } from "./cells.ts";
import { postgresDialect } from "./dialect.ts";
import type { PostgresPool } from "./pool.ts";
import { postgresPureFunctions } from "./pure-functions.ts";
import { listPostgresRelations } from "./registry.ts";
import type { PostgresSession } from "./session.ts";
import { readStateScope } from "./state.ts";
import { fieldsOf, streamRows } from "./stream-rows.ts";

const FIRST_WORD = /^(?:[\s(]|--[^\n]*\n|\/\*.*?\*\/)*(\w*)/s;
/** A read-only transaction stops the others, but these can write files on the server, or outlast the transaction. */
const UNSAFE_WORDS = new Set(["copy", "do", "call", "prepare", "deallocate", "load"]);

/** The reading half of the engine. Each statement runs alone, in a read-only transaction that is rolled back. */
export function makeReader(pool: PostgresPool, label: string, target: PostgresTarget): Reader {
  const nameColumns = columnNamer();

  const reading = <T>(read: (session: PostgresSession) => Promise<T>): Promise<T> =>
    pool.use(async (session) => {
      try {
        await session.beginReading();
        return await read(session);
      } finally {
        await session.rollBack();
      }
    });

  async function* stream(sql: string, parameters: readonly string[] = []): AsyncIterable<Rows> {
    const word = FIRST_WORD.exec(sql)?.[1]?.toLowerCase() ?? "";
    if (UNSAFE_WORDS.has(word)) throw new SqlError(`cannot execute ${word.toUpperCase()} in a read-only transaction`);
    const session = await pool.borrow();
    try {
      await session.beginReading();
      // Once rows flow, only a second connection could ask for the names of their types, and a pooler may have none.
      const columns = await nameColumns(session, await fieldsOf(session, sql));
      for await (const rows of streamRows(session, sql, parameters)) yield toRows(columns, rows);
    } finally {
      await session.rollBack();
      pool.giveBack(session);
    }
  }

  async function query(sql: string, parameters?: readonly string[]): Promise<Rows> {
    const pieces: Rows[] = [];
    for await (const piece of stream(sql, parameters)) pieces.push(piece);
    return { columns: pieces[0]?.columns ?? [], rows: pieces.flatMap(({ rows }) => rows) };
  }

  return {
    dialect: postgresDialect,
    label,
    threads: target.threads,
    batchSize: 1,
    runsInProcess: false,
    query,
    stream,
    describe: async (select) => (await query(`select * from (${select}\n) as described limit 0`)).columns,
    pureFunctions: (names) => reading((session) => postgresPureFunctions(session, names)),
    relations: () => reading(listPostgresRelations),
    schemas: async () => (await query("select nspname from pg_namespace")).rows.map(([name]) => name ?? ""),
    readState: (scope, environment) => reading((session) => readStateScope(session, scope, environment)),
    cancel: () => pool.cancel(),
    close: () => pool.close(),
  };
}
