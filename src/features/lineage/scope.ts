import { SESSION_VALUE } from "../../compile/volatility.ts";

/** A column of a node, or of an outside table. */
export interface ColumnRef {
  readonly model: string;
  readonly column: string;
}

export interface Output {
  /** Empty for an expression without a name, which each engine names in its own way. */
  readonly name: string;
  readonly inputs: readonly ColumnRef[];
}

/** What a `from` item offers. */
export interface Table {
  readonly alias?: string;
  readonly columns: readonly Output[];
  /** Present if it may have more columns than those. Gives the inputs of one. */
  readonly other?: (name: string) => readonly ColumnRef[];
}

/** The names that an expression can use. */
export interface Scope {
  readonly tables: readonly Table[];
  /** What `*` gives. A column of `using` is there once. */
  readonly columns: readonly Output[];
  /** The items of the select list so far. */
  readonly earlier?: readonly Output[];
  readonly outer?: Scope;
}

/** Thrown where only a guess could go on. */
export class Untraceable extends Error {}

export function isSame(a: string | undefined, b: string | undefined): boolean {
  return a?.toLowerCase() === b?.toLowerCase();
}

export function named(columns: readonly Output[], name: string): Output | undefined {
  return columns.find((column) => column.name === name) ?? columns.find((column) => isSame(column.name, name));
}

function columnOf(table: Table, name: string): readonly ColumnRef[] | undefined {
  return named(table.columns, name)?.inputs ?? table.other?.(name);
}

/** The inputs of a name such as `id`, `stops.id`, `main.stops.id` or `position.lat`. */
export function resolveName(path: readonly string[], scope: Scope): readonly ColumnRef[] {
  const [first = "", ...rest] = path;
  for (let level: Scope | undefined = scope; level; level = level.outer) {
    for (const [i, column] of rest.entries()) {
      const table = i < 2 && level.tables.find(({ alias }) => isSame(alias, path[i]));
      const found = table && columnOf(table, column);
      if (found) return found;
    }
    const known = named(level.columns, first);
    if (known) return known.inputs;
    if (!rest.length && SESSION_VALUE.test(first.toLowerCase())) return [];
    const earlier = named(level.earlier ?? [], first);
    const open = level.tables.filter(({ other }) => other);
    const hasRival = open.length > 1 || earlier || (level.outer && named(level.outer.columns, first));
    if (open.length && hasRival) throw new Untraceable(`it is not known which table has the column ${first}`);
    const wholeRow = rest.length ? undefined : level.tables.find(({ alias }) => isSame(alias, first));
    const found = open[0]?.other?.(first) ?? earlier?.inputs ?? wholeRow?.columns.flatMap(({ inputs }) => inputs);
    if (found) return found;
  }
  throw new Untraceable(`no table that it reads has a column ${path.join(".")}`);
}

export function distinct(refs: readonly ColumnRef[]): ColumnRef[] {
  return [...new Map(refs.map((ref) => [`${ref.model}\0${ref.column}`, ref])).values()];
}
