import type { Token } from "./sql-tokens.ts";

const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));

const CLOCK_WORDS = words("current_date current_time current_timestamp localtime localtimestamp tablesample");
const CLOCK_FUNCTIONS = words(
  "now today curdate get_current_time get_current_timestamp current_localtime current_localtimestamp clock_timestamp " +
    "statement_timestamp transaction_timestamp timeofday random rand randn uuid uuidv4 uuidv7 gen_random_uuid nextval getenv",
);
/** Table functions whose rows follow from their arguments. */
const PURE_FUNCTIONS = words(
  "range generate_series generate_subscripts unnest explode explode_outer posexplode inline stack repeat json_each json_tree " +
    "jsonb_each json_each_text jsonb_each_text json_array_elements jsonb_array_elements json_array_elements_text " +
    "jsonb_array_elements_text regexp_split_to_table regexp_matches string_to_table",
);
const ENDS_FROM = words("select where group having order limit window qualify union intersect except values view");

/** Whether a query reads something that no fingerprint sees: the clock, chance, a file or a table named without `ref`. */
export function isVolatile(tokens: readonly Token[]): boolean {
  const readsClock = tokens.some(
    ({ kind, text }, i) =>
      kind === "word" && (CLOCK_WORDS.has(text) || (CLOCK_FUNCTIONS.has(text) && tokens[i + 1]?.text === "(")),
  );
  if (readsClock) return true;
  const ctes = cteNames(tokens);
  return fromItems(tokens).some((i) => {
    const { kind, text } = tokens[i] as Token;
    const next = tokens[i + 1]?.text;
    if (kind === "hole") return false;
    return next === "(" ? !PURE_FUNCTIONS.has(text) : next === "." || !ctes.has(text);
  });
}

/** The positions of the tokens that start an item of a `from` clause, other than a subquery. */
function fromItems(tokens: readonly Token[]): number[] {
  const items: number[] = [];
  // One level for each open bracket. In `extract(hour from x)` the level is no query, so its `from` starts nothing.
  let level = { isQuery: true, inFrom: false };
  const outer: (typeof level)[] = [];
  let expecting = false;
  tokens.forEach(({ kind, text }, i) => {
    const word = kind === "word" ? text : "";
    const mark = kind === "mark" ? text : "";
    const before = tokens[i - 1]?.text;
    if (mark === "(" || mark === "[" || mark === "{") {
      outer.push(level);
      level = { isQuery: expecting, inFrom: expecting };
    } else if (mark === ")" || mark === "]" || mark === "}") {
      level = outer.pop() ?? level;
      expecting = false;
    } else if (before === ".") expecting = false;
    else if (ENDS_FROM.has(word) || (word === "with" && expecting)) {
      level = { isQuery: level.isQuery || word === "select", inFrom: false };
      expecting = false;
    } else if (word === "from") {
      const opensQuery = before === "(" && tokens[i - 2]?.text !== "trim";
      expecting = (level.isQuery || opensQuery) && before !== "distinct";
      level.inFrom ||= expecting;
    } else if (word === "join" || (mark === "," && level.inFrom)) expecting = true;
    else if (/^(un)?pivot$/.test(word)) expecting = before === undefined || before === "(";
    else if (expecting && word !== "lateral") {
      items.push(i);
      expecting = false;
    }
  });
  return items;
}

/** Names that stand in `name [(columns)] as [[not] materialized] (`. */
function cteNames(tokens: readonly Token[]): Set<string> {
  const names = new Set<string>();
  tokens.forEach(({ text }, i) => {
    if (text !== "as" || !/^(\(|not|materialized)$/.test(tokens[i + 1]?.text ?? "")) return;
    let at = i - 1;
    if (tokens[at]?.text === ")") while (at > 0 && tokens[at--]?.text !== "(");
    names.add(tokens[at]?.text ?? "");
  });
  return names;
}
