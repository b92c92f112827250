import { setTimeout as sleep } from "node:timers/promises";
import type { PostgresSession } from "../session.ts";
import type { Stored } from "./catalog.ts";

/** Ordinary queries end within this many polls, and then need no care. */
const POLLS = 10;
const POLL_MS = 100;

/**
 * Whether another transaction reads the database as it was before the `staged` tables were filled. Under `repeatable
 * read` it would find them empty. One that has locked a `replaced` table does not count: the swap waits for its end.
 */
export async function hasOldSnapshot(
  session: PostgresSession,
  staged: readonly Stored[],
  replaced: readonly Stored[],
): Promise<boolean> {
  if (!replaced.length) return false;
  for (let poll = 0; ; poll++) {
    const found = await session.objects(
      `select from pg_stat_activity
      where datname = current_database() and usesysid is not null and pid <> pg_backend_pid()
        and age(backend_xmin) >= (select min(age(xmin)) from pg_type where typrelid = any ($1::oid[]))
        and pid not in (select pid from pg_locks where relation = any ($2::oid[]) and pid is not null)`,
      [staged, replaced].map((tables) => tables.map(({ id }) => id)),
    );
    if (!found.length || poll === POLLS) return found.length > 0;
    await sleep(POLL_MS);
  }
}
