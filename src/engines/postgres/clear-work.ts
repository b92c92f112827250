import { failedTo } from "./explain-error.ts";
import { workPrefix } from "./names.ts";
import type { PostgresSession } from "./session.ts";

/** A transaction has room for a few thousand locks, and dropping a table takes several. */
const TABLES_AT_ONCE = 200;

/** Drops the work schemas and all in them. Without `cascade`: it fails sooner than take a user's object along. */
export async function clearWork(session: PostgresSession, waitSeconds: number): Promise<void> {
  const found = await session.objects<{ kind: string; name: string }>(
    `select relkind::text as kind, format('%I.%I', nspname, relname) as name
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where starts_with(nspname, $1) and relkind in ('r', 'v')
    union all
    select 'schema', quote_ident(nspname) from pg_namespace where starts_with(nspname, $1)`,
    [workPrefix(session.environment)],
  );
  const named = (wanted: string): string[] => found.filter(({ kind }) => kind === wanted).map(({ name }) => name);
  const drop = async (kind: string, names: readonly string[]): Promise<void> => {
    if (!names.length) return;
    await session
      .run(`set local lock_timeout = ${Math.ceil(1000 * Math.max(waitSeconds, 2))}`, `drop ${kind} ${names.join(", ")}`)
      .catch(failedTo("clear the work tables"));
  };

  await drop("view", named("v"));
  const tables = named("r");
  while (tables.length) await drop("table", tables.splice(0, TABLES_AT_ONCE));
  await drop("schema", named("schema"));
}
