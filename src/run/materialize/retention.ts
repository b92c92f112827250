// How a run drops expired rows, and keeps what was made of them. A stored row of a child is *final* once retention may
// have dropped some of its input, since making it again would give a smaller sum.
import { graphOf, reach } from "../../compile/graph.ts";
import { isMaterialized, type ModelNode, type Node } from "../../compile/manifest.ts";
import { generated } from "../../compile/sql/fill-sql.ts";
import { type Dialect, quoteNames, quoteRelation, type Relation } from "../../engines/dialect.ts";
import { columnsOf, type Removal } from "../../engines/engine.ts";
import { isRemoved } from "../../engines/patch-sql.ts";
import { type Built, publishedAs } from "../../state/state.ts";
import { isTime } from "../../support/column-type.ts";
import { plural } from "../../support/plural.ts";
import { type Column, storedName } from "../../support/rows.ts";
import type { Expiry } from "../decide.ts";
import { type Staging, stageQuery } from "../staging.ts";
import { keyOf, namedColumns, nullableColumns } from "./keys.ts";
import { countRows } from "./row-counts.ts";

export function daysAfter(day: string, days: number): string {
  return new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);
}

export function isBefore(dialect: Dialect, column: string, day: string): string {
  return `${dialect.identifier(column)} < cast(${dialect.literal(day)} as date)`;
}

/** Whether a node keeps its rows when a parent drops some, so that what lies below it sees no loss. */
export function keepsRows(node: Node): boolean {
  return isMaterialized(node, "incremental", "snapshot");
}

/** The first date or timestamp among the columns by which a model replaces rows. */
export function timeKey(node: ModelNode, columns: readonly Column[]): string | undefined {
  return keyOf(node)
    .map((name) => storedName(name, columns.filter(isTime)))
    .find(Boolean);
}

/** Adds the expired rows to a patch's own removal. */
export async function withExpiredRows(own: Removal | undefined, expiry: Expiry, staging: Staging): Promise<Removal> {
  const { engine } = staging;
  const { dialect } = engine;
  const columns = own?.columns ?? [expiry.column];
  const from = (relation: Relation): string =>
    `select distinct ${quoteNames(dialect, columns)} from ${quoteRelation(dialect, relation)}`;
  const expired = `${from(expiry.relation)} where ${isBefore(dialect, expiry.column, expiry.before)}`;
  const query = generated(own ? `${expired} union ${from(own.keys)}` : expired);
  const keys = await stageQuery(staging, query, { of: expiry.relation, role: "expired" });
  return { keys, columns, nullable: await nullableColumns(engine, keys, columns) };
}

/** What a node's next record says of retention. `startsAnew` if a full refresh has replaced all its rows. */
export function retentionMarks(
  node: Node,
  startsAnew: boolean,
  staging: Staging,
): Pick<Built, "droppedBefore" | "finalBefore"> {
  const old = startsAnew ? undefined : publishedAs(staging.state, node.relation);
  const isIncremental = isMaterialized(node, "incremental");
  return {
    droppedBefore: old?.droppedBefore,
    finalBefore: isIncremental ? finalBefore(node, old, staging) : undefined,
  };
}

/** The day before which a model's stored rows are final. It is one day later than what was dropped, for time zones. */
function finalBefore(node: Node, old: Built | undefined, { manifest, state, staged }: Staging): string | undefined {
  const graph = graphOf(manifest);
  const days = [...reach(node.parents, (id) => (keepsRows(graph.node(id)) ? [] : graph.parents(id)))].flatMap((id) => {
    const { droppedBefore } = staged.get(id)?.record ?? publishedAs(state, graph.node(id).relation) ?? {};
    return droppedBefore ? daysAfter(droppedBefore, 1) : [];
  });
  return [...days, ...(old?.finalBefore ? [old.finalBefore] : [])].sort().at(-1);
}

/** A condition for the keys of a stored model that are final, but for the last `spared` days. Undefined if none can be. */
export async function finalCondition(node: ModelNode, staging: Staging, spared = 0): Promise<string | undefined> {
  const { engine, state } = staging;
  const day = finalBefore(node, publishedAs(state, node.relation), staging);
  const column = day && timeKey(node, await columnsOf(engine, node.relation));
  return column ? isBefore(engine.dialect, column, daysAfter(day, -spared)) : undefined;
}

/** Leaves out the new rows that are older than those which the model has dropped. Children have counted those days. */
export async function withoutExpiredRows(node: ModelNode, added: Relation, staging: Staging): Promise<Relation> {
  const { engine, state, emit } = staging;
  const droppedBefore = staging.expiry?.before ?? publishedAs(state, node.relation)?.droppedBefore;
  if (!node.retention || !droppedBefore) return added;
  const [day = droppedBefore] = [droppedBefore, daysAfter(staging.startedAt, -node.retention.days)].sort();
  const [column = ""] = namedColumns(node, "retain_by", [node.retention.column], await columnsOf(engine, added));
  const [rows, expired] = [quoteRelation(engine.dialect, added), isBefore(engine.dialect, column, day)];
  const [count] = await countRows(engine, [`${rows} where ${expired}`]);
  if (!count) return added;
  emit({
    event: "notice",
    message: `${node.id} leaves out ${plural(count, "row")} from before ${day}, as retain says`,
  });
  const query = generated(`select * from ${rows} where not coalesce(${expired}, false)`);
  return stageQuery(staging, query, { of: node.relation, role: "retained" });
}

/** Leaves out the new rows that would replace final ones, and warns unless they are those very rows, made again. */
export async function withoutFinalRows(
  node: ModelNode,
  added: Relation,
  isFinal: string,
  staging: Staging,
): Promise<Relation> {
  const { engine, emit } = staging;
  const { dialect } = engine;
  const rows = `${quoteRelation(dialect, added)} as _row`;
  if (!(await countRows(engine, [`${rows} where ${isFinal}`]))[0]) return added;

  const [stored, given] = await Promise.all([columnsOf(engine, node.relation), columnsOf(engine, added)]);
  const columns = namedColumns(node, "the key", keyOf(node), given);
  const storedKeys = { keys: node.relation, columns, nullable: await nullableColumns(engine, added, columns) };
  const wouldReplace = `${isFinal} and ${isRemoved(dialect, storedKeys, "_row")}`;
  // Some types, such as Postgres's json, cannot be compared.
  const values = stored
    .filter(({ name }) => storedName(name, given))
    .map(({ name }, i) => `cast(${dialect.identifier(name)} as ${dialect.typeName("text")}) as c${i}`)
    .join(", ");
  // Only the last final day still has its input. For an earlier one, an equal row comes from late data.
  const hasInput = `${isFinal} and not ${await finalCondition(node, staging, 1)}`;
  const old = `select ${values} from ${quoteRelation(dialect, node.relation)} where ${hasInput}`;
  const [count] = await countRows(engine, [
    `(select ${values} from ${rows} where ${wouldReplace} except ${old}) as _new`,
  ]);
  if (count) {
    const message = `${plural(count, "new row")} left out: the stored ones stay, since retain has dropped rows that they were made of`;
    const hint = "If that was no late data, retain more days than one key or partition of this model covers.";
    emit({ event: "warning", problem: { place: node.place, message, hint } });
  }
  const all = `select * from ${rows}`;
  const query = `${all} where not coalesce(${isFinal}, false) union all ${all} where ${isFinal} and not ${isRemoved(dialect, storedKeys, "_row")}`;
  return stageQuery(staging, generated(query), { of: node.relation, role: "open" });
}
