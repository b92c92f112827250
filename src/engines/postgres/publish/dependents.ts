import { isWorkSchema, pgQuoted } from "../names.ts";
import { registryOf } from "../registry.ts";
import type { PostgresSession } from "../session.ts";
import { lookUp, MAY_ALTER, type Stored } from "./catalog.ts";

interface Traits {
  /** The ids of the relations that it reads, among those asked about and their dependents. */
  readonly reads: readonly string[];
  readonly mayAlter: boolean;
  /** Headway published it. */
  readonly ours: boolean;
  readonly isWork: boolean;
  readonly isPopulated: boolean;
}

/** A view or materialized view that reads a relation, directly or not. */
export type Dependent = Stored & Traits;

/** The views on these relations, each after those that it reads. */
export async function findDependents(session: PostgresSession, ids: readonly string[]): Promise<Dependent[]> {
  const found = await session.objects<Traits & { schema: string; name: string }>(
    `with recursive reached (id, parent, depth) as (
      select id, 0::oid, 0 from unnest($1::oid[]) as id
      union
      select r.ev_class, reached.id, depth + 1
      from reached
      join pg_depend d on (d.refclassid, d.refobjid, d.classid) = ('pg_class'::regclass, id, 'pg_rewrite'::regclass)
      join pg_rewrite r on r.oid = d.objid and r.rulename = '_RETURN' and r.ev_class <> reached.id
      where depth < 1000 -- Postgres lets views form a ring.
    )
    select n.nspname as schema, v.relname as name, reads, v.relispopulated as "isPopulated", ${MAY_ALTER} as "mayAlter",
      ${isWorkSchema("n.nspname")} as "isWork",
      (n.nspname, v.relname) in (select schema, name from ${registryOf(session.environment)}) as ours
    from (select id, array_agg(distinct parent) as reads, max(depth) as depth from reached where depth > 0 group by id) r
    join pg_class v on v.oid = r.id
    join pg_namespace n on n.oid = v.relnamespace
    where has_schema_privilege(n.oid, 'usage')
    order by depth, id`,
    [ids],
  );
  const stored = await lookUp(session, found);
  return found.flatMap((traits) => {
    const view = stored.get(pgQuoted(traits));
    return view ? [{ ...view, ...traits }] : [];
  });
}

/** The `select` of each view, by `pgQuoted(view)`, with every name qualified. */
export async function readDefinitions(
  session: PostgresSession,
  views: readonly Stored[],
): Promise<Map<string, string>> {
  if (!views.length) return new Map();
  await session.run("set local search_path = pg_catalog");
  const { rows } = await session.query("select name, pg_get_viewdef(name::regclass) from unnest($1::text[]) as name", [
    views.map(pgQuoted),
  ]);
  await session.run("set local search_path = main, public");
  return new Map(rows as [string, string][]);
}
