import type { PostgresSession } from "./session.ts";

/** They look like functions, but are syntax and so not in the catalog. */
const SYNTAX = new Set(["nullif", "greatest", "least", "trim", "row"]);
/** Not immutable, but only because they format values by settings such as the time zone, which every session fixes. */
const FORMATTING =
  /^(to_(char|date|timestamp|number|jsonb?)|concat(_ws)?|format|array_to_(string|json)|row_to_json|make_timestamptz|convert_(to|from)|jsonb?_(build_(array|object)|(object_)?agg))$/;

/** Those of the named functions that come with Postgres or an extension, and whose result follows from their arguments. */
export async function postgresPureFunctions(session: PostgresSession, names: readonly string[]): Promise<string[]> {
  const found = await session.objects<{ name: string; isTrusted: boolean; isImmutable: boolean }>(
    `select lower(proname) as name, bool_or(provolatile = 'i') as "isImmutable",
      bool_and(provolatile <> 'v' and (pronamespace = 'pg_catalog'::regnamespace or exists (
        select from pg_depend where classid = 'pg_proc'::regclass and objid = p.oid and deptype = 'e'))) as "isTrusted"
    from pg_proc as p where lower(proname) in (select json_array_elements_text($1::json)) group by 1`,
    [JSON.stringify(names)],
  );
  const pure = found.filter(({ name, isTrusted, isImmutable }) => isTrusted && (isImmutable || FORMATTING.test(name)));
  return [...pure.map(({ name }) => name), ...names.filter((name) => SYNTAX.has(name))];
}
