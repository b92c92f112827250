import { SqlError } from "../../support/errors.ts";

const LEADING_COMMENTS = /^(?:\s|--[^\n]*|\/\*.*?\*\/)*/s;
const CLOSING_SEMICOLON = /;\s*(?:--[^\n'"`]*\s*)*$/;

/**
 * A form of a statement that cannot write, with its lines unchanged. Spark has no read-only session, but in its
 * grammar only a query can open with a parenthesis: `with … insert` and `from … insert` no longer parse.
 */
export function asQuery(sql: string): string {
  const statement = sql.replace(CLOSING_SEMICOLON, "");
  const words = statement.replace(LEADING_COMMENTS, "");
  if (/^(show|describe|desc)\b/i.test(words)) return words;
  const [explain] = /^explain(\s+(extended|formatted|cost|codegen))?\s/i.exec(words) ?? [];
  if (explain) return `${explain}(${words.slice(explain.length)}\n)`;
  if (!/^(\(|(select|with|values|from|table)\b)/i.test(words)) {
    throw new SqlError("this connection is read-only: it runs only queries, show, describe and explain");
  }
  return `(${statement}\n)`;
}
