import { readsOnlyHeldInputs } from "../../compile/held-inputs.ts";
import { type ModelNode, placeholdersIn } from "../../compile/manifest.ts";
import { generated } from "../../compile/sql/fill-sql.ts";
import { quoteNames, quoteRelation, type Relation } from "../../engines/dialect.ts";
import { columnsOf, type Removal } from "../../engines/engine.ts";
import { type Built, publishedAs } from "../../state/state.ts";
import { HeadwayError } from "../../support/errors.ts";
import { plural } from "../../support/plural.ts";
import type { Column } from "../../support/rows.ts";
import { addedOrRemoved, type Changes, changesOf, onlyAdded, onlyRemoved } from "../changes-of.ts";
import { metadataOf } from "../metadata.ts";
import type { Step } from "../plan.ts";
import { type Outcome, type Staging, stageQuery } from "../staging.ts";
import { stageBatch } from "./batch.ts";
import { columnChanges, columnsAfterExtending, conformed, needsRebuild } from "./column-changes.ts";
import { checkKey, keyOf, namedColumns, nullableColumns } from "./keys.ts";
import { stagePatch } from "./patch.ts";
import { rebuild, rebuildUnlessLossy } from "./rebuild.ts";
import { finalCondition, withoutExpiredRows, withoutFinalRows } from "./retention.ts";
import { countRows } from "./row-counts.ts";

type IncrementalStep = Step & { readonly node: ModelNode };

export async function stageIncremental(step: IncrementalStep, staging: Staging): Promise<Outcome> {
  const { node } = step;
  const outcome = await rebuildOrExtend(step, staging);
  const keepsOldRows = outcome.action === "incremental" && step.hasHistory;
  const holdsHistory = keepsOldRows || !readsOnlyHeldInputs(node, staging.manifest, staging.state.volatility);
  return { ...outcome, record: { ...outcome.record, holdsHistory } };
}

async function rebuildOrExtend(step: IncrementalStep, staging: Staging): Promise<Outcome> {
  const { node, decision } = step;
  const { engine, state } = staging;
  const record = publishedAs(state, node.relation);
  const mayStartAnew = node.config.full_refresh !== false && (step.fullRefresh || record?.as !== "incremental");
  if (!record || record.as === "view" || mayStartAnew) return rebuild(node, staging);
  if (decision.changed === "metadata" || decision.changed === "age") return addNothing(node, staging);

  const changes = parentChanges(node, record, staging);
  const [missed] = [...changes].find(([, known]) => !known) ?? [];
  const reason =
    decision.changed === "logic"
      ? decision.reason
      : missed && !record.isAdopted && `the changes of ${missed} since it was last built are not known`;
  const rebuilt = reason && (await rebuildUnlessLossy(node, reason, step.hasHistory, staging));
  if (rebuilt) return rebuilt;

  const isAppend = node.config.strategy === "append";
  if (missed && isAppend) refuseToRepeatRows(step, missed, staging);
  const rows = [...changes].map(
    ([id, known]) => [id, known && (isAppend ? onlyAdded : addedOrRemoved)(known)] as const,
  );
  const { batch, touched } = await stageBatch({ node, changes: new Map(rows), staging });
  const [stored, given] = await Promise.all([columnsOf(engine, node.relation), columnsOf(engine, batch)]);
  if (!reason && !record.isAdopted && needsRebuild(node, stored, given, step.hasHistory)) {
    const reshaped = await rebuildForColumns(step, stored, given, staging);
    if (reshaped) return reshaped;
  }
  if (isAppend) await noteWithdrawnRows(node, changes, staging);
  return extend(node, { batch, touched, stored, given, skipsStoredRows: isAppend && Boolean(missed) }, staging);
}

interface Extension {
  readonly batch: Relation;
  readonly touched?: Relation;
  /** The columns of the table and of the batch. */
  readonly stored: readonly Column[];
  readonly given: readonly Column[];
  /** The batch may repeat stored rows, and no key tells which. */
  readonly skipsStoredRows: boolean;
}

async function extend(node: ModelNode, extension: Extension, staging: Staging): Promise<Outcome> {
  const { batch, touched, stored, given, skipsStoredRows } = extension;
  const { dialect } = staging.engine;
  const { relation } = node;
  const result = columnsAfterExtending(node, stored, given, staging.emit);
  await checkKey(staging.engine, node, batch, given);

  const fitted = `select ${conformed(dialect, given, result)} from ${quoteRelation(dialect, batch)}`;
  const old = `select ${conformed(dialect, stored, result)} from ${quoteRelation(dialect, relation)}`;
  const fitsAlready = !skipsStoredRows && JSON.stringify(given) === JSON.stringify(result);
  const query = generated(skipsStoredRows ? `${fitted} except all ${old}` : fitted);
  const all = fitsAlready ? batch : await stageQuery(staging, query, { of: relation, role: "added" });
  const retained = await withoutExpiredRows(node, all, staging);
  const isFinal = await finalCondition(node, staging);
  const added = isFinal ? await withoutFinalRows(node, retained, isFinal, staging) : retained;
  const removal = await stageRemoval(node, { added, touched, isFinal }, result, staging);
  const outcome = await stagePatch(staging, {
    relation,
    delta: { added, removal, replacedBy: removal?.columns },
    metadata: metadataOf(node),
    reshaping: columnChanges(stored, result).summary ? { stored, added: result, result } : undefined,
  });
  return { ...outcome, action: "incremental" };
}

