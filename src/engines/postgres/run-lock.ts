import { setTimeout as sleep } from "node:timers/promises";
import { HeadwayError } from "../../support/errors.ts";
import { hashOf } from "../../support/hash.ts";
import type { PostgresSession } from "./session.ts";

/** Advisory locks are keyed by two numbers. For production, the first spells "hway". */
function keyOf({ environment }: PostgresSession): number {
  return environment ? Number.parseInt(hashOf(environment.key).slice(0, 7), 16) : 0x68776179;
}

const [RUN, WORKER] = [1, 2];
const POLL_MS = 100;
/** How long the server may take to notice that a run was killed. */
const GRACE_SECONDS = 1.5;

/** Marks a session as working for the run that holds the lock. */
export function markWorkerSql(holder: PostgresSession): string {
  return `select pg_advisory_lock_shared(${keyOf(holder)}, ${WORKER})`;
}

/** Takes production, or one environment, for as long as `session` lives. */
export async function takeRunLock(session: PostgresSession, waitSeconds: number, signal?: AbortSignal): Promise<void> {
  const deadline = Date.now() + 1000 * Math.max(waitSeconds, GRACE_SECONDS);
  while (!(await session.objects(`select where pg_try_advisory_lock(${keyOf(session)}, ${RUN})`)).length) {
    if (Date.now() >= deadline) throw await heldError(session, waitSeconds);
    await sleep(POLL_MS, undefined, { signal });
  }
  // Workers that outlived their run could still create work tables, or hold locks on those that we must drop.
  await session.run(
    `select pg_terminate_backend(pid, 5000) from ${holdersOf(session, WORKER)} and pg_has_role(usesysid, 'usage')
      and (select not rolsuper or current_setting('is_superuser') = 'on' from pg_roles where oid = usesysid)`,
  );
}

function holdersOf(session: PostgresSession, lock: number): string {
  return `pg_locks join pg_stat_activity using (pid)
    where locktype = 'advisory' and granted and (classid, objid, objsubid) = (${keyOf(session)}, ${lock}, 2)
      and datname = current_database()`;
}

async function heldError(session: PostgresSession, waitSeconds: number): Promise<HeadwayError> {
  const [holder] = await session.objects<{ who: string }>(
    `select concat('backend ', pid, ', user ', usename, ', from ' || host(client_addr),
      ', since ' || to_char(backend_start, 'YYYY-MM-DD HH24:MI:SS "UTC"')) as who
    from ${holdersOf(session, RUN)}`,
  );
  return new HeadwayError({
    message: `another run holds ${session.label}${holder ? ` (${holder.who})` : ""}`,
    hint: `Waited ${waitSeconds} s. Try again when it has ended, or raise lock_wait in profiles.yml.`,
  });
}
