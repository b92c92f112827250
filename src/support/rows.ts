export interface Column {
  readonly name: string;
  /** A portable type where there is one, else the engine's own in lower case. */
  readonly type: string;
}

/**
 * A value as exact text, the same on every engine: `true`, `-12`, `1.50`, `0.1`, `NaN`, `Infinity`, `2025-01-31`,
 * `08:30:00`, `2025-01-31T08:30:00.25` and, for timestamptz, `2025-01-31T08:30:00Z`.
 */
export type Cell = string | null;

export interface Rows {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly Cell[])[];
}

/** The rows as objects, by column name. */
export function records({ columns, rows }: Rows): Record<string, Cell>[] {
  return rows.map((row) => Object.fromEntries(columns.map(({ name }, i) => [name, row[i] ?? null])));
}

/** The name of the column that `name` means, whatever its case. Undefined if there is none. */
export function storedName(name: string, columns: readonly Column[]): string | undefined {
  const exact = columns.find((column) => column.name === name);
  return (exact ?? columns.find((column) => column.name.toLowerCase() === name.toLowerCase()))?.name;
}
