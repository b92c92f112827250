import { registryOf } from "./registry.ts";
import type { PostgresSession } from "./session.ts";

const POLICIES = `
  select from pg_policy
  where polrelid = c.oid and polcmd in ('*', 'r')
    and exists (select from unnest(polroles) as role where case role when 0 then true else pg_has_role(role, 'usage') end)`;

/** Whether forced row-level security may hide rows of one of Headway's own tables from this role. */
export async function hasHiddenRows(session: PostgresSession): Promise<boolean> {
  const guarded = await session.objects<{ schema: string; name: string }>(
    `select nspname as schema, relname as name from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where relforcerowsecurity and row_security_active(c.oid) and pg_has_role(relowner, 'usage') and (
      exists (${POLICIES} and not polpermissive)
      or not exists (${POLICIES} and pg_get_expr(polqual, polrelid) = 'true')
    ) and exists (select from pg_tables where (schemaname, tablename) = ('_headway', 'relations'))`,
  );
  if (!guarded.length) return false;
  const own = await session.objects(
    `select from ${registryOf()} join json_to_recordset($1) as guarded (schema name, name name) using (schema, name)`,
    [JSON.stringify(guarded)],
  );
  return own.length > 0;
}
