import { setTimeout as sleep } from "node:timers/promises";
import { doubleQuoted, singleQuoted } from "../../../support/sql-quotes.ts";
import { CODES, failedTo, hasCode } from "../explain-error.ts";
import { pgQuoted } from "../names.ts";
import type { PostgresPool } from "../pool.ts";
import type { PostgresSession } from "../session.ts";
import { type Blocker, blockedError, findBlockers } from "./blockers.ts";
import type { Stored } from "./catalog.ts";

const FIRST_WINDOW_MS = 125;
const LONGEST_WINDOW_MS = 500;
const POLL_MS = 100;
const MAX_GATES = 8;

export interface PostgresPublisher {
  /** The session whose transaction publishes. */
  readonly session: PostgresSession;
  readonly pool: PostgresPool;
  /** Seconds for which to retry. */
  readonly wait: number;
}

/**
 * Runs `use` with the relations locked against readers. Readers queue behind a waiting lock, so each attempt lasts only
 * a short window, and a transaction that outlasts one is waited for outside the queue.
 */
export async function withLocks<T>(
  publisher: PostgresPublisher,
  relations: Stored[],
  use: () => Promise<T>,
): Promise<T> {
  const { session, pool, wait } = publisher;
  const deadline = Date.now() + 1000 * wait;
  const ids = relations.map(({ id }) => id);
  const contended = new Set<string>();
  const longest = await longestWindow(session);
  let before: Blocker[] = [];

  for (let window = Math.min(FIRST_WINDOW_MS, longest); ; window = Math.min(2 * window, longest)) {
    const gated = relations.filter(({ id }) => contended.has(id)).slice(0, MAX_GATES);
    await session.run("savepoint attempt", `set local lock_timeout = ${window}`);
    try {
      const result = await behindGates(publisher, gated, window, async () => {
        await lockAll(session, relations, window);
        return use();
      });
      await session.run("release attempt");
      return result;
    } catch (error) {
      if (!hasCode(error, CODES.cancelled, CODES.lockTimeout, CODES.deadlock)) throw error;
      await session.run("rollback to attempt", "release attempt");
    }

    let slow: Blocker[];
    do {
      await sleep(POLL_MS);
      session.check();
      const now = await findBlockers(pool, session, ids);
      for (const { id } of now) contended.add(id);
      slow = now.filter(({ transaction }) => before.some((blocker) => blocker.transaction === transaction));
      if (Date.now() >= deadline) throw blockedError([...slow, ...now], wait);
      before = slow.length ? slow : now;
    } while (slow.length);
  }
}

/** A reader that waited on us for deadlock_timeout, while we waited on it, would be the one that Postgres aborts. */
async function longestWindow(session: PostgresSession): Promise<number> {
  const { rows } = await session.query("select setting from pg_settings where name = 'deadlock_timeout'");
  return Math.min(LONGEST_WINDOW_MS, Math.ceil(Number(rows[0]?.[0]) / 2));
}

async function lockAll(session: PostgresSession, relations: readonly Stored[], window: number): Promise<void> {
  if (!relations.length) return;
  // One statement, so that the timeout bounds the sum of the waits.
  const block = singleQuoted(`begin ${relations.map(lockSql).join("; ")}; end`);
  await session
    .run(`set local statement_timeout = ${window + relations.length}`, `do ${block}`, "set local statement_timeout = 0")
    .catch(failedTo("publish"));
}

/** `lock` on a view would also lock all that it reads. Giving it to its owner locks it alone, and changes nothing. */
function lockSql(relation: Stored): string {
  if (relation.kind === "table") return `lock table ${pgQuoted(relation)}`;
  return `alter ${relation.kind} ${pgQuoted(relation)} owner to ${doubleQuoted(relation.owner)}`;
}

/**
 * A session can wait for only one lock at a time, so busy readers that take two tables in opposite orders would foil
 * every attempt. A gate is a second session that asks for a relation's lock, which our weak lock denies it. New readers
 * queue behind the gate, holding nothing, while Postgres lets us pass because the gate waits on us.
 */
async function behindGates<T>(
  { session, pool }: PostgresPublisher,
  gated: readonly Stored[],
  window: number,
  use: () => Promise<T>,
): Promise<T> {
  await session.run(...gated.map((relation) => `select from ${pgQuoted(relation)} limit 0`));
  const gates = await pool.spares(gated.length);
  gates.forEach((gate, i) => {
    // A gate is meant to time out, and the attempt can do without one that fails.
    gate
      .run("begin", `set local lock_timeout = ${window}`, lockSql(gated[i] as Stored), "rollback")
      .catch(() => gate.rollBack())
      .then(() => pool.keep(gate));
  });
  return use();
}
