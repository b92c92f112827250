import { STATE_TABLE, type StateEntry } from "../engine.ts";
import { sparkDialect } from "./dialect.ts";
import type { SparkPool } from "./pool.ts";
import { ignoreMissing } from "./sql-error.ts";
import { ownRelation, type Storage } from "./storage.ts";

/** Scope → key → value. */
export type StateByScope = ReadonlyMap<string, ReadonlyMap<string, string>>;

/** What stands under a published name. It is all that a switch needs, forwards or back. */
export interface Definition {
  readonly select: string;
  readonly comment?: string;
  /** Absent for a view. */
  readonly storage?: Storage;
}

/** The engine's own scope in the state: a `Definition` for each `schema.name`. */
export const DEFINITIONS = "spark.definitions";

/** Reads the state, or its next version that the journal shows; all of it, or one scope. */
export async function loadState(
  pool: SparkPool,
  { view = STATE_TABLE.name, scope = "", home = pool.home } = {},
): Promise<StateByScope> {
  const filter = scope ? ` where scope = ${sparkDialect.literal(scope)}` : "";
  const rows = await pool.run(`select scope, key, value from ${ownRelation(view, home)}${filter}`).catch(ignoreMissing);
  const entries = (rows ?? []).map(([scope, key, value]) => ({
    scope: scope ?? "",
    key: key ?? "",
    value: value ?? null,
  }));
  return withEntries(new Map(), entries);
}

export function withEntries(state: StateByScope, entries: readonly StateEntry[]): StateByScope {
  const next = new Map([...state].map(([scope, values]) => [scope, new Map(values)]));
  for (const { scope, key, value } of entries) {
    const values = next.get(scope) ?? new Map<string, string>();
    next.set(scope, values);
    if (value === null) values.delete(key);
    else values.set(key, value);
  }
  return next;
}

export function definitionOf(state: StateByScope, name: string): Definition | undefined {
  const stored = state.get(DEFINITIONS)?.get(name);
  return stored === undefined ? undefined : JSON.parse(stored);
}
