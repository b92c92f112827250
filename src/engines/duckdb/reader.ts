import { StatementType } from "@duckdb/node-api";
import { toColumn } from "../../embedded/cells.ts";
import { type Duckdb, rethrow } from "../../embedded/duckdb.ts";
import { pureFunctions } from "../../embedded/pure-functions.ts";
import type { DuckdbTarget } from "../../project/target.ts";
import { SqlError } from "../../support/errors.ts";
import { type Reader, STATE_TABLE } from "../engine.ts";
import { inEnvironment } from "../environment.ts";
import { type Attached, attach, CATALOG } from "./attach.ts";
import { isWork, listDuckdbRelations } from "./catalog.ts";
import { duckdbDialect } from "./dialect.ts";
import { readScope, readShortScopes, type ShortScopes } from "./read-state.ts";

export async function openDuckdbReader(target: DuckdbTarget, signal?: AbortSignal): Promise<Reader> {
  const attached = await attach(target, "read", signal);
  const { duckdb } = attached;
  return {
    ...readerOn(attached, target),
    async query(sql, parameters) {
      await refuseWrites(duckdb, sql);
      return duckdb.query(sql, parameters);
    },
    async *stream(sql, parameters) {
      await refuseWrites(duckdb, sql);
      yield* duckdb.stream(sql, parameters);
    },
  };
}

interface DuckdbReader extends Reader {
  /** Must be called when the state has been written. */
  forgetState(): void;
  /** `relations` has been called, and met no work relation. It spares listing a large catalog again. */
  foundNoWork(): boolean;
}

export function readerOn({ duckdb, close }: Attached, target: DuckdbTarget): DuckdbReader {
  let shortScopes: Promise<ShortScopes> | undefined;
  let foundNoWork = false;
  return {
    foundNoWork: () => foundNoWork,
    forgetState: () => {
      shortScopes = undefined;
    },
    dialect: duckdbDialect,
    label: target.path,
    threads: target.threads,
    batchSize: 50,
    runsInProcess: true,
    embedded: duckdb,
    query: (sql, parameters) => duckdb.query(sql, parameters),
    stream: (sql, parameters) => duckdb.stream(sql, parameters),
    describe: (select) =>
      duckdb.withConnection(async (connection) => {
        const statement = await connection.prepare(select).catch(rethrow);
        const columns = Array.from({ length: statement.columnCount }, (_, i) =>
          toColumn(statement.columnName(i), statement.columnType(i)),
        );
        statement.destroySync();
        return columns;
      }),
    pureFunctions: (names) => pureFunctions(duckdb, names),
    async relations() {
      const all = await listDuckdbRelations(duckdb);
      foundNoWork = !all.some(isWork);
      return all.filter((found) => !isWork(found) && found.schema !== STATE_TABLE.schema);
    },
    async schemas() {
      const { rows } = await duckdb.query(
        `select schema_name from duckdb_schemas() where database_name = '${CATALOG}'`,
      );
      return rows.map(([name]) => name ?? "");
    },
    async readState(scope, environment) {
      if (environment) return readScope(duckdb, scope, inEnvironment(STATE_TABLE, environment));
      shortScopes ??= readShortScopes(duckdb);
      const entries = (await shortScopes).get(scope);
      return entries === null ? readScope(duckdb, scope, STATE_TABLE) : new Map(entries);
    },
    cancel: async () => duckdb.interrupt(),
    close: async () => close(),
  };
}

/** A read-only file still allows `copy … to` and `attach`, which write elsewhere. */
async function refuseWrites(duckdb: Duckdb, sql: string): Promise<void> {
  await duckdb.withConnection(async (connection) => {
    const statements = await connection.extractStatements(sql).catch(rethrow);
    if (statements.count !== 1) throw new SqlError("a query must be one statement that only reads");
    const statement = await statements.prepare(0).catch(rethrow);
    const type = statement.statementType;
    statement.destroySync();
    if (type === StatementType.SELECT || (type === StatementType.EXPLAIN && !/\banaly[sz]e\b/i.test(sql))) return;
    throw new SqlError("a query is read-only, and this statement is not a select");
  });
}
