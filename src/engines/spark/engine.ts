import { openFolder } from "../../files/folders/open-folder.ts";
import type { SparkTarget } from "../../project/target.ts";
import { quoteRelation } from "../dialect.ts";
import type { Engine, Reader } from "../engine.ts";
import { sparkDialect } from "./dialect.ts";
import { acquireLock, type Lock } from "./lock.ts";
import { SparkPool } from "./pool.ts";
import { publishToSpark } from "./publish.ts";
import { sparkReader } from "./reader.ts";
import { recover } from "./recover.ts";
import { sharedFolder } from "./shared-folder.ts";
import { loadState } from "./state.ts";
import { WorkArea } from "./work-area.ts";

export async function openSparkReader(target: SparkTarget): Promise<Reader> {
  const pool = new SparkPool(target);
  // A server that is out of reach is reported now, and not as the fault of the first query.
  await pool.withSession(async () => undefined);
  return sparkReader(target, pool, (scope, home) => loadState(pool, { scope, home }));
}

export async function openSparkEngine(target: SparkTarget, signal?: AbortSignal): Promise<Engine> {
  const pool = new SparkPool(target);
  let lock: Lock | undefined;
  try {
    await pool.withSession(async (session) => {
      for (const schema of [pool.home, "main"]) await session.run(`create schema if not exists ${schema}`);
      await session.run("use main");
    });
    lock = await acquireLock(target, pool, signal);
    return await heldEngine(target, pool, lock);
  } catch (error) {
    await lock?.release();
    await pool.close();
    throw error;
  }
}

async function heldEngine(target: SparkTarget, pool: SparkPool, lock: Lock): Promise<Engine> {
  // Nobody else writes the state while the lock is held, so it is read once.
  let state = await recover(pool);
  const folder = await openFolder(target.staging);
  const shared = sharedFolder(target, folder, pool);
  const work = new WorkArea(pool);
  const receive: Engine["receive"] = async (works, fill) =>
    (await import("./receive.ts")).receive(
      target,
      shared,
      works.map((item) => item.work),
      fill,
    );

  return {
    ...sparkReader(target, pool, async (scope, home) =>
      home === pool.home ? state : loadState(pool, { scope, home }),
    ),
    workRelation: (relation, role) => work.relation(relation, role),
    // Work relations need no schema, and the others are created when something is published in them.
    prepare: async () => undefined,
    // A work relation replaces one of the same name.
    discard: async () => undefined,
    async clearWork() {
      await work.clear();
      await shared.clear();
    },
    stageSql: (stage) => work.stageSql(stage),
    alias: (staged, relation) => work.alias(staged, relation),
    execute: (statements) => work.execute(statements),
    receive,
    async publish(changes, entries) {
      if (changes.length + entries.length > 0)
        state = await publishToSpark({ pool, threads: target.threads, work, lock, receive }, state, changes, entries);
    },
    async renameTable(from, to) {
      await pool.run(`alter table ${quoteRelation(sparkDialect, from)} rename to ${quoteRelation(sparkDialect, to)}`);
    },
    async close() {
      pool.cancel();
      await lock.release();
      await Promise.all([pool.close(), folder.close()]);
    },
  };
}
