import type { DuckDBConnection } from "@duckdb/node-api";
import { appendCells } from "../../embedded/cells.ts";
import { type Duckdb, rethrow } from "../../embedded/duckdb.ts";
import { HeadwayError, messageOf } from "../../support/errors.ts";
import { doubleQuoted, singleQuoted } from "../../support/sql-quotes.ts";
import { type Relation, relationKey, relationName } from "../dialect.ts";
import type { Change, Metadata, StateEntry, StoredRelation } from "../engine.ts";
import { matchesKey } from "../patch-sql.ts";
import { listDuckdbRelations, listViews, signSql } from "./catalog.ts";
import { duckdbDialect, duckdbQuoted } from "./dialect.ts";

export async function publishToDuckdb(
  duckdb: Duckdb,
  changes: readonly Change[],
  state: readonly StateEntry[],
  stateTable: Relation,
): Promise<void> {
  const existing = new Map((await listDuckdbRelations(duckdb)).map((relation) => [relationKey(relation), relation]));
  const bystanders = await viewsOn(duckdb, changes);
  const statements = changes.flatMap((change) => changeSql(change, existing));
  await duckdb.transaction(async (connection) => {
    if (statements.length) await connection.run(statements.join(";\n")).catch(rethrow);
    for (const view of bystanders) {
      const fault = await bindFault(connection, view);
      if (!fault) continue;
      throw new HeadwayError({
        message: `the view ${relationName(view)} would no longer fit: ${fault}`,
        hint: "Change or drop that view, or select it too if it is a model.",
      });
    }
    await writeState(connection, state, stateTable);
  });
}

function changeSql(change: Change, existing: ReadonlyMap<string, StoredRelation>): string[] {
  const { relation } = change;
  const name = duckdbQuoted(relation);
  const old = existing.get(relationKey(relation));
  const drop = old ? [`drop ${old.kind} ${name}`] : [];
  switch (change.kind) {
    case "table": {
      const isSigned = existing.get(relationKey(change.staged))?.foreign === false;
      return [
        ...drop,
        `alter table ${duckdbQuoted(change.staged)} rename to ${doubleQuoted(relation.name)}`,
        ...commentSql("table", relation, change.metadata).slice(isSigned ? 1 : 0),
      ];
    }
    case "view":
      return [...drop, `create view ${name} as (\n${change.sql}\n)`, ...commentSql("view", relation, change.metadata)];
    case "patch": {
      const { removal } = change;
      // A join skips the blocks that cannot match, and `exists` would not.
      const remove =
        removal &&
        `delete from ${name} as _row using ${duckdbQuoted(removal.keys)} as _keys where ${matchesKey(duckdbDialect, removal, "_row")}`;
      return [
        ...(change.hasNewMetadata ? commentSql("table", relation, change.metadata) : []),
        ...(remove ? [remove] : []),
        `insert into ${name} select * from ${duckdbQuoted(change.added)}`,
      ];
    }
    case "drop":
      return drop;
  }
}

/** The first statement is for the relation itself. */
function commentSql(kind: "table" | "view", relation: Relation, metadata: Metadata): string[] {
  return [
    signSql(kind, relation, metadata.description),
    ...Object.entries(metadata.columnDescriptions ?? {}).map(
      ([column, text]) =>
        `comment on column ${duckdbQuoted(relation)}.${doubleQuoted(column)} is ${singleQuoted(text)}`,
    ),
  ];
}

/** The working views, other than those being published, that may read what is replaced. Views bind by name. */
async function viewsOn(duckdb: Duckdb, changes: readonly Change[]): Promise<Relation[]> {
  const changed = new Set(changes.map(({ relation }) => relationKey(relation)));
  const others = (await listViews(duckdb)).filter((view) => !changed.has(relationKey(view)));
  const reached = new Set<Relation>(changes.flatMap(({ kind, relation }) => (kind === "patch" ? [] : [relation])));
  for (const { name } of reached) {
    for (const view of others)
      if (view.sql.toLowerCase().includes(name.toLowerCase().replaceAll('"', '""'))) reached.add(view);
  }
  const working: Relation[] = [];
  for (const view of others.filter((other) => reached.has(other))) {
    if (!(await duckdb.withConnection((connection) => bindFault(connection, view)))) working.push(view);
  }
  return working;
}

async function bindFault(connection: DuckDBConnection, view: Relation): Promise<string | undefined> {
  return connection.run(`describe select * from ${duckdbQuoted(view)}`).then(
    () => undefined,
    (error) => messageOf(error).split("\n")[0],
  );
}

async function writeState(
  connection: DuckDBConnection,
  entries: readonly StateEntry[],
  table: Relation,
): Promise<void> {
  const state = duckdbQuoted(table);
  await connection.run(`
    create schema if not exists ${doubleQuoted(table.schema)};
    create table if not exists ${state} (scope text, key text, value text);
    create or replace temp table _entries (scope text, key text, value text)`);
  const appender = await connection.createAppender("_entries", "main", "temp");
  for (const { scope, key, value } of entries) appendCells(appender, [scope, key, value]);
  appender.closeSync();
  await connection
    .run(`
      delete from ${state} as s using _entries as e where s.scope = e.scope and s.key = e.key;
      insert into ${state} select * from _entries where value is not null;
      drop table _entries`)
    .catch(rethrow);
}
