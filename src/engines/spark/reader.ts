import type { SparkTarget } from "../../project/target.ts";
import type { Column, Rows } from "../../support/rows.ts";
import { relationName } from "../dialect.ts";
import { type Reader, STATE_TABLE, type StoredRelation } from "../engine.ts";
import { homeSchema } from "../environment.ts";
import { asQuery } from "./as-query.ts";
import { toIsoCell, VAGUE_TYPE } from "./cells.ts";
import { sparkLabel } from "./connection.ts";
import { describe } from "./describe.ts";
import { sparkDialect } from "./dialect.ts";
import type { SparkPool } from "./pool.ts";
import type { RowPage } from "./session.ts";
import { DEFINITIONS, definitionOf, type StateByScope } from "./state.ts";
import { WORK_SCHEMA } from "./work-area.ts";

/** `stateWith` gives a state that holds at least the scope asked for. */
export function sparkReader(
  target: SparkTarget,
  pool: SparkPool,
  stateWith: (scope: string, home: string) => Promise<StateByScope>,
): Reader {
  const query = async (sql: string): Promise<Rows> => {
    const statement = asQuery(sql);
    return pool.withSession(async (session) => {
      const { columns, rows } = await session.query(statement);
      const vague = statement.startsWith("(") && columns.some(({ type }) => type === VAGUE_TYPE);
      return toRows(vague ? await describe(session, statement) : columns, rows);
    });
  };

  return {
    dialect: sparkDialect,
    label: sparkLabel(target),
    threads: target.threads,
    batchSize: 1,
    runsInProcess: false,
    query,
    async *stream(sql) {
      const statement = asQuery(sql);
      if (!statement.startsWith("(")) return yield await query(sql);
      const columns = await describe(pool, statement);
      let empty = true;
      for await (const page of pool.stream(statement)) {
        empty = false;
        yield toRows(columns, page);
      }
      if (empty) yield { columns, rows: [] };
    },
    describe: async (select) => describe(pool, asQuery(select)),
    pureFunctions: async (names) => (await import("./pure-functions.ts")).sparkPureFunctions(pool, names),
    async relations() {
      const [tables, ...states] = await Promise.all([
        pool.withSession((session) => session.listTables()),
        ...[...new Set([STATE_TABLE.schema, pool.home])].map((home) => stateWith(DEFINITIONS, home)),
      ]);
      return tables
        .map(([, schema, name, type]) => toStored(schema ?? "", name ?? "", type === "VIEW", states))
        .filter(({ schema }) => schema !== WORK_SCHEMA && schema !== STATE_TABLE.schema);
    },
    schemas: async () => (await pool.run("show schemas")).map(([name]) => name ?? ""),
    readState: async (scope, environment) => new Map((await stateWith(scope, homeSchema(environment))).get(scope)),
    cancel: async () => pool.cancel(),
    close: () => pool.close(),
  };
}

function toRows(columns: readonly Column[], page: RowPage): Rows {
  return { columns, rows: page.map((row) => columns.map((column, i) => toIsoCell(row[i] ?? null, column))) };
}

/** All that Headway publishes is a view to Spark, so a real table is always another party's. */
function toStored(schema: string, name: string, isView: boolean, states: readonly StateByScope[]): StoredRelation {
  const [definition] = isView
    ? states.flatMap((state) => definitionOf(state, relationName({ schema, name })) ?? [])
    : [];
  if (!definition) return { schema, name, kind: isView ? "view" : "table", foreign: true };
  return { schema, name, kind: definition.storage ? "table" : "view" };
}
