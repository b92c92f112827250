import { HeadwayError, messageOf } from "../../support/errors.ts";
import { inParallel } from "../../support/in-parallel.ts";
import { quoteRelation, relationName } from "../dialect.ts";
import { type Change, type Engine, STATE_TABLE, type StateEntry } from "../engine.ts";
import { define } from "./define.ts";
import { sparkDialect } from "./dialect.ts";
import { applyJournal, JOURNAL_VIEW, SWITCHES } from "./journal.ts";
import type { Lock } from "./lock.ts";
import type { SparkPool } from "./pool.ts";
import { DEFINITIONS, definitionOf, type StateByScope, withEntries } from "./state.ts";
import { createSql, newStorage, ownRelation, type Storage, wholeSql } from "./storage.ts";
import type { WorkArea } from "./work-area.ts";

export interface SparkPublisher {
  readonly pool: SparkPool;
  readonly threads: number;
  readonly work: WorkArea;
  readonly lock: Lock;
  readonly receive: Engine["receive"];
}

/** Writes all rows first, out of sight, then switches the names one after another. Gives the new state. */
export async function publishToSpark(
  publisher: SparkPublisher,
  before: StateByScope,
  changes: readonly Change[],
  entries: readonly StateEntry[],
): Promise<StateByScope> {
  const { pool, threads, work, lock } = publisher;
  await lock.confirm();
  const definitions = await inParallel(changes, threads, (change) =>
    define(pool, work, change, definitionOf(before, relationName(change.relation))),
  );

  const stateStorage = newStorage(pool, STATE_TABLE.name);
  definitions.push({ select: wholeSql(stateStorage), storage: stateStorage });
  const relations = changes.map(({ relation }) => relation);
  const after = withEntries(before, [
    ...entries,
    ...[...relations, { ...STATE_TABLE, schema: pool.home }].map((relation, i) => ({
      scope: DEFINITIONS,
      key: relationName(relation),
      value: definitions[i] ? JSON.stringify(definitions[i]) : null,
    })),
    { ...SWITCHES, value: JSON.stringify(relations) },
  ]);
  await storeState(publisher, after, stateStorage);
  for (const schema of new Set(changes.filter(({ kind }) => kind !== "drop").map(({ relation }) => relation.schema))) {
    await pool.run(`create schema if not exists ${sparkDialect.identifier(schema)}`);
  }

  await lock.confirm();
  for (const definition of definitions) if (definition?.storage) work.keep(definition.storage);
  const refusal = await pool
    .uninterrupted(async () => {
      await pool.run(`create view ${ownRelation(JOURNAL_VIEW, pool.home)} as ${wholeSql(stateStorage)}`);
      return applyJournal(pool, before, after);
    })
    .catch((error) => {
      const hint = "Some tables may show new rows and others old ones. The next run repairs that.";
      throw new HeadwayError({ message: `publishing was interrupted: ${messageOf(error)}`, hint }, { cause: error });
    });
  if (refusal) throw refusal;
  return after;
}

async function storeState(
  { pool, receive, work: area }: SparkPublisher,
  state: StateByScope,
  storage: Storage,
): Promise<void> {
  const work = area.relation(STATE_TABLE);
  await receive([{ work }], (duckdb) =>
    duckdb.withConnection(async (connection) => {
      await connection.run(`create table ${work.name} (scope text, key text, value text)`);
      const appender = await connection.createAppender(work.name);
      for (const [scope, values] of state) {
        for (const entry of values) {
          for (const text of [scope, ...entry]) appender.appendVarchar(text);
          appender.endRow();
        }
      }
      appender.closeSync();
    }),
  );
  await pool.run(createSql(storage, `select * from ${quoteRelation(sparkDialect, work)}`));
}
