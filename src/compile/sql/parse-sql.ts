import type { Duckdb } from "../../embedded/duckdb.ts";
import type { Dialect } from "../../engines/dialect.ts";
import { doubleQuoted } from "../../support/sql-quotes.ts";
import type { Sql } from "../manifest.ts";
import { partsBetween, sqlTokens, type Token, textWithPlaceholders } from "./tokens.ts";

/** A table that a statement names itself, without `ref`. */
export interface NamedTable {
  /** The index of its first token. */
  readonly token: number;
  readonly catalog?: string;
  readonly schema?: string;
  readonly name: string;
  /** A later common table expression has this name, and engines differ on which is meant. */
  readonly isAmbiguous: boolean;
}

export interface SqlFacts {
  readonly tables: NamedTable[];
  /** The functions that it calls by name. `age` of one value counts from today, and is listed as `age/1`. */
  readonly functions: Set<string>;
  /** It takes a sample, describes a table, or uses an operator that is not a usual one. */
  hasOtherInputs: boolean;
  /** The columns that it names, each with its qualifiers, and the names that it makes itself with `as`. */
  readonly columns: (readonly string[])[];
  readonly aliases: Set<string>;
}

export interface ParsedSql {
  readonly tokens: readonly Token[];
  /** Undefined if it cannot be parsed. */
  readonly facts?: Readonly<SqlFacts>;
}

/** A node of the tree that `json_serialize_sql` gives. That tree is DuckDB's own, so its version is pinned. */
interface TreeNode {
  readonly type?: unknown;
  readonly alias?: string;
  readonly query_location?: number;
  readonly catalog_name?: string;
  readonly schema_name?: string;
  readonly table_name?: string;
  readonly function_name?: string;
  readonly is_operator?: boolean;
  readonly children?: readonly unknown[];
  readonly column_names?: readonly string[];
  readonly sample?: unknown;
  readonly cte_map?: { readonly map?: readonly { readonly key: string; readonly value: unknown }[] };
  readonly cte_name?: string;
  readonly left?: unknown;
}

/** Name → whether the common table expression is defined by now. */
type Scope = ReadonlyMap<string, boolean>;

const RELATION = "\uFFFC";
const USUAL_OPERATOR = /^([-+*/%^&|@~]|\|\||\/\/|\*\*|<<|>>|->>|&&|@>|<@|\^@|!?~{1,3}\*?|\w+)$/;

/** A process that watches files meets the same statements after every save. */
const parsed = new WeakMap<Sql, ParsedSql>();
/** By the text that the parser gets. */
const known = new Map<string, SqlFacts | undefined>();

/** Parses statements of any dialect with DuckDB's parser. Without `duckdb`, it opens one if it has to. */
export async function parseSql(statements: readonly Sql[], dialect: Dialect, duckdb?: Duckdb): Promise<ParsedSql[]> {
  const all = statements
    .filter((sql) => !parsed.has(sql))
    .map((sql) => {
      const tokens = sqlTokens(textWithPlaceholders(sql), dialect);
      const words = tokens.map((token) => forParser(token, sql));
      return { sql, tokens, words, text: words.join(" ") };
    });
  const unknown = [...new Map(all.flatMap((each) => (known.has(each.text) ? [] : [[each.text, each.words]])))];
  const trees = unknown.length
    ? await treesOf(
        unknown.map(([text]) => text),
        duckdb,
      )
    : [];
  unknown.forEach(([text, words], i) => {
    const { statements: [tree] = [] } = JSON.parse(trees[i] ?? "{}");
    known.set(text, tree && factsOf(tree, words));
  });
  for (const { sql, tokens, text } of all) parsed.set(sql, { tokens, facts: known.get(text) });
  return statements.map((sql) => parsed.get(sql) as ParsedSql);
}

/** The tree of each statement, or undefined if it cannot be parsed. A `ref` is a table that `refOfTable` knows. */
export async function syntaxTrees(statements: readonly Sql[], dialect: Dialect, duckdb?: Duckdb): Promise<unknown[]> {
  const texts = statements.map((sql) => {
    const words = sqlTokens(textWithPlaceholders(sql), dialect).map((token) => {
      const [part] = token.kind === "placeholder" ? partsBetween(sql, token.offset, token.offset + 1) : [];
      return typeof part === "object" && part.kind === "ref" ? doubleQuoted(RELATION + part.id) : forParser(token, sql);
    });
    return words.join(" ");
  });
  return (texts.length ? await treesOf(texts, duckdb) : []).map((json) => JSON.parse(json).statements?.[0]);
}

