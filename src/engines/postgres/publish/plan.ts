import { HeadwayError } from "../../../support/errors.ts";
import { doubleQuoted } from "../../../support/sql-quotes.ts";
import { type Relation, relationName } from "../../dialect.ts";
import type { Change } from "../../engine.ts";
import { covers, createIndexSql, declaredIndexes, dropIndexSql, type Index, without } from "../indexes.ts";
import { pgQuoted } from "../names.ts";
import type { Stored } from "./catalog.ts";
import { removalSql } from "./removal-sql.ts";
import { refuseToBreakReplicas, refuseToStrandReplicas } from "./replication.ts";

/** How one change is carried out. */
export interface PublishStep {
  readonly change: Change;
  /** What has the name now. */
  readonly old?: Stored;
  /** Statements that run before the transaction starts. */
  readonly onWorkTables: readonly string[];
  /** Statements that readers neither see nor wait for until the commit. */
  readonly unlocked: readonly string[];
  /** Statements that need `old` to themselves. */
  readonly locked: readonly string[];
  /** `old` stays, with its id and all that is tied to it, and only its contents change. */
  readonly inPlace: boolean;
  /** Some of its columns are dropped or retyped in place, which a view on it would forbid. */
  readonly reshaped: boolean;
}

type TableChange = Extract<Change, { kind: "table" | "patch" }>;

/**
 * A new table takes the place of the old by name. The old is refilled instead, which is slower, if others have tied
 * things to it that cannot follow, if it is replicated, or if `keepOldRows` asks that earlier snapshots go on seeing
 * its rows.
 */
export function planStep(change: Change, catalog: ReadonlyMap<string, Stored>, keepOldRows: boolean): PublishStep {
  const old = catalog.get(pgQuoted(change.relation));
  const step = { change, old, onWorkTables: [], unlocked: [], locked: [], inPlace: false, reshaped: false };
  if (change.kind === "patch") {
    return { ...step, ...planInPlace(change, required(change.relation, catalog), required(change.added, catalog)) };
  }
  if (change.kind === "table" && old?.kind === "table") {
    const rows = required(change.staged, catalog);
    if (old.attached.length || old.publications.length || (keepOldRows && shapeOf(old) === shapeOf(rows))) {
      return { ...step, ...planInPlace(change, old, rows) };
    }
  }
  if (old && old.kind !== change.kind) {
    refuseToStrandReplicas(old);
    refuseIfAttached(old);
  }
  if (change.kind !== "table") return step;
  const staged = required(change.staged, catalog);
  const keys = without(declaredIndexes(change.metadata), staged.indexes).map((key) => createIndexSql(staged, key));
  return { ...step, onWorkTables: [...(old ? tuningSql(old, staged) : []), ...keys] };
}

/** Gives a new table the options that were set on the old. Those of a column stay behind if its type has changed. */
function tuningSql(old: Stored, staged: Stored): string[] {
  const typeIn = ({ columns }: Stored, name: string | null): string | undefined =>
    columns.find((column) => column.name === name)?.type;
  return old.tuning
    .filter(({ column }) => typeIn(old, column) === typeIn(staged, column))
    .map(({ clause }) => `alter table ${pgQuoted(staged)} ${clause}`);
}

export function refuseIfAttached(old: Stored): void {
  if (!old.attached.length) return;
  throw new HeadwayError({
    message: `${old.kind} ${relationName(old)} has to be dropped, but this would be lost: ${old.attached.join(", ")}`,
    hint: "Nothing was published. Remove those objects, run again, and then create them again.",
  });
}

function planInPlace(change: TableChange, old: Stored, rows: Stored): Partial<PublishStep> {
  const table = pgQuoted(old);
  const removal = change.kind === "patch" ? change.removal : undefined;
  const deletes = change.kind === "table" ? [`delete from ${table}`] : removal ? removalSql(old, removal) : [];
  if (deletes.length && old.cascades.length) {
    throw new HeadwayError({
      message: `replacing rows of ${relationName(old)} would change another table, through ${old.cascades[0]}`,
      hint: "Nothing was published. Drop that foreign key.",
    });
  }

  const declared = declaredIndexes(change.metadata);
  const stale = without(old.indexes, declared).filter(({ kind }) => kind !== "lookup");
  const missing: Index[] = without(declared, old.indexes);
  if (removal && !covers([...without(old.indexes, stale), ...missing], removal.columns)) {
    missing.push({ kind: "lookup", columns: removal.columns });
  }

  const alterations = change.kind === "table" ? columnAlterations(old, rows) : [];
  refuseToBreakReplicas(old, { deletes: deletes.length > 0, alterations, droppedIndexes: stale });
  const columns = rows.columns.map(({ name }) => doubleQuoted(name)).join(", ");
  const filling = [
    ...stale.map((index) => dropIndexSql(old, index)),
    ...(alterations.length ? [`alter table ${table} ${alterations.join(", ")}`] : []),
    `insert into ${table} (${columns}) select ${columns} from ${pgQuoted(rows)}`,
    ...missing.map((index) => createIndexSql(old, index)),
    ...(change.kind === "table" ? [`analyze ${table}`] : []),
  ];
  const needsLock = stale.length || alterations.length || missing.some(({ kind }) => kind === "primary");
  const step = { inPlace: true, reshaped: alterations.length > 0 };
  if (old.forcesRowSecurity) {
    // The policies could hide rows from the `delete`, or refuse new ones. No other session sees them lifted.
    const security = (mode: string): string => `alter table ${table} ${mode} row level security`;
    return { ...step, locked: [security("no force"), ...deletes, ...filling, security("force")] };
  }
  return needsLock ? { ...step, unlocked: deletes, locked: filling } : { ...step, unlocked: [...deletes, ...filling] };
}

/** The clauses that give the emptied table `old` the columns of `rows`. New columns go last. */
function columnAlterations(old: Stored, rows: Stored): string[] {
  const dropped = old.columns.filter(({ name }) => !rows.columns.some((column) => column.name === name));
  const others = rows.columns.flatMap(({ name, type }) => {
    const before = old.columns.find((column) => column.name === name);
    if (!before) return [`add ${doubleQuoted(name)} ${type}`];
    return before.type === type ? [] : [`alter ${doubleQuoted(name)} type ${type} using null`];
  });
  return [...dropped.map(({ name }) => `drop ${doubleQuoted(name)}`), ...others];
}

function shapeOf({ columns }: Stored): string {
  return JSON.stringify(columns.map(({ name, type }) => [name, type]));
}

function required(relation: Relation, catalog: ReadonlyMap<string, Stored>): Stored {
  const stored = catalog.get(pgQuoted(relation));
  if (!stored) throw new HeadwayError(`${relationName(relation)} was dropped during the run; run again`);
  return stored;
}
