import type { PostgresTarget } from "../../project/target.ts";
import { HeadwayError, type Problem } from "../../support/errors.ts";
import { doubleQuoted } from "../../support/sql-quotes.ts";
import type { Relation } from "../dialect.ts";
import type { Engine, Reader } from "../engine.ts";
import { clearWork } from "./clear-work.ts";
import { type ConnectionSettings, postgresLabel, resolveSettings } from "./connect/settings.ts";
import { failedTo } from "./explain-error.ts";
import { hasHiddenRows } from "./has-hidden-rows.ts";
import { readySql } from "./indexes.ts";
import { Loader } from "./loader.ts";
import { pgQuoted, postgresWorkRelation, workSchema } from "./names.ts";
import { PostgresPool } from "./pool.ts";
import { publishToPostgres } from "./publish/publish.ts";
import { refuseToReplicateWork } from "./publish/replication.ts";
import { makeReader } from "./reader.ts";
import { refuseSharedBackend } from "./refuse-shared-backend.ts";
import { markWorkerSql, takeRunLock } from "./run-lock.ts";
import { PostgresSession } from "./session.ts";

const OLDEST_VERSION = 15;

export async function openPostgresReader(target: PostgresTarget): Promise<Reader> {
  const settings = resolveSettings(target);
  const pool = new PostgresPool(() => PostgresSession.open(settings), target.threads);
  pool.giveBack(await pool.borrow());
  return makeReader(pool, postgresLabel(settings), target);
}

export async function openPostgresEngine(target: PostgresTarget, signal?: AbortSignal): Promise<Engine> {
  const settings = resolveSettings(target);
  // This session holds the lock and also publishes, so a run that has lost the lock cannot publish.
  const holder = await PostgresSession.open(settings);
  holder.environment = target.environment;
  try {
    await refuseSharedBackend(holder, settings);
    await holder.claim();
    const warnings = await checkServer(holder);
    await refuseToReplicateWork(holder);
    await takeRunLock(holder, target.lock_wait, signal);
    // A model that read only some rows of a mart would be wrong. With this setting, it fails.
    const setUp = (await hasHiddenRows(holder)) ? ["set row_security = off"] : [];
    const pool = new PostgresPool(() => openWorker(settings, holder, setUp), target.threads);
    return { ...makeEngine(target, holder, pool, new Loader(pool, target.memory_limit)), warnings };
  } catch (error) {
    await holder.close();
    throw error;
  }
}

function makeEngine(target: PostgresTarget, holder: PostgresSession, pool: PostgresPool, loader: Loader): Engine {
  const execute = (statements: readonly string[]): Promise<void> =>
    pool.use(async (session) => {
      for (const statement of statements) await session.queryUncut(statement);
    });
  const aliases = new Map<string, Promise<Relation>>();
  const { environment } = target;
  const createWorkSchemaSql = (schema: string): string =>
    `create schema if not exists ${doubleQuoted(workSchema(schema, environment))}`;

  return {
    ...makeReader(pool, holder.label, target),
    workRelation: (relation, role) => postgresWorkRelation(relation, role, environment),
    execute,
    prepare: (schemas) => execute(schemas.map(createWorkSchemaSql)).catch(failedTo("create a schema to work in")),
    discard: (work) => execute([`drop table ${pgQuoted(work)}`]),
    clearWork: () => {
      aliases.clear();
      // Out of the reach of `cancel`, since this is what follows one.
      return clearWork(holder, target.publish_wait);
    },
    stageSql: ({ kind, work, select, metadata, nestedLoops = true }) => [
      ...(nestedLoops ? [] : ["set enable_nestloop = off"]),
      `create ${kind} ${pgQuoted(work)} as\n${select}\n`,
      ...(nestedLoops ? [] : ["reset enable_nestloop"]),
      ...(kind === "table" ? readySql(work, metadata) : []),
    ],
    alias: async (work, { name }) => {
      if (work.name === name) return work;
      const alias = postgresWorkRelation({ schema: pgQuoted(work), name }, undefined, environment);
      const view = `create view ${pgQuoted(alias)} as select * from ${pgQuoted(work)}`;
      const made =
        aliases.get(pgQuoted(alias)) ?? execute([createWorkSchemaSql(pgQuoted(work)), view]).then(() => alias);
      aliases.set(pgQuoted(alias), made);
      return made;
    },
    receive: (works, fill) => loader.receive(works, fill),
    receiver: () => loader.receive([], async (duckdb) => duckdb),
    publish: (changes, state) =>
      pool.cancellable(holder, () =>
        publishToPostgres({ session: holder, pool, wait: target.publish_wait }, changes, state),
      ),
    cancel: async () => {
      await Promise.all([pool.cancel(), loader.interrupt()]);
    },
    close: async () => {
      await Promise.all([pool.close(), loader.close()]);
      await holder.close();
    },
  };
}

async function openWorker(
  settings: ConnectionSettings,
  holder: PostgresSession,
  setUp: readonly string[],
): Promise<PostgresSession> {
  if (holder.lost) throw holder.lost;
  const worker = await PostgresSession.open(settings);
  try {
    // Work need not be durable until it is published, and that commit flushes all before it.
    await worker.claim("set synchronous_commit = off", markWorkerSql(holder), ...setUp);
    return worker;
  } catch (error) {
    await worker.close();
    throw error;
  }
}

/** Refuses a server on which no run can succeed. Gives warnings. */
async function checkServer(session: PostgresSession): Promise<Problem[]> {
  const { rows } = await session.query(
    `select current_setting('server_version_num')::int / 10000, current_setting('transaction_read_only'),
      has_database_privilege(current_database(), 'create'),
      format('grant create on database %I to %I', current_database(), current_user),
      current_setting('server_encoding')`,
  );
  const [version, readOnly, mayCreate, grant, encoding] = rows[0] ?? [];
  const refuse = (cause: string): HeadwayError => new HeadwayError(`cannot build in ${session.label}: ${cause}`);
  if (Number(version) < OLDEST_VERSION) throw refuse(`it is Postgres ${version}; ${OLDEST_VERSION} or later is needed`);
  if (readOnly === "on") throw refuse("it is read-only");
  if (mayCreate !== "t") throw refuse(`permission denied to create schemas; its owner can run: ${grant}`);
  const message = `${session.label} is encoded in ${encoding}, so Korean and German text may be refused or cut wrongly`;
  return encoding === "UTF8" ? [] : [{ message, hint: "Use a database made with `createdb -E UTF8`." }];
}
