import type { Duckdb } from "./duckdb.ts";

/** The catalog says nothing of table functions, and calls `error` volatile only to keep it from being evaluated early. */
const PURE = new Set(["range", "generate_series", "unnest", "unlist", "repeat", "json_each", "json_tree", "error"]);
/** The catalog calls these consistent, but they read the clock, the session, a user's type or chance. */
const IMPURE = /^(current_\w+|getvariable|version|enum_\w+|reservoir_quantile)$/;

/** Those of the named functions that are DuckDB's own, and whose result follows from their arguments. */
export async function pureFunctions(duckdb: Duckdb, names: readonly string[]): Promise<string[]> {
  const { rows } = await duckdb.query(`
    select to_json(list([name, own::text, consistent::text, definition])) from (
      select lower(function_name) as name, bool_and(internal) as own,
        bool_and(function_type = 'macro' or stability is not distinct from 'CONSISTENT') as consistent,
        coalesce(lower(string_agg(macro_definition, ' ')), '') as definition
      from duckdb_functions() where function_type <> 'pragma' group by 1)`);
  const entries: [string, ...string[]][] = JSON.parse(rows[0]?.[0] ?? "[]");
  const catalog = new Map(entries.map(([name, ...facts]) => [name, facts]));

  const isPure = (name: string): boolean => {
    const [own, consistent, definition = ""] = catalog.get(name) ?? [];
    if (own !== "true" || IMPURE.test(name)) return false;
    if (PURE.has(name)) return true;
    // A built-in macro is as pure as what it calls: `ago` reads current_timestamp.
    const calls = definition.match(/\w+(?="?\()/g) ?? [];
    const readsMore = /\bcurrent_|\bselect\b/.test(definition);
    return (
      consistent === "true" && !readsMore && calls.every((call) => call === name || !catalog.has(call) || isPure(call))
    );
  };
  return names.filter(isPure);
}
