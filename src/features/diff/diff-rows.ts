import { type Dialect, quoteRelation, type Relation } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { isNumeric, portableType } from "../../support/column-type.ts";
import { type Cell, type Column, records, storedName } from "../../support/rows.ts";

export interface Side {
  readonly relation: Relation;
  readonly columns: readonly Column[];
}

export interface RowExample {
  readonly change: "added" | "removed" | "changed";
  /** All compared columns; of a changed row, its key. */
  readonly row: Readonly<Record<string, Cell>>;
  readonly columns?: Readonly<Record<string, { readonly before: Cell; readonly after: Cell }>>;
}

export interface RowDiff {
  /** The columns by which rows were matched. Null if they were compared whole. */
  readonly key: readonly string[] | null;
  readonly rows_before: number;
  readonly rows_after: number;
  readonly rows_added: number;
  readonly rows_removed: number;
  readonly rows_changed: number;
  /** Column → the number of rows in which it changed, if any. */
  readonly changes_by_column: Readonly<Record<string, number>>;
  readonly examples: readonly RowExample[];
}

/** The columns that both tables have, under the names `c0`, `c1`… and in types that can be compared. */
interface Comparison {
  readonly reader: Reader;
  readonly names: readonly string[];
  readonly before: string;
  readonly after: string;
  readonly limit: number;
}

/** Compares two tables in the database, by the first of `keys` that is unique in both. Only counts and examples come back. */
export async function diffRows(
  reader: Reader,
  before: Side | undefined,
  after: Side,
  keys: readonly (readonly string[])[],
  limit: number,
): Promise<RowDiff> {
  const { dialect } = reader;
  const pairs = after.columns.flatMap((column) => {
    const old = before ? before.columns.find(({ name }) => name === storedName(column.name, before.columns)) : column;
    return old ? [{ old, column, isComparable: areComparable(old.type, column.type) }] : [];
  });
  const rowsOf = (relation: Relation, side: "old" | "column", filter = ""): string => {
    const items = pairs.map((pair, i) => `${compared(dialect, pair[side].name, pair.isComparable)} as c${i}`);
    // Rows without a column in common are never the same.
    return `(select ${items.join(", ") || `'${side}' as c0`} from ${quoteRelation(dialect, relation)}${filter})`;
  };
  const shared = pairs.map(({ column }) => column);
  const comparison = {
    reader,
    names: shared.map(({ name }) => name),
    before: before ? rowsOf(before.relation, "old") : rowsOf(after.relation, "column", " where false"),
    after: rowsOf(after.relation, "column"),
    limit,
  };
  for (const key of keys) {
    const positions = key.map((name) => comparison.names.indexOf(storedName(name, shared) ?? ""));
    const found = positions.includes(-1)
      ? undefined
      : await byKey(comparison, positions, (i) => pairs[i]?.old.type === pairs[i]?.column.type);
    if (found) return found;
  }
  return asWholeRows(comparison);
}

/** Other values are compared as text. Some types, such as Postgres's json, have no equality. */
function areComparable(a: string, b: string): boolean {
  const both = (test: (type: string) => unknown): boolean => [a, b].every(test);
  return both(isNumeric) || both((type) => /^(date|timestamp(tz)?)$/.test(type)) || (a === b && both(portableType));
}

function compared(dialect: Dialect, name: string, isComparable: boolean): string {
  return isComparable ? dialect.identifier(name) : `cast(${dialect.identifier(name)} as ${dialect.typeName("text")})`;
}

