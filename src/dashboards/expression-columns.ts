/** Words that stand bare in an expression without naming a column. */
const KEYWORDS = new Set(
  `all and any array as asc at between by case current current_date current_time current_timestamp desc distinct else
  end escape false filter first following for from group ilike in interval is last like not null nulls or order over
  partition preceding range row rows similar then to true unbounded when where within both leading trailing precision
  varying with without time zone`.split(/\s+/),
);

const TOKEN =
  /--.*|\/\*[\s\S]*?\*\/|'(?:[^']|'')*'|"(?:[^"]|"")*"|\d+(?:\.\d*)?(?:e[+-]?\d+)?|[\p{L}_][\p{L}\p{N}_$]*|::|\S/giu;

/** The names that a SQL expression uses as columns. Unquoted ones are in lower case, as the engines read them. */
export function expressionColumns(sql: string): string[] {
  const tokens = (sql.match(TOKEN) ?? []).filter((token) => !/^(--|\/\*)/.test(token));
  const word = (index: number): string => tokens[index]?.toLowerCase() ?? "";
  const columns = tokens.flatMap((token, i) => {
    if (token.length > 1 && token.startsWith('"')) return [token.slice(1, -1).replaceAll('""', '"')];
    if (!/^[\p{L}_]/u.test(token) || KEYWORDS.has(word(i))) return [];
    const isFunction = word(i + 1) === "(";
    const isType = word(i - 1) === "::" || word(i - 1) === "as" || word(i + 1).startsWith("'");
    const isTimeUnit = word(i - 2) === "extract" || word(i - 2) === "interval";
    return isFunction || isType || isTimeUnit ? [] : [word(i)];
  });
  return [...new Set(columns)];
}
