import type { Dialect } from "../../engines/dialect.ts";
import type { Column } from "../../support/rows.ts";

/** A select list that gives the `wanted` columns from those `present`: null where absent, cast where the type differs. */
export function conformed(dialect: Dialect, present: readonly Column[], wanted: readonly Column[]): string {
  const items = wanted.map(({ name, type }) => {
    const column = dialect.identifier(name);
    const found = present.find((other) => other.name === name);
    return found?.type === type ? column : `cast(${found ? column : "null"} as ${dialect.typeName(type)}) as ${column}`;
  });
  return items.join(", ");
}

export interface ColumnChanges {
  readonly added: readonly Column[];
  readonly missing: readonly Column[];
  readonly retyped: readonly Column[];
  /** In words. Empty if only the order differs, or nothing. */
  readonly summary: string;
}

export function columnChanges(stored: readonly Column[], next: readonly Column[]): ColumnChanges {
  const typeIn = (columns: readonly Column[], name: string): string | undefined =>
    columns.find((column) => column.name === name)?.type;
  const added = next.filter(({ name }) => !typeIn(stored, name));
  const missing = stored.filter(({ name }) => !typeIn(next, name));
  const retyped = next.filter(({ name, type }) => (typeIn(stored, name) ?? type) !== type);
  const words = [
    ...added.map(({ name }) => `${name} is new`),
    ...missing.map(({ name }) => `${name} is gone`),
    ...retyped.map(({ name, type }) => `${name} was ${typeIn(stored, name)} and is ${type}`),
  ];
  return { added, missing, retyped, summary: words.join(", ") };
}