/** Undefined if the key repeats on either side. */
async function byKey(
  comparison: Comparison,
  key: readonly number[],
  keepsType: (column: number) => boolean,
): Promise<RowDiff | undefined> {
  const { reader, names, before, after, limit } = comparison;
  const list = key.map((i) => `c${i}`).join(", ");
  const survey = (rows: string): Promise<number[]> =>
    numbers(
      reader,
      `select coalesce(sum(n), 0), count(*), ${key.map((i) => `count(*) - count(c${i})`)} from (select ${list}, count(*) as n from ${rows} as t group by ${list}) as g`,
    );
  const [[rows_before = 0, keysBefore, ...nullsBefore], [rows_after = 0, keysAfter, ...nullsAfter]] = await Promise.all(
    [survey(before), survey(after)],
  );
  if (rows_before !== keysBefore || rows_after !== keysAfter) return undefined;

  const matches = key.map((i, place) => {
    if (!nullsBefore[place] || !nullsAfter[place]) return `b.c${i} = a.c${i}`;
    if (!keepsType(i)) return `b.c${i} is not distinct from a.c${i}`;
    // Postgres cannot hash `is not distinct from`.
    const text = (side: string): string =>
      `coalesce('=' || cast(${side}.c${i} as ${reader.dialect.typeName("text")}), '')`;
    return `${text("b")} = ${text("a")}`;
  });
  const sameKey = matches.join(" and ");
  const others = names.flatMap((_, i) => (key.includes(i) ? [] : i));
  const differs = others.map((i) => `b.c${i} is distinct from a.c${i}`);
  const isChanged = differs.map((each) => `(${each})`).join(" or ") || "false";
  const matched = `from ${before} as b join ${after} as a on ${sameKey}`;
  const counts = [isChanged, ...differs].map((condition) => `count(case when ${condition} then 1 end)`);
  const [common = 0, rows_changed = 0, ...perColumn] = await numbers(reader, `select count(*), ${counts} ${matched}`);
  const [rows_added, rows_removed] = [rows_after - common, rows_before - common];

  const alone = (rows: string, alias: string, other: string): string =>
    `select * from ${rows} as ${alias} where not exists (select 1 from ${other} where ${sameKey})`;
  const changedRows = async (): Promise<RowExample[]> => {
    const cells = others.flatMap((i, place) => [`${differs[place]} as d${i}`, `b.c${i} as b${i}`, `a.c${i} as a${i}`]);
    const order = key.map((_, place) => `${place + 1} nulls last`);
    const found = await reader.query(
      `select ${[...key.map((i) => `a.c${i}`), ...cells]} ${matched} where ${isChanged} order by ${order} limit ${limit}`,
    );
    return records(found).map((row) => ({
      change: "changed",
      row: Object.fromEntries(key.map((i) => [names[i], row[`c${i}`]])),
      columns: Object.fromEntries(
        others
          .filter((i) => row[`d${i}`] === "true")
          .map((i) => [names[i], { before: row[`b${i}`], after: row[`a${i}`] }]),
      ),
    }));
  };
  return {
    key: key.map((i) => names[i] as string),
    rows_before,
    rows_after,
    rows_added,
    rows_removed,
    rows_changed,
    changes_by_column: Object.fromEntries(
      others.flatMap((i, place) => (perColumn[place] ? [[names[i], perColumn[place]]] : [])),
    ),
    examples: [
      ...(rows_changed && limit ? await changedRows() : []),
      ...(rows_added ? await examples(comparison, "added", alone(after, "a", `${before} as b`), key) : []),
      ...(rows_removed ? await examples(comparison, "removed", alone(before, "b", `${after} as a`), key) : []),
    ],
  };
}

/** A row that is there twice counts twice. */
async function asWholeRows(comparison: Comparison): Promise<RowDiff> {
  const { reader, names, before, after } = comparison;
  const without = (rows: string, other: string): string =>
    `select * from ${rows} as l except all select * from ${other} as r`;
  const counts = [before, after, `(${without(after, before)})`].map(
    (rows, i) => `(select count(*) from ${rows} as t) as n${i}`,
  );
  const [rows_before = 0, rows_after = 0, rows_added = 0] = await numbers(reader, `select ${counts}`);
  const rows_removed = rows_before - rows_after + rows_added;
  const all = [...names.keys()];
  return {
    key: null,
    rows_before,
    rows_after,
    rows_added,
    rows_removed,
    rows_changed: 0,
    changes_by_column: {},
    examples: [
      ...(rows_added ? await examples(comparison, "added", without(after, before), all) : []),
      ...(rows_removed ? await examples(comparison, "removed", without(before, after), all) : []),
    ],
  };
}

async function examples(
  { reader, names, limit }: Comparison,
  change: RowExample["change"],
  select: string,
  orderBy: readonly number[],
): Promise<RowExample[]> {
  if (!limit || !names.length) return [];
  const { rows } = await reader.query(
    `select * from (${select}) as e order by ${orderBy.map((i) => `c${i} nulls last`)} limit ${limit}`,
  );
  return rows.map((row) => ({ change, row: Object.fromEntries(names.map((name, i) => [name, row[i] ?? null])) }));
}

async function numbers(reader: Reader, select: string): Promise<number[]> {
  return ((await reader.query(select)).rows[0] ?? []).map(Number);
}
