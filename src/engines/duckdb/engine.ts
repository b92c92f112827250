import { type Duckdb, rethrow } from "../../embedded/duckdb.ts";
import type { DuckdbTarget } from "../../project/target.ts";
import { hashOf } from "../../support/hash.ts";
import { doubleQuoted } from "../../support/sql-quotes.ts";
import type { Engine } from "../engine.ts";
import { STATE_TABLE } from "../engine.ts";
import { homeSchema, inEnvironment } from "../environment.ts";
import { attach, CATALOG, WRITING } from "./attach.ts";
import { isWork, isWorkSchema, listDuckdbRelations, signSql, WORK_PREFIX } from "./catalog.ts";
import { duckdbQuoted } from "./dialect.ts";
import { publishToDuckdb } from "./publish.ts";
import { readerOn } from "./reader.ts";

/** A catalog in memory for the patches of a small run. In the file they would be logged and compressed in vain. */
const SCRATCH = `${WORK_PREFIX}scratch`;
const MOST_BYTES_FOR_SCRATCH = 100e6;

export async function openDuckdbEngine(target: DuckdbTarget, signal?: AbortSignal): Promise<Engine> {
  const attached = await attach(target, "write", signal);
  const { duckdb } = attached;
  const schemaSql = (schema: string): string => `create schema if not exists ${doubleQuoted(schema)}`;
  // Two connections that create one schema at once conflict.
  let aliasing: Promise<unknown> = Promise.resolve();
  let hasScratch = false;
  let hasNamedWork = false;
  const { forgetState, foundNoWork, ...reader } = readerOn(attached, target);
  return {
    ...reader,
    workRelation({ schema, name }, role) {
      hasNamedWork = true;
      return role && hasScratch
        ? { schema: SCRATCH, name: `${role}_${name}_${hashOf(schema)}` }
        : { schema, name: `${WORK_PREFIX}${role ?? "next"}_${name}` };
    },
    async prepare(schemas, { newBytes } = {}) {
      hasScratch = newBytes !== undefined && newBytes < MOST_BYTES_FOR_SCRATCH;
      if (hasScratch) await duckdb.run(`attach if not exists ':memory:' as ${SCRATCH} (${WRITING})`);
      // With its home, an environment can be listed and dropped even if its first run fails.
      await execute(
        duckdb,
        [...schemas, ...(target.environment ? [homeSchema(target.environment)] : [])].map(schemaSql),
      );
    },
    discard: (work) => duckdb.run(`drop table ${duckdbQuoted(work)}`),
    async clearWork() {
      if (hasNamedWork || !foundNoWork()) await clearWork(duckdb);
      if (hasScratch) await duckdb.run(`detach ${SCRATCH}`);
      hasScratch = false;
    },
    // A comment costs as much as a rename, and publishing has only one core.
    stageSql: ({ kind, work, select, metadata }) => [
      `create or replace ${kind} ${duckdbQuoted(work)} as (\n${select}\n)`,
      ...(kind === "table" && metadata ? [signSql(kind, work, metadata.description)] : []),
    ],
    async alias(work, { schema, name }) {
      const alias = { schema: `${WORK_PREFIX}${hashOf(schema).slice(0, 8)}`, name };
      const made = aliasing.then(() =>
        execute(duckdb, [
          schemaSql(alias.schema),
          `create or replace view ${duckdbQuoted(alias)} as select * from ${duckdbQuoted(work)}`,
        ]),
      );
      aliasing = made.catch(() => undefined);
      await made;
      return alias;
    },
    execute: (statements) => execute(duckdb, statements),
    receive: (works, fill) =>
      fill(
        duckdb,
        works.map(({ work }) => duckdbQuoted(work)),
      ),
    publish: (changes, state) =>
      publishToDuckdb(duckdb, changes, state, inEnvironment(STATE_TABLE, target.environment)).finally(forgetState),
  };
}

async function execute(duckdb: Duckdb, statements: readonly string[]): Promise<void> {
  if (statements.length > 1)
    await duckdb.transaction((connection) => connection.run(statements.join(";\n")).catch(rethrow));
  else if (statements[0]) await duckdb.run(statements[0]);
}

async function clearWork(duckdb: Duckdb): Promise<void> {
  const work = (await listDuckdbRelations(duckdb)).filter(isWork);
  const schemas = new Set(work.map(({ schema }) => schema).filter(isWorkSchema));
  await execute(duckdb, [
    ...work.map((relation) => `drop ${relation.kind} ${duckdbQuoted(relation)}`),
    ...[...schemas].map((schema) => `drop schema ${CATALOG}.${doubleQuoted(schema)}`),
  ]);
}
