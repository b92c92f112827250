import { type Binding, generated } from "../../compile/fill-sql.ts";
import type { ModelNode } from "../../compile/manifest.ts";
import { holesIn } from "../../compile/manifest.ts";
import { quoteNames, quoteRelation, type Relation } from "../../engines/dialect.ts";
import type { Removal } from "../../engines/engine.ts";
import { columnsOf } from "../../engines/engine.ts";
import { type Built, publishedAs } from "../../state/state.ts";
import { HeadwayError } from "../../support/errors.ts";
import type { Column } from "../../support/rows.ts";
import { changesOf } from "../changes-of.ts";
import type { Decision } from "../decide.ts";
import { metadataOf } from "../metadata.ts";
import { type Outcome, type Staging, stageQuery } from "../staging.ts";
import { buildsInTurns, stageBatch, stageInTurns, stageTouched } from "./batch.ts";
import { columnChanges, conformed } from "./column-changes.ts";
import { namedColumns, nullableColumns, refuseRepeatedKeys } from "./keys.ts";
import { stagePatch } from "./patch.ts";
import { stagePlain, wholeTable } from "./plain.ts";
import { countRows } from "./row-counts.ts";

export async function stageIncremental(node: ModelNode, decision: Decision, staging: Staging): Promise<Outcome> {
  const { engine, state } = staging;
  const record = publishedAs(state, node.relation);
  const mayRebuild = node.config.full_refresh !== false;
  if (!record || record.as === "view" || (decision.scope === "whole" && mayRebuild)) return rebuild(node, staging);
  if (decision.scope === "metadata") return retrim(node, staging);
  if (decision.scope === "whole") {
    const message = `not rebuilt (${decision.reason}), since full_refresh=false; its stored rows keep the logic that they were built with`;
    staging.emit({ event: "warning", problem: { place: node.place, message } });
  }

  const changes = parentChanges(node, record, staging);
  const [missed] = [...changes].find(([, rows]) => !rows) ?? [];
  if (missed && mayRebuild)
    return rebuild(node, staging, `the changes of ${missed} since it was last built are not known`);
  if (missed && node.config.strategy === "append") {
    throw new HeadwayError({
      place: node.place,
      message: `the changes of ${missed} since the model was last built are not known, and appending all its rows would repeat some`,
      hint: "Give the model a unique_key or partition_by.",
    });
  }
  const job = { node, changes, staging };
  const touched = await stageTouched(job);
  const batch =
    (touched && buildsInTurns(job) && (await stageInTurns(job, touched, "batch"))) || (await stageBatch(job, touched));
  const [stored, given] = await Promise.all([columnsOf(engine, node.relation), columnsOf(engine, batch)]);
  const { summary } = columnChanges(stored, given);
  if (summary && mayRebuild) return rebuildForColumns(node, staging, stored, summary);
  const result = summary ? reshapedColumns(node, stored, given) : stored;

  await checkKey(node, batch, given, staging);
  const removal = await stageRemoval(node, batch, touched, given, staging);
  const isReshaped = columnChanges(stored, result).summary !== "";
  const needsConforming = !isReshaped && JSON.stringify(given) !== JSON.stringify(stored);
  const conforming = generated(
    `select ${conformed(engine.dialect, given, stored)} from ${quoteRelation(engine.dialect, batch)}`,
  );
  const added = needsConforming ? await stageQuery(staging, conforming, { of: node.relation, role: "added" }) : batch;
  const outcome = await stagePatch(staging, {
    relation: node.relation,
    delta: { added, removal, replacedBy: removal?.columns },
    metadata: metadataOf(node),
    reshaping: isReshaped ? { stored, added: given, result } : undefined,
  });
  return { ...outcome, action: "incremental" };
}

async function rebuild(node: ModelNode, staging: Staging, reason?: string): Promise<Outcome> {
  const outcome = (await rebuildInTurns(node, staging)) ?? ((await stagePlain([node], staging))[0] as Outcome);
  const rows = outcome.result as Relation;
  await checkKey(node, rows, await columnsOf(staging.engine, rows), staging);
  return { ...outcome, reason };
}

