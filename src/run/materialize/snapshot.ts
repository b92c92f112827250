import type { ModelNode } from "../../compile/manifest.ts";
import { generated } from "../../compile/sql/fill-sql.ts";
import { quoteRelation, type Relation } from "../../engines/dialect.ts";
import { columnsOf } from "../../engines/engine.ts";
import { type Built, publishedAs } from "../../state/state.ts";
import { HeadwayError } from "../../support/errors.ts";
import type { Column } from "../../support/rows.ts";
import { formerTable } from "../history.ts";
import { metadataOf } from "../metadata.ts";
import { type Outcome, type Staging, stageQuery } from "../staging.ts";
import { columnChanges, conformed, widenedColumns } from "./column-changes.ts";
import { namedColumns, nullableColumns, refuseRepeatedKeys } from "./keys.ts";
import { stagePatch } from "./patch.ts";
import { ownSql, wholeTable } from "./plain.ts";
import { countRows } from "./row-counts.ts";
import { type SnapshotShape, snapshotSql } from "./snapshot-sql.ts";

const VALIDITY: readonly Column[] = [
  { name: "valid_from", type: "timestamp" },
  { name: "valid_to", type: "timestamp" },
  { name: "is_current", type: "boolean" },
];
const IS_DELETED: Column = { name: "is_deleted", type: "boolean" };

/** The columns that a snapshot adds to the model's own. */
export function historyColumns(marksDeleted: boolean): readonly Column[] {
  return marksDeleted ? [...VALIDITY, IS_DELETED] : VALIDITY;
}

export async function stageSnapshot(node: ModelNode, staging: Staging): Promise<Outcome> {
  const { engine, state } = staging;
  const { relation } = node;
  const incoming = await stageQuery(staging, ownSql(staging, node, node.sql), { of: relation, role: "incoming" });
  const last = publishedAs(state, relation) ?? formerTable(node, state, staging.workspace.name);
  const history = last?.as === "snapshot" ? { ...last, columns: await columnsOf(engine, last.relation) } : undefined;
  const shape = await shapeOf(node, incoming, history, staging);
  const query = generated(snapshotSql(shape));
  const metadata = metadataOf(node);

  let outcome: Outcome;
  if (history) {
    const stored = history.columns;
    const added = await stageQuery(staging, query, { of: relation, role: "added" });
    const removal = { keys: added, columns: [...shape.key, "valid_from"], nullable: shape.nullableKey };
    const result = await columnsOf(engine, added);
    const movedFrom = publishedAs(state, relation) ? undefined : history.relation;
    const reshaping =
      movedFrom || columnChanges(stored, result).summary ? { stored, added: result, result } : undefined;
    outcome = await stagePatch(staging, { relation, movedFrom, delta: { added, removal }, metadata, reshaping });
  } else {
    const work = await stageQuery(staging, query, { of: relation, metadata });
    outcome = wholeTable(relation, work, metadata, (await countRows(engine, [work]))[0] ?? 0);
  }
  return { ...outcome, action: "snapshot", record: { ...outcome.record, uniqueKey: shape.key } };
}

/** Sets the incoming rows against the history, and refuses those that do not fit it. */
async function shapeOf(
  node: ModelNode,
  incoming: Relation,
  history: (Built & { readonly columns: readonly Column[] }) | undefined,
  { engine, startedAt }: Staging,
): Promise<SnapshotShape> {
  const { dialect } = engine;
  const { config } = node;
  const stored = history?.columns;
  const refuse = (message: string, hint?: string): never => {
    throw new HeadwayError({ place: node.place, message, hint });
  };
  const given = await columnsOf(engine, incoming);
  // The history columns come last, so an `is_deleted` before them is the model's own.
  const hadMarks = stored?.at(-1)?.name === IS_DELETED.name;
  const marksDeleted = hadMarks || config.hard_deletes === "new_record";
  const storedData = stored?.slice(0, -VALIDITY.length - Number(hadMarks)) ?? [];
  const data =
    widenedColumns(storedData, given) ??
    refuse(
      `the columns no longer fit the history (${columnChanges(storedData, given).summary})`,
      "Cast them to their stored types.",
    );
  const clash = data.find(({ name }) =>
    historyColumns(marksDeleted).some((column) => column.name === name.toLowerCase()),
  );
  if (clash) refuse(`a snapshot adds the column ${clash.name} itself`, "Give yours another name.");

  const key = namedColumns(node, "unique_key", config.unique_key ?? [], given);
  const storedKey = history?.uniqueKey ?? key;
  if (storedKey.toSorted().join() !== key.toSorted().join()) {
    refuse(
      `the history is keyed by ${storedKey.join(", ")}`,
      "For another unique_key, start a snapshot under a new name.",
    );
  }
  await refuseRepeatedKeys(engine, node, incoming, key);
  const [updatedAt] =
    config.strategy === "timestamp" ? namedColumns(node, "updated_at", [config.updated_at ?? ""], given) : [];
  const nullable = await nullableColumns(engine, incoming, updatedAt ? [...key, updatedAt] : key);
  if (updatedAt && nullable.includes(updatedAt)) refuse(`${updatedAt} is null in some rows, so they cannot be dated`);

  const checksAll = (config.check_cols?.join() ?? "all") === "all";
  const past = `${conformed(dialect, stored ?? [], [...data, ...VALIDITY])}, ${hadMarks ? "coalesce(is_deleted, false)" : "false"} as _deleted`;
  return {
    dialect,
    incoming: `(select ${conformed(dialect, given, data)} from ${quoteRelation(dialect, incoming)})`,
    stored: `(select ${past} from ${history ? quoteRelation(dialect, history.relation) : `${quoteRelation(dialect, incoming)} where false`})`,
    data,
    key,
    nullableKey: [...nullable, ...(history ? await nullableColumns(engine, history.relation, key) : [])],
    compared: checksAll
      ? given.map(({ name }) => name)
      : namedColumns(node, "check_cols", config.check_cols ?? [], given),
    updatedAt,
    hardDeletes: config.hard_deletes ?? "ignore",
    marksDeleted,
    now: `cast(${dialect.literal(startedAt.replace("T", " ").replace("Z", ""))} as ${dialect.typeName("timestamp")})`,
  };
}
