import { type Duckdb, queryOn } from "../../embedded/duckdb.ts";
import { quoteRelation } from "../../engines/dialect.ts";
import { duckdbDialect } from "../../engines/duckdb/dialect.ts";
import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import type { Shipment } from "./plan-shipments.ts";

const SOURCE = "_source";

/** Reads the marts of a DuckDB file, in the embedded DuckDB that the receiving engine lends. */
export interface MartSource {
  readonly file: string;
  /** The quoted name of the mart there. */
  nameIn(duckdb: Duckdb, shipment: Shipment): Promise<string>;
  /** Creates `table` with the mart's rows, and gives their number. */
  copy(duckdb: Duckdb, shipment: Shipment, table: string): Promise<number>;
}

export function martSource(file: string): MartSource {
  const attached = new WeakMap<Duckdb, Promise<void>>();
  const nameIn: MartSource["nameIn"] = async (duckdb, { mart }) => {
    if (!attached.has(duckdb)) {
      attached.set(duckdb, duckdb.run(`attach ${singleQuoted(file)} as ${SOURCE} (type duckdb, read_only)`));
    }
    await attached.get(duckdb);
    return `${SOURCE}.${quoteRelation(duckdbDialect, mart.relation)}`;
  };
  const copy: MartSource["copy"] = async (duckdb, shipment, table) => {
    const rows = await nameIn(duckdb, shipment);
    return duckdb.withConnection(async (connection) => {
      const value = async (sql: string): Promise<string> => String((await queryOn(connection, sql)).rows[0]?.[0]);
      if (shipment.builtAs !== "view") return Number(await value(`create table ${table} as from ${rows}`));

      // A view names its parents without a catalog, and the destination may have older tables of those names.
      const home = doubleQuoted(await value("select current_database()"));
      try {
        return Number(await value(`use ${SOURCE}; create table ${home}.${table} as from ${rows}`));
      } finally {
        await value(`use ${home}`);
      }
    });
  };
  return { file, nameIn, copy };
}
