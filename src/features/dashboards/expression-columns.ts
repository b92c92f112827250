/** Words that stand bare in an expression without naming a column. */
const KEYWORDS = new Set(
  `all and any array as asc at between both by case current_date current_time current_timestamp desc distinct else end
  escape false filter for from group ilike in interval is leading like not null or order over partition similar then to
  trailing true unbounded when where with within`.split(/\s+/),
);

/** Pairs in which neither word is a column, though alone it may be. */
const PAIRS =
  /^(time zone|without time|double precision|character varying|nulls (first|last)|current row|(rows|range) (between|unbounded|\d+)|(unbounded|\d+) (preceding|following))$/;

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
    const isInPair = [i - 1, i].some((start) => PAIRS.test(`${word(start)} ${word(start + 1)}`));
    return isFunction || isType || isTimeUnit || isInPair ? [] : [word(i)];
  });
  return [...new Set(columns)];
}
