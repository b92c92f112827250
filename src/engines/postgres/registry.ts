import type { EnvironmentName } from "../../project/environment.ts";
import type { Relation } from "../dialect.ts";
import { type Metadata, STATE_TABLE, type StoredRelation } from "../engine.ts";
import { homeSchema } from "../environment.ts";
import { isWorkSchema, pgQuoted } from "./names.ts";
import type { PostgresSession } from "./session.ts";

/** The id of each relation that Headway made, which tells it from one that somebody put in its place. */
export function registryOf(environment?: EnvironmentName): string {
  return pgQuoted({ schema: homeSchema(environment), name: "relations" });
}

export function createRegistrySql(session: PostgresSession): string {
  return `
  create table if not exists ${registryOf(session.environment)} (
    schema name, name name, id oid not null, written_by xid not null, grants json, primary key (schema, name)
  )`;
}

/** Restoring a dump gives every relation a new id. It also rewrites these rows, which then no longer count. */
const IS_FOREIGN = `exists (
  select from ${registryOf()} as made
  where (made.schema, made.name) = (n.nspname, c.relname) and made.id <> c.oid and made.xmin = made.written_by
)`;

export async function listPostgresRelations(session: PostgresSession): Promise<StoredRelation[]> {
  const registries = await session.objects(
    `select from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where n.nspname = $1 and c.relname = 'relations'
      and has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select')`,
    [STATE_TABLE.schema],
  );
  return session.objects<StoredRelation>(
    `select n.nspname as schema, c.relname as name, case when c.relkind in ('v', 'm') then 'view' else 'table' end as kind,
      c.relkind not in ('r', 'v') or ${registries.length ? IS_FOREIGN : "false"} as foreign
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind in ('r', 'v', 'm', 'p', 'f') and not ${isWorkSchema("n.nspname")}
      and not starts_with(n.nspname, 'pg_') and n.nspname not in ('information_schema', $1)`,
    [STATE_TABLE.schema],
  );
}

/** Notes the present ids of these relations, and forgets those that are gone. Call it outside any savepoint. */
export async function register(
  session: PostgresSession,
  relations: readonly (Relation & Pick<Metadata, "grants">)[],
): Promise<void> {
  const given = "json_to_recordset($1) as given (schema name, name name, grants json)";
  const id = "to_regclass(format('%I.%I', schema, name))";
  const json = [JSON.stringify(relations)];
  await session.query(
    `delete from ${registryOf(session.environment)} where (schema, name) in (select schema, name from ${given})`,
    json,
  );
  await session.query(
    `insert into ${registryOf(session.environment)}
    select distinct on (schema, name) schema, name, ${id}, pg_current_xact_id()::xid, grants
    from ${given} where ${id} is not null`,
    json,
  );
}
