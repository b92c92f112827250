import type { Relation } from "../../dialect.ts";
import type { Metadata } from "../../engine.ts";
import { OWN_INDEX, type StoredIndex } from "../indexes.ts";
import { isWorkSchema, pgQuoted } from "../names.ts";
import { registryOf } from "../registry.ts";
import type { PostgresSession } from "../session.ts";

export interface StoredColumn {
  readonly name: string;
  /** As in `create table`, with the collation if it is not the type's own. */
  readonly type: string;
  readonly comment: string | null;
}

export interface Grant {
  readonly privilege: string;
  readonly role: string;
  readonly grantable: boolean;
  readonly column: string | null;
}

/** A relation as the catalog has it. */
export interface Stored extends Relation {
  readonly id: string;
  readonly kind: "table" | "view" | "materialized view";
  readonly owner: string;
  readonly comment: string | null;
  readonly columns: readonly StoredColumn[];
  /** Those that Headway made. */
  readonly indexes: readonly StoredIndex[];
  /** To all but the owner. */
  readonly grants: readonly Grant[];
  /** What its model declared when it was last published. */
  readonly declaredGrants: Metadata["grants"] | null;
  /** A view's options, such as `security_barrier=true`. */
  readonly options: readonly string[] | null;
  /** What others have tied to it that could not follow to a new table: indexes, policies, views that we may not alter… */
  readonly attached: readonly string[];
  /** Foreign keys by which deleting its rows would change another table. */
  readonly cascades: readonly string[];
  /** A table's storage options and replica identity, as clauses of `alter table`. Some are for one column. */
  readonly tuning: readonly { readonly clause: string; readonly column: string | null }[];
  /** The logical-replication publications that hold it, and whether each sends deletes as well as inserts. */
  readonly publications: readonly { readonly name: string; readonly sendsAll: boolean }[];
  /** How a replica finds its rows: `full`, or the name of an index. */
  readonly replicaIdentity: string | null;
  /** Its policies bind this role, although it is the owner. */
  readonly forcesRowSecurity: boolean;
}

/** A condition: this role may alter the view or materialized view `v`. */
export const MAY_ALTER =
  "(pg_has_role(v.relowner, 'usage') and has_schema_privilege(v.relnamespace, 'create') and v.relpersistence <> 't')";

const COLUMNS = `
  select a.attname as name, col_description(c.oid, a.attnum) as comment,
    format_type(a.atttypid, a.atttypmod)
      || case when a.attcollation = t.typcollation then '' else ' collate ' || a.attcollation::regcollation end as type
  from pg_attribute a join pg_type t on t.oid = a.atttypid
  where a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped
  order by a.attnum`;

const INDEXES = `
  select i.relname as name, substring(i.relname from '${OWN_INDEX}') as kind,
    array(
      select attname from unnest(x.indkey) with ordinality as key (attnum, place)
      join pg_attribute a on (a.attrelid, a.attnum) = (c.oid, key.attnum) order by place
    ) as columns
  from pg_index x join pg_class i on i.oid = x.indexrelid
  where x.indrelid = c.oid and i.relname ~ '${OWN_INDEX}'`;

const GRANTS = `
  select privilege_type as privilege, is_grantable as grantable, attname as column,
    case grantee when 0 then 'public' else pg_get_userbyid(grantee) end as role
  from (
    select null, c.relacl
    union all
    select attname, attacl from pg_attribute where attrelid = c.oid and attacl is not null and not attisdropped
  ) as lists (attname, acl), aclexplode(acl)
  where grantee <> c.relowner`;

const ATTACHED = `
  select 'row-level security' where c.relrowsecurity or c.relforcerowsecurity
  union
  select 'its replica identity' where c.relreplident = 'i'
  union
  select coalesce(pg_describe_object('pg_class'::regclass, v.oid, 0), pg_describe_object(d.classid, d.objid, 0))
  from (values ('pg_class'::regclass, c.oid), ('pg_type'::regclass, c.reltype)) as self (class, id)
  join pg_depend d on (d.refclassid, d.refobjid) = (self.class, self.id) and d.deptype in ('n', 'a')
  left join pg_rewrite r on d.classid = 'pg_rewrite'::regclass and r.oid = d.objid and r.rulename = '_RETURN'
  left join pg_class v on v.oid = r.ev_class
  left join pg_class i on d.classid = 'pg_class'::regclass and i.oid = d.objid
  left join pg_constraint k on d.classid = 'pg_constraint'::regclass and k.oid = d.objid
  where (
    v.relkind = 'v' and (${MAY_ALTER} or ${isWorkSchema("v.relnamespace::regnamespace::text")})
    or k.contype = 'n' or coalesce(i.relname, k.conname) ~ '${OWN_INDEX}'
  ) is not true`;

