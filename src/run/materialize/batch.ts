import type { ModelNode, Placeholder } from "../../compile/manifest.ts";
import { type Binding, generated, located } from "../../compile/sql/fill-sql.ts";
import { quoteNames, quoteRelation, type Relation } from "../../engines/dialect.ts";
import { rowsThatAre } from "../../engines/patch-sql.ts";
import { HeadwayError } from "../../support/errors.ts";
import { type ModelQuery, type Staging, stagedRows, stageQuery } from "../staging.ts";
import { nullableColumns } from "./keys.ts";
import { ownSql } from "./plain.ts";
import { countRows } from "./row-counts.ts";
import { touchedPartitionsSql } from "./touched-partitions.ts";

/** An incremental model's run over its parents' changes. All rows count as changed where `changes` has none. */
interface BatchJob {
  readonly node: ModelNode;
  readonly changes: ReadonlyMap<string, Binding | undefined>;
  readonly staging: Staging;
}

/** Runs the model's incremental branch. `touched` has the partitions that the model says are touched, if it says so. */
export async function stageBatch(job: BatchJob): Promise<{ batch: Relation; touched?: Relation }> {
  const { node, staging } = job;
  const touched = await stageTouched(job);
  const inPieces = touched && limitsBatches(job) && (await stageInBatches(job, touched, "batch"));
  return {
    touched,
    batch: inPieces || (await stageQuery(staging, await batchSql(job, touched), { of: node.relation, role: "batch" })),
  };
}

/** Builds all of a model with `partitions_per_batch`. Undefined if one statement would do. */
export async function stageWholeInBatches(node: ModelNode, staging: Staging): Promise<Relation | undefined> {
  const job = { node, changes: new Map(), staging };
  const touched = limitsBatches(job) ? await stageTouched(job) : undefined;
  return touched && stageInBatches(job, touched);
}

async function stageTouched(job: BatchJob): Promise<Relation | undefined> {
  const { node, staging } = job;
  if (!node.touchedSql) return undefined;
  const partitions = quoteNames(staging.engine.dialect, node.config.partition_by ?? []);
  const query = ownSql(staging, node, node.touchedSql, (placeholder) => changedRows(job, placeholder));
  const text = `select distinct ${partitions} from (${query.text}\n) as _touched (${partitions})`;
  return stageQuery(staging, { ...query, text }, { of: node.relation, role: "touched" });
}

/** Small batches spare this process's memory. A server is left to manage its own. */
function limitsBatches({ node, staging }: BatchJob): boolean {
  return Boolean(node.config.partitions_per_batch && staging.engine.runsInProcess);
}

/** Builds the touched partitions a few at a time into one work table. Undefined if one batch would do. */
async function stageInBatches(job: BatchJob, touched: Relation, role?: string): Promise<Relation | undefined> {
  const { node, staging } = job;
  const { engine, signal } = staging;
  const { partitions_per_batch: size = 1, partition_by: columns = [] } = node.config;
  const [partitions = 0] = await countRows(engine, [touched]);
  if (partitions <= size) return undefined;

  const { dialect } = engine;
  const work = engine.workRelation(node.relation, role);
  const inOrder = `select * from ${quoteRelation(dialect, touched)} order by ${quoteNames(dialect, columns)}`;
  for (let done = 0, rows = 0; done < partitions; done += size) {
    signal?.throwIfAborted();
    const some = generated(`${inOrder} limit ${size} offset ${done}`);
    const keys = await stageQuery(staging, some, { of: node.relation, role: "some" });
    const query = await batchSql(job, keys);
    if (done === 0) await stageQuery(staging, query, { of: node.relation, role });
    else
      await engine
        .execute([`insert into ${quoteRelation(dialect, work)} (\n${query.text}\n)`])
        .catch((error) => Promise.reject(located(error, query, 1)));

    const ownKeys = { keys, columns, nullable: await nullableColumns(engine, keys, columns) };
    const [all = 0, own = 0] = await countRows(engine, [work, rowsThatAre("removed", dialect, work, ownKeys)]);
    rows += own;
    if (all === rows) continue;
    throw new HeadwayError({
      place: node.place,
      message: "it gives rows of partitions that are not touched, which building in batches would repeat",
      hint: "Filter them out, or drop partitions_per_batch.",
    });
  }
  return work;
}

async function batchSql(job: BatchJob, touched: Relation | undefined): Promise<ModelQuery> {
  const { node, staging } = job;
  const { incrementalSql: sql = node.sql, config } = node;
  const ofTouched = touched && (await touchedPartitionsSql(staging.engine, touched, config.partition_by ?? [], sql));
  const query = ownSql(staging, node, sql, (placeholder) =>
    placeholder.kind === "touched_partitions" ? ofTouched?.(placeholder) : changedRows(job, placeholder),
  );
  if (!limitsBatches(job)) return query;
  // Stored together, a partition is later read and replaced without touching the others.
  const order = quoteNames(staging.engine.dialect, config.partition_by ?? []);
  return { ...query, text: `select * from (${query.text}\n) as _batch order by ${order}` };
}

function changedRows({ changes, staging }: BatchJob, placeholder: Placeholder): Binding | undefined {
  return placeholder.kind === "changes"
    ? (changes.get(placeholder.id) ?? stagedRows(staging, placeholder.id))
    : undefined;
}
