import type { ModelNode } from "../../compile/manifest.ts";
import type { Dialect } from "../../engines/dialect.ts";
import { holdsValuesOf } from "../../support/column-type.ts";
import { HeadwayError } from "../../support/errors.ts";
import type { Column } from "../../support/rows.ts";
import type { Emit } from "../events.ts";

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

/** The stored columns and the new ones, each with a type that holds both old and new values. Undefined if none does. */
export function widenedColumns(stored: readonly Column[], given: readonly Column[]): Column[] | undefined {
  const widened = stored.flatMap((old) => {
    const next = given.find(({ name }) => name === old.name) ?? old;
    return holdsValuesOf(old.type, next.type) ? old : holdsValuesOf(next.type, old.type) ? next : [];
  });
  return widened.length === stored.length ? [...widened, ...columnChanges(stored, given).added] : undefined;
}

/** Whether a batch with other columns calls for a rebuild. One that fits into a table with history does not. */
export function needsRebuild(
  { config }: ModelNode,
  stored: readonly Column[],
  given: readonly Column[],
  hasHistory: boolean,
): boolean {
  if (config.on_schema_change || config.full_refresh === false) return false;
  return columnChanges(stored, (hasHistory && widenedColumns(stored, given)) || given).summary !== "";
}

/** The columns that an incremental model has after it takes a batch, by `on_schema_change`. */
export function columnsAfterExtending(
  node: ModelNode,
  stored: readonly Column[],
  given: readonly Column[],
  emit: Emit,
): readonly Column[] {
  const { full_refresh, on_schema_change = full_refresh === false ? "fail" : undefined } = node.config;
  const changes = columnChanges(stored, given);
  if (!changes.summary) return stored;
  if (on_schema_change === "sync_all_columns") return given;
  if (on_schema_change === "append_new_columns" && !changes.retyped.length) return [...stored, ...changes.added];
  const widened = (!on_schema_change && widenedColumns(stored, given)) || refuseColumnChanges(node, changes);
  if (changes.missing.length) {
    const message = `it no longer selects ${changes.missing.map(({ name }) => name).join(", ")}, so new rows have null there`;
    const hint = "Set on_schema_change to keep or drop such columns, or rebuild with --full-refresh.";
    emit({ event: "warning", problem: { place: node.place, message, hint } });
  }
  return widened;
}

export function refuseColumnChanges({ place, config }: ModelNode, { summary, retyped }: ColumnChanges): never {
  const policies = `${retyped.length ? "" : '"append_new_columns" or '}"sync_all_columns"`;
  throw new HeadwayError({
    place,
    message: `its columns changed (${summary}), and no longer fit the stored table`,
    hint: `Set on_schema_change to ${policies}${config.full_refresh === false ? "" : ", or rebuild with --full-refresh"}.`,
  });
}
