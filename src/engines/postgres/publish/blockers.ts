import { HeadwayError } from "../../../support/errors.ts";
import type { PostgresPool } from "../pool.ts";
import type { PostgresSession } from "../session.ts";

/** Another session's lock on a relation. */
export interface Blocker {
  /** The relation's id. */
  readonly id: string;
  readonly relation: string;
  readonly transaction: string;
  readonly who: string;
}

/** Who besides `session` holds locks on these relations, the oldest transaction first. */
export function findBlockers(pool: PostgresPool, session: PostgresSession, ids: readonly string[]): Promise<Blocker[]> {
  return pool.aside((observer) =>
    observer.objects<Blocker>(
      `select relation as id, virtualtransaction as transaction,
        (pg_identify_object('pg_class'::regclass, relation, 0)).identity as relation,
        concat_ws(', ', coalesce('backend ' || pid, 'a prepared transaction'), 'user ' || usename,
          'application ' || nullif(application_name, ''),
          state || ' for ' || extract(epoch from now() - xact_start)::int || ' s',
          left(regexp_replace(nullif(query, '<insufficient privilege>'), '\\s+', ' ', 'g'), 100)) as who
      from pg_locks left join pg_stat_activity using (pid)
      where locktype = 'relation' and granted and relation = any ($1::oid[]) and pid is distinct from $2::int
        and database = (select oid from pg_database where datname = current_database())
      order by xact_start`,
      [ids, String(session.pid)],
    ),
  );
}

export function blockedError([blocker]: readonly Blocker[], waitSeconds: number): HeadwayError {
  const cause = blocker ? `${blocker.relation} is held by ${blocker.who}` : "other sessions kept its tables locked";
  return new HeadwayError({
    message: `gave up publishing after ${waitSeconds} s: ${cause}`,
    hint: "Nothing was published. Wait for that session, end it with pg_terminate_backend, or raise publish_wait.",
  });
}
