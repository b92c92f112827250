import type { Duckdb } from "../../embedded/duckdb.ts";
import { SqlError } from "../../support/errors.ts";
import type { Rows } from "../../support/rows.ts";
import type { Relation } from "../dialect.ts";
import { STATE_TABLE } from "../engine.ts";
import { duckdbQuoted } from "./dialect.ts";

/** A scope has an entry for each file of a source. DuckDB scans a table in its stored order, so pages do not overlap. */
const PAGE = 50_000;
const SHORT = 5000;

type Entries = [key: string, value: string][];
/** By scope. Null stands for the entries of a long one. */
export type ShortScopes = ReadonlyMap<string, Entries | null>;

/** A run asks for a scope per source, and one query costs little more than each of those would. */
export async function readShortScopes(duckdb: Duckdb): Promise<ShortScopes> {
  const state = duckdbQuoted(STATE_TABLE);
  const rows = await unlessMissing(
    duckdb,
    `with short as (select scope from ${state} group by scope having count(*) <= ${SHORT})
    select scope, to_json(list([key, value])) from ${state} semi join short using (scope) group by scope
    union all select distinct scope, null from ${state} anti join short using (scope)`,
  );
  return new Map(rows.map(([scope, entries]) => [scope ?? "", JSON.parse(entries ?? "null")]));
}

export async function readScope(duckdb: Duckdb, scope: string, table: Relation): Promise<Map<string, string>> {
  const entries = new Map<string, string>();
  const all = `select key, value from ${duckdbQuoted(table)} where scope = $1`;
  for (let offset = 0; ; offset += PAGE) {
    // One value in place of many: every string that crosses over costs a call.
    const page = `select to_json(list([key, value])) from (${all} limit ${PAGE} offset ${offset})`;
    const found: Entries = JSON.parse((await unlessMissing(duckdb, page, [scope]))[0]?.[0] ?? "[]");
    for (const [key, value] of found) entries.set(key, value);
    if (found.length < PAGE) return entries;
  }
}

async function unlessMissing(duckdb: Duckdb, sql: string, parameters?: readonly string[]): Promise<Rows["rows"]> {
  try {
    return (await duckdb.query(sql, parameters)).rows;
  } catch (error) {
    if (error instanceof SqlError && /^Catalog Error: .* does not exist/.test(error.message)) return [];
    throw error;
  }
}
