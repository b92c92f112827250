import { HeadwayError } from "../../support/errors.ts";
import type { ConnectionSettings } from "./connect/settings.ts";
import { PostgresSession } from "./session.ts";

const ROUNDS = 8;

/**
 * Throws if a pooler lends the session's backend to others between transactions. No pooler says so, and so two
 * connections take turns to ask for their backend's id, twice each. An idle pool either gives both the backend that was
 * used last, or gives each the next in line. A busy pool would have to keep both apart by chance, 32 times in a row.
 */
export async function refuseSharedBackend(session: PostgresSession, settings: ConnectionSettings): Promise<void> {
  if (session.ownsBackend) return;
  const other = await PostgresSession.open(settings);
  try {
    for (const asker of Array.from({ length: ROUNDS }, () => [session, session, other, other]).flat()) {
      const { rows } = await asker.query("select pg_backend_pid()");
      if (Number(rows[0]?.[0]) === asker.pid && session.pid !== other.pid) continue;
      throw new HeadwayError({
        message: `cannot build in ${session.label}: it is a pooler in transaction mode, and a run needs sessions of its own`,
        hint: "Nothing was changed. Use the database's direct address, or a pool in session mode.",
      });
    }
  } finally {
    await other.close();
  }
}
