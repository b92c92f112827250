import { type Duckdb, queryOn } from "../../embedded/duckdb.ts";
import { quoteRelation } from "../../engines/dialect.ts";
import { duckdbDialect } from "../../engines/duckdb/dialect.ts";
import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import type { Shipment } from "./plan-shipments.ts";

const SOURCE = "_source";

/** Creates `table` with a mart's rows, and gives their number. */
export type CopyMart = (duckdb: Duckdb, shipment: Shipment, table: string) => Promise<number>;

/** Copies marts out of the DuckDB `file`, into the embedded DuckDB that the receiving engine lends. */
export function martCopier(file: string): CopyMart {
  const attached = new WeakMap<Duckdb, Promise<void>>();
  return async (duckdb, { mart, isView }, table) => {
    if (!attached.has(duckdb)) {
      attached.set(duckdb, duckdb.run(`attach ${singleQuoted(file)} as ${SOURCE} (type duckdb, read_only)`));
    }
    await attached.get(duckdb);
    const rows = `${SOURCE}.${quoteRelation(duckdbDialect, mart.relation)}`;
    return duckdb.withConnection(async (connection) => {
      const value = async (sql: string): Promise<string> => String((await queryOn(connection, sql)).rows[0]?.[0]);
      if (!isView) return Number(await value(`create table ${table} as from ${rows}`));

      // A view names its parents without a catalog, and the destination may have older tables of those names.
      const home = doubleQuoted(await value("select current_database()"));
      try {
        return Number(await value(`use ${SOURCE}; create table ${home}.${table} as from ${rows}`));
      } finally {
        await value(`use ${home}`);
      }
    });
  };
}