const CASCADES = `
  select pg_describe_object(d.classid, k.oid, 0)
  from pg_depend d join pg_constraint k on d.classid = 'pg_constraint'::regclass and k.oid = d.objid
  where (d.refclassid, d.refobjid) = ('pg_class'::regclass, c.oid) and k.confrelid = c.oid
    and k.confdeltype in ('c', 'n', 'd')`;

/** The clause that sets an array of `name=value`. */
function setOptions(options: string, prefix = ""): string {
  return `'set (' || (
    select string_agg(format('${prefix}%I = %L', option_name, option_value), ', ') from pg_options_to_table(${options})
  ) || ')'`;
}

/** Of a column's options, a user can set only those for `n_distinct`. Some builds of Postgres keep their own there. */
const TUNING = `
  select clause, null as column from unnest(array[
    (select format('set access method %I', amname) from pg_am
      where oid = c.relam and amname <> current_setting('default_table_access_method')),
    (select format('set tablespace %I', spcname) from pg_tablespace where oid = c.reltablespace),
    ${setOptions("c.reloptions")},
    ${setOptions("(select reloptions from pg_class where oid = c.reltoastrelid)", "toast.")},
    case c.relreplident when 'f' then 'replica identity full' when 'n' then 'replica identity nothing' end
  ]) as clause
  where c.relkind = 'r' and clause is not null
  union all
  select format('alter %I %s', a.attname, clause), a.attname
  from pg_attribute a join pg_type t on t.oid = a.atttypid, unnest(array[
    'set statistics ' || nullif(a.attstattarget, -1),
    'set storage ' || case nullif(a.attstorage, t.typstorage)
      when 'p' then 'plain' when 'e' then 'external' when 'm' then 'main' when 'x' then 'extended' end,
    'set compression ' || case a.attcompression when 'p' then 'pglz' when 'l' then 'lz4' end,
    ${setOptions("array(select item from unnest(a.attoptions) as item where item ~ '^n_distinct')")}
  ]) as clause
  where c.relkind = 'r' and a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped and clause is not null`;

const PUBLICATIONS = `
  select pubname as name, pubinsert and pubdelete as "sendsAll" from pg_publication p
  where c.relkind = 'r' and (
    puballtables
    or p.oid in (select prpubid from pg_publication_rel where prrelid = c.oid)
    or p.oid in (select pnpubid from pg_publication_namespace where pnnspid = c.relnamespace)
  )`;

const REPLICA_IDENTITY = `
  select 'full' where c.relreplident = 'f'
  union all
  select i.relname::text from pg_index x join pg_class i on i.oid = x.indexrelid
  where x.indrelid = c.oid and (x.indisreplident or x.indisprimary and c.relreplident = 'd')
  limit 1`;

/** The catalog's entries, by `pgQuoted(relation)`, for those of the relations that exist. */
export async function lookUp(session: PostgresSession, relations: readonly Relation[]): Promise<Map<string, Stored>> {
  if (!relations.length) return new Map();
  const list = (select: string): string => `array(select row_to_json(item) from (${select}) as item)`;
  const found = await session.objects<Stored>(
    `select c.oid as id, n.nspname as schema, c.relname as name, pg_get_userbyid(c.relowner) as owner,
      case c.relkind when 'v' then 'view' when 'm' then 'materialized view' else 'table' end as kind,
      obj_description(c.oid, 'pg_class') as comment, c.reloptions as options,
      (select grants from ${registryOf(session.environment)} made where (made.schema, made.name) = (n.nspname, c.relname)) as "declaredGrants",
      ${list(COLUMNS)} as columns, ${list(INDEXES)} as indexes, ${list(GRANTS)} as grants,
      array(${ATTACHED}) as attached, array(${CASCADES}) as cascades, ${list(TUNING)} as tuning,
      ${list(PUBLICATIONS)} as publications, (${REPLICA_IDENTITY}) as "replicaIdentity",
      c.relforcerowsecurity and row_security_active(c.oid) as "forcesRowSecurity"
    from unnest($1::text[]) as wanted
    join pg_class c on c.oid = to_regclass(wanted)
    join pg_namespace n on n.oid = c.relnamespace`,
    [relations.map(pgQuoted)],
  );
  return new Map(found.map((stored) => [pgQuoted(stored), stored]));
}
