import { type Dialect, quoteNames } from "../engines/dialect.ts";
import type { ArgumentsOf, BuiltInTest } from "../project/test-schema.ts";
import { CallError, type Fragment, joined, sql } from "./template/fragment.ts";
import { literalOf } from "./template/sql-helpers.ts";

export interface TestContext {
  readonly dialect: Dialect;
  /** A `from` item for the rows under test, aliased `_subject`. */
  readonly rows: Fragment;
  readonly column?: string;
  /** The test's `where`, or `true`. */
  readonly where: Fragment | string;
  /** Renders SQL from the YAML, which may hold templates. */
  expand(text: string | number): Fragment | string;
  /** The relation that `ref('x')`, `source('a', 'b')` or a bare name stands for. */
  relation(reference: string): Fragment;
}

export interface TestSql {
  readonly failing: Fragment;
  readonly screen?: Fragment;
  readonly groupedBy?: readonly string[];
}

type Builders = { readonly [Name in BuiltInTest]: (args: ArgumentsOf<Name>, context: TestContext) => TestSql };

export const BUILT_IN_TESTS: Builders = {
  not_null: (_, context) => rowTest(sql`${columnOf(context)} is null`, context),

  unique: (args, context) => {
    const groupedBy = keyOf(args, context);
    const { rows, where, dialect } = context;
    const key = quoteNames(dialect, groupedBy);
    const repeated = (filter: string): Fragment =>
      sql`select ${key}, count(*) as occurrences from ${rows}${filter} group by ${key} having count(*) > 1`;
    if (groupedBy.length > 1) return { failing: repeated(""), groupedBy };
    const value = where === "true" ? key : sql`case when ${where} then ${key} end`;
    return {
      failing: repeated(` where ${key} is not null`),
      screen: sql`count(${value}) - count(distinct ${value})`,
      groupedBy,
    };
  },

  unique_share: (args, context) => {
    const { rows, dialect, expand } = context;
    const min = expand(required(args.min, "min"));
    const groups = quoteNames(dialect, args.group_by ?? []);
    const all = quoteNames(dialect, [...new Set([...(args.group_by ?? []), ...keyOf(args, context)])]);
    const failing = sql`select ${groups ? `${groups}, ` : ""}count(*) as distinct_values, sum(_rows) as row_count
from (select ${all}, count(*) as _rows from ${rows} group by ${all}) as _values${groups ? ` group by ${groups}` : ""}
having count(*) < sum(_rows) and count(*) <= (${min}) * sum(_rows)`;
    return { failing };
  },

  accepted_values: ({ values, quote = true }, context) => {
    const { rows, dialect, expand } = context;
    const column = columnOf(context);
    // Quoted, a value compares with a column of any type. A null in the list would let everything pass.
    const accepted = required(values, "values").flatMap((value): unknown[] => {
      if (value === null) return [];
      if (typeof value === "boolean") return [value];
      return [quote ? literalOf(String(value), dialect) : expand(value)];
    });
    const wrong = accepted.length ? sql`${column} not in (${accepted})` : sql`${column} is not null`;
    const failing = sql`select ${column}, count(*) as occurrences from ${rows} where ${wrong} group by ${column}`;
    return { ...rowTest(wrong, context), failing };
  },

  accepted_range: ({ min_value, max_value, min = min_value, max = max_value, inclusive = true }, context) => {
    const outside = (operator: string, limit: string | number | undefined): Fragment[] => {
      if (limit === undefined) return [];
      // Unquoted, 2025-01-01 would be a subtraction.
      const isMoment = /^(\d{4}-\d\d-\d\d|\d\d:\d\d)[\d :.TZ+-]*$/.test(String(limit));
      const bound = isMoment ? literalOf(limit, context.dialect) : sql`(${context.expand(limit)})`;
      return [sql`${columnOf(context)} ${operator}${inclusive ? "" : "="} ${bound}`];
    };
    required(min ?? max, "min or max");
    return rowTest(joined([...outside("<", min), ...outside(">", max)], " or "), context);
  },

  relationships: ({ to, field }, context) => {
    const column = `_subject.${columnOf(context)}`;
    const parentKey = `_parent.${context.dialect.identifier(required(field, "field"))}`;
    const failing = sql`select * from ${context.rows} where ${column} is not null
and not exists (select 1 from ${context.relation(required(to, "to"))} as _parent where ${parentKey} = ${column})`;
    return { failing, groupedBy: [] };
  },

  expression: ({ expression }, context) => {
    const text = required(expression, "expression");
    // On a column, as in dbt_utils, `>= 0` is short for `column >= 0`.
    const isShort =
      context.column !== undefined && /^\s*([<>=]|!=|(is|in|between|like|not (in|between|like))\b)/i.test(text);
    return rowTest(sql`not (${isShort ? `${columnOf(context)} ` : ""}${context.expand(text)})`, context);
  },

  row_count: ({ min, max, equals }, { rows, where, expand }) => {
    required(min ?? max ?? equals, "min, max or equals");
    const limits = Object.entries({ "<": min, ">": max, "<>": equals });
    const off = (count: Fragment): Fragment =>
      joined(
        limits.flatMap(([operator, limit]) =>
          limit === undefined ? [] : [sql`${count} ${operator} (${expand(limit)})`],
        ),
        " or ",
      );
    return {
      failing: sql`select count(*) as row_count from ${rows} having ${off(sql`count(*)`)}`,
      screen: sql`case when ${off(sql`count(case when ${where} then 1 end)`)} then 1 else 0 end`,
    };
  },
};

function rowTest(wrong: Fragment, { rows, where }: TestContext): TestSql {
  return {
    failing: sql`select * from ${rows} where ${wrong}`,
    screen: sql`count(case when ${where === "true" ? wrong : sql`(${where}) and (${wrong})`} then 1 end)`,
    groupedBy: [],
  };
}

function required<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new CallError(`the test needs ${name}`);
  return value;
}

function columnOf({ column, dialect }: TestContext): string {
  return dialect.identifier(required(column, "a column: declare it under one"));
}

function keyOf({ columns }: { readonly columns?: readonly string[] }, { column }: TestContext): readonly string[] {
  return columns?.length ? columns : [required(column, "columns")];
}