/** A patch without new rows. Running the model for a new description, or to drop old rows, could append rows twice. */
async function addNothing(node: ModelNode, staging: Staging): Promise<Outcome> {
  const { relation } = node;
  const none = generated(`select * from ${quoteRelation(staging.engine.dialect, relation)} where false`);
  const added = await stageQuery(staging, none, { of: relation, role: "added" });
  return {
    ...(await stagePatch(staging, { relation, delta: { added }, metadata: metadataOf(node) })),
    action: "incremental",
  };
}

/** If a rebuild gives the old columns again, the model's two branches disagree, and every run would rebuild. */
async function rebuildForColumns(
  { node, hasHistory }: IncrementalStep,
  stored: readonly Column[],
  given: readonly Column[],
  staging: Staging,
): Promise<Outcome | undefined> {
  const { summary } = columnChanges(stored, given);
  const outcome = await rebuildUnlessLossy(node, `its columns changed: ${summary}`, hasHistory, staging);
  if (!outcome?.result || columnChanges(stored, await columnsOf(staging.engine, outcome.result)).summary)
    return outcome;
  const message = `its incremental branch gives other columns than a full build (${summary}), so it is rebuilt every time`;
  staging.emit({ event: "warning", problem: { place: node.place, message, hint: "Cast them alike in both." } });
  return outcome;
}

/** For each parent that the model asks about: its changes, or undefined if the model missed some. */
function parentChanges(node: ModelNode, record: Built, staging: Staging): Map<string, Changes | undefined> {
  const asked = [node.incrementalSql, node.touchedSql].flatMap((sql) => placeholdersIn(sql, "changes"));
  const hasSeen = (id: string): boolean => record.inputs[id] === staging.before.of(id)?.version;
  return new Map(asked.map(({ id }) => [id, hasSeen(id) ? changesOf(staging, id) : undefined]));
}

/** Without a key, a stored row is known only by its values. New logic or the clock would give it others. */
function refuseToRepeatRows({ node, decision }: IncrementalStep, missed: string, { state }: Staging): void {
  if (decision.changed === "inputs" && !state.volatility.models.has(node.id)) return;
  throw new HeadwayError({
    place: node.place,
    message: `the changes of ${missed} since the model was last built are not known, and appending all its rows would repeat some`,
    hint: "Give the model a unique_key or partition_by, or give up its stored rows with --full-refresh.",
  });
}

async function noteWithdrawnRows(
  node: ModelNode,
  changes: ReadonlyMap<string, Changes | undefined>,
  staging: Staging,
): Promise<void> {
  for (const [id, known] of changes) {
    const withdrawn = known && onlyRemoved(known);
    const [count = 0] = await countRows(staging.engine, withdrawn ? [`(\n${withdrawn.text}\n) as _withdrawn`] : []);
    if (!count) continue;
    const message = `${id} lost or changed ${plural(count, "row")}, and a model that only appends keeps what it took before`;
    const hint = "To follow such changes, use partition_by. To start anew, use --full-refresh.";
    staging.emit({ event: "warning", problem: { place: node.place, message, hint } });
  }
}

/** Which stored rows make way for the added ones. */
async function stageRemoval(
  node: ModelNode,
  { added, touched, isFinal }: { readonly added: Relation; readonly touched?: Relation; readonly isFinal?: string },
  available: readonly Column[],
  staging: Staging,
): Promise<Removal | undefined> {
  const { engine } = staging;
  const { strategy, partition_by = [] } = node.config;
  if (strategy === "append") return undefined;
  const columns = namedColumns(node, "the key", keyOf(node), available);
  let keys = added;
  if (strategy === "partitions") {
    const from = (relation: Relation, names: readonly string[]): string =>
      `select distinct ${quoteNames(engine.dialect, names)} from ${quoteRelation(engine.dialect, relation)}`;
    const all = `${from(added, columns)}${touched ? ` union ${from(touched, partition_by)}` : ""}`;
    const query = generated(isFinal ? `select * from (${all}) as _keys where not coalesce(${isFinal}, false)` : all);
    keys = await stageQuery(staging, query, { of: node.relation, role: "keys" });
  }
  return { keys, columns, nullable: await nullableColumns(engine, keys, columns) };
}