/** The id of the node that a table of `syntaxTrees` stands for. It is empty for `{{this}}`. */
export function refOfTable(name: string): string | undefined {
  return name.startsWith(RELATION) ? name.slice(RELATION.length) : undefined;
}

/** Values do not matter to the parser. Without them dialects differ less, and many statements are the same. */
function forParser({ kind, raw, offset }: Token, sql: Sql): string {
  if (kind === "string") return "'1'";
  if (kind === "number") return "1";
  if (kind === "name") return raw.startsWith("`") ? doubleQuoted(raw.slice(1, -1)) : raw;
  if (kind !== "placeholder") return raw;
  const [part] = partsBetween(sql, offset, offset + 1);
  return typeof part === "object" && part.kind === "touched_partitions" ? "select 1" : doubleQuoted(RELATION);
}

async function treesOf(texts: readonly string[], given: Duckdb | undefined): Promise<string[]> {
  const duckdb = given ?? (await (await import("../../embedded/duckdb.ts")).Duckdb.open());
  try {
    const { rows } = await duckdb.query(
      `select json_serialize_sql(unnest(from_json($1, '["varchar"]')), skip_null := true, skip_empty := true)`,
      [JSON.stringify(texts)],
    );
    return rows.map(([tree]) => tree ?? "{}");
  } finally {
    if (!given) duckdb.close();
  }
}

function factsOf(tree: unknown, words: readonly string[]): SqlFacts {
  const facts: SqlFacts = { tables: [], functions: new Set(), hasOtherInputs: false, columns: [], aliases: new Set() };
  // The parser also turns syntax into functions, such as `extract` into `date_part`.
  const called = new Set(
    words.flatMap((word, i) => (words[i + 1] === "(" ? word.replaceAll('"', "").toLowerCase() : [])),
  );

  const noteTable = (node: TreeNode, scope: Scope): void => {
    const { catalog_name: catalog, schema_name: schema, table_name: name = "" } = node;
    const isDefined = schema ? undefined : scope.get(name.toLowerCase());
    if (name === RELATION || isDefined) return;
    facts.tables.push({
      token: wordAt(words, node.query_location),
      catalog,
      schema,
      name,
      isAmbiguous: isDefined === false,
    });
  };
  const noteFunction = ({ function_name = "", is_operator, children }: TreeNode): void => {
    const name = function_name.toLowerCase();
    if (is_operator) facts.hasOtherInputs ||= !USUAL_OPERATOR.test(name);
    else if (called.has(name)) facts.functions.add(name === "age" && children?.length === 1 ? "age/1" : name);
  };
  const visit = (value: unknown, outer: Scope): void => {
    if (typeof value !== "object" || value === null) return;
    const node = value as TreeNode;
    const scope = visitCtes(node, outer, visit);
    const columnsBefore = facts.columns.length;
    if (node.type === "BASE_TABLE") noteTable(node, scope);
    if (node.function_name) noteFunction(node);
    if (node.column_names) facts.columns.push(node.column_names);
    if (node.sample || node.type === "SHOW_REF") facts.hasOtherInputs = true;
    // Only the second half of a recursive expression can read the expression itself.
    const recursive = node.cte_name ? new Map([...scope, [node.cte_name.toLowerCase(), true]]) : scope;
    for (const [key, child] of Object.entries(node))
      if (key !== "cte_map") visit(child, key === "right" ? recursive : scope);
    const { alias } = node;
    if (alias && !facts.columns.slice(columnsBefore).some((path) => path.at(-1) === alias)) facts.aliases.add(alias);
  };
  visit(tree, new Map());
  return facts;
}

/** Visits a query's common table expressions, each with those before it, and gives the scope of the query itself. */
function visitCtes({ cte_map }: TreeNode, outer: Scope, visit: (value: unknown, scope: Scope) => void): Scope {
  if (!cte_map?.map) return outer;
  const scope = new Map([...cte_map.map.map(({ key }) => [key.toLowerCase(), false] as const), ...outer]);
  for (const { key, value } of cte_map.map) {
    if (!outer.has(key.toLowerCase())) scope.delete(key.toLowerCase());
    visit(value, scope);
    scope.set(key.toLowerCase(), true);
  }
  return scope;
}

/** The parser counts in bytes. */
function wordAt(words: readonly string[], location = -1): number {
  let end = 0;
  return words.findIndex((word) => {
    const start = end;
    end += Buffer.byteLength(word) + 1;
    return start === location;
  });
}
