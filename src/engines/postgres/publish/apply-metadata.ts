import { UsageError } from "../../../support/errors.ts";
import { doubleQuoted, singleQuoted } from "../../../support/sql-quotes.ts";
import { type Relation, relationName } from "../../dialect.ts";
import type { Metadata } from "../../engine.ts";
import { failedTo } from "../explain-error.ts";
import { pgQuoted } from "../names.ts";
import type { PostgresSession } from "../session.ts";
import { type Grant, lookUp, type Stored } from "./catalog.ts";

const PRIVILEGES = ["select", "insert", "update", "delete", "truncate", "references", "trigger", "maintain", "all"];

/** A relation that now has its published name. */
export interface Arrival {
  readonly relation: Relation;
  readonly old?: Stored;
  readonly metadata: Metadata;
}

type DefaultGrant = Grant & { readonly schema: string };

/** Gives each relation its comments, its declared grants, and the owner and grants of the one that it replaced. */
export async function applyMetadata(session: PostgresSession, arrivals: readonly Arrival[]): Promise<void> {
  const catalog = await lookUp(
    session,
    arrivals.map(({ relation }) => relation),
  );
  // Postgres applies a schema's default privileges only to what is created there, not to what is moved in.
  const defaults = await session.objects<DefaultGrant>(
    `select nspname as schema, privilege_type as privilege, is_grantable as grantable, null as column,
      case grantee when 0 then 'public' else pg_get_userbyid(grantee) end as role
    from pg_default_acl join pg_namespace n on n.oid = defaclnamespace, aclexplode(defaclacl)
    where defaclobjtype = 'r' and pg_get_userbyid(defaclrole) = current_user`,
  );
  for (const { relation, old, metadata } of arrivals) {
    const now = catalog.get(pgQuoted(relation));
    if (!now) continue;
    const inherited = old
      ? inheritSql(now, old)
      : grantSql(
          now,
          defaults.filter(({ schema }) => schema === now.schema),
        );
    await session
      .run(...commentSql(now, metadata), ...inherited, ...declaredGrantSql(now, metadata, old))
      .catch(failedTo(`publish ${relationName(relation)}`));
  }
}

/** The metadata with which a relation stays as it is. */
export function storedMetadata({ comment, columns, declaredGrants }: Stored): Metadata {
  return {
    description: comment ?? undefined,
    columnDescriptions: Object.fromEntries(columns.map(({ name, comment }) => [name, comment ?? ""])),
    grants: declaredGrants ?? undefined,
  };
}

function commentSql(now: Stored, { description, columnDescriptions = {} }: Metadata): string[] {
  const descriptions = new Map(Object.entries(columnDescriptions));
  const comment = (subject: string, present: string | null, wanted = ""): string[] =>
    wanted === (present ?? "") ? [] : [`comment on ${subject} is ${singleQuoted(wanted)}`];
  return [
    ...comment(`${now.kind} ${pgQuoted(now)}`, now.comment, description),
    ...now.columns.flatMap(({ name, comment: present }) =>
      comment(`column ${pgQuoted(now)}.${doubleQuoted(name)}`, present, descriptions.get(name)),
    ),
  ];
}

function inheritSql(now: Stored, old: Stored): string[] {
  if (now.id === old.id) return [];
  // Default privileges may have given the new one what was revoked from the old.
  const strangers = [...new Set(now.grants.map(({ role }) => role))];
  return [
    ...strangers.map((role) => `revoke all on ${pgQuoted(now)} from ${doubleQuoted(role)}`),
    ...(now.owner === old.owner ? [] : [`alter ${now.kind} ${pgQuoted(now)} owner to ${doubleQuoted(old.owner)}`]),
    ...grantSql(now, old.grants),
  ];
}

function grantSql(now: Stored, grants: readonly Grant[]): string[] {
  return grants
    .filter(({ column }) => column === null || now.columns.some(({ name }) => name === column))
    .map(({ privilege, column, role, grantable }) => {
      const what = column === null ? privilege : `${privilege} (${doubleQuoted(column)})`;
      return `grant ${what} on ${pgQuoted(now)} to ${doubleQuoted(role)}${grantable ? " with grant option" : ""}`;
    });
}

/** A grant that the model no longer declares is revoked. Those made by hand are left alone. */
function declaredGrantSql(now: Stored, { grants }: Metadata, old?: Stored): string[] {
  const wanted = pairsOf(grants, now);
  const withdrawn = pairsOf(old?.declaredGrants, now)
    .filter(([privilege, role]) => !wanted.some((pair) => pair[0] === privilege && pair[1] === role))
    .filter(([, role]) => old?.grants.some((grant) => grant.role === role));
  return [
    ...withdrawn.map(([privilege, role]) => `revoke ${privilege} on ${pgQuoted(now)} from ${doubleQuoted(role)}`),
    ...wanted.flatMap(([privilege, role]) => [
      `grant ${privilege} on ${pgQuoted(now)} to ${doubleQuoted(role)}`,
      `grant usage on schema ${doubleQuoted(now.schema)} to ${doubleQuoted(role)}`,
    ]),
  ];
}

function pairsOf(grants: Metadata["grants"] | null, relation: Relation): [privilege: string, role: string][] {
  return Object.entries(grants ?? {}).flatMap(([privilege, roles]) => {
    if (!PRIVILEGES.includes(privilege.toLowerCase())) {
      throw new UsageError(
        `${relationName(relation)} grants "${privilege}", which is none of ${PRIVILEGES.join(", ")}`,
      );
    }
    return roles.map((role): [string, string] => [privilege.toLowerCase(), role]);
  });
}