async function rebuildInTurns(node: ModelNode, staging: Staging): Promise<Outcome | undefined> {
  const job = { node, changes: new Map(), staging };
  const touched = buildsInTurns(job) && (await stageTouched(job));
  const work = touched && (await stageInTurns(job, touched));
  if (!work) return undefined;
  const [rows = 0] = await countRows(staging.engine, [work]);
  return wholeTable(node.relation, work, metadataOf(node), rows);
}

/** A patch without rows. Running the model for a new description could append rows twice. */
async function retrim(node: ModelNode, staging: Staging): Promise<Outcome> {
  const none = generated(`select * from ${quoteRelation(staging.engine.dialect, node.relation)} where false`);
  const added = await stageQuery(staging, none, { of: node.relation, role: "added" });
  const outcome = await stagePatch(staging, {
    relation: node.relation,
    delta: { added },
    metadata: metadataOf(node),
  });
  return { ...outcome, action: "incremental" };
}

/** If a rebuild gives the old columns again, the model's two branches disagree, and every run would rebuild. */
async function rebuildForColumns(
  node: ModelNode,
  staging: Staging,
  stored: readonly Column[],
  summary: string,
): Promise<Outcome> {
  const outcome = await rebuild(node, staging, `its columns changed: ${summary}`);
  if (columnChanges(stored, await columnsOf(staging.engine, outcome.result as Relation)).summary) return outcome;
  const message = `its incremental branch gives other columns than a full build (${summary}), so it is rebuilt every time`;
  staging.emit({ event: "warning", problem: { place: node.place, message, hint: "Cast them alike in both." } });
  return outcome;
}

/** For each parent that the model asks about: its changed rows, or undefined if the model missed some. */
function parentChanges(node: ModelNode, record: Built, staging: Staging): Map<string, Binding | undefined> {
  const asked = [node.incrementalSql, node.touchedSql].flatMap((sql) => holesIn(sql, "changes"));
  return new Map(
    asked.map(({ id }) => [
      id,
      record.inputs[id] === staging.before.of(id)?.version ? changesOf(staging, id) : undefined,
    ]),
  );
}

async function checkKey(
  node: ModelNode,
  rows: Relation,
  columns: readonly Column[],
  { engine }: Staging,
): Promise<void> {
  const { unique_key = [], partition_by = [] } = node.config;
  namedColumns(node, "partition_by", partition_by, columns);
  if (unique_key.length)
    await refuseRepeatedKeys(engine, node, rows, namedColumns(node, "unique_key", unique_key, columns));
}

/** Which stored rows make way for the batch. */
async function stageRemoval(
  node: ModelNode,
  batch: Relation,
  touched: Relation | undefined,
  given: readonly Column[],
  staging: Staging,
): Promise<Removal | undefined> {
  const { engine } = staging;
  const { strategy, unique_key = [], partition_by = [] } = node.config;
  if (strategy === "append") return undefined;
  const columns = namedColumns(node, "the key", strategy === "merge" ? unique_key : partition_by, given);
  let keys = batch;
  if (strategy === "partitions") {
    const from = (relation: Relation, names: readonly string[]): string =>
      `select distinct ${quoteNames(engine.dialect, names)} from ${quoteRelation(engine.dialect, relation)}`;
    const query = generated(`${from(batch, columns)}${touched ? ` union ${from(touched, partition_by)}` : ""}`);
    keys = await stageQuery(staging, query, { of: node.relation, role: "keys" });
  }
  return { keys, columns, nullable: await nullableColumns(engine, keys, columns) };
}

/** The columns that a table which may not be rebuilt will have, by `on_schema_change`. */
function reshapedColumns(node: ModelNode, stored: readonly Column[], given: readonly Column[]): readonly Column[] {
  const { on_schema_change = "fail" } = node.config;
  const { added, retyped, summary } = columnChanges(stored, given);
  if (on_schema_change === "sync_all_columns") return given;
  if (on_schema_change === "append_new_columns" && !retyped.length) return [...stored, ...added];
  throw new HeadwayError({
    place: node.place,
    message: `its columns changed (${summary}), and full_refresh=false forbids a rebuild`,
    hint: `Set on_schema_change to ${retyped.length ? "" : '"append_new_columns" or '}"sync_all_columns".`,
  });
}
