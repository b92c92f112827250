import type { ModelNode } from "../../compile/manifest.ts";
import { quoteRelation, type Relation } from "../../engines/dialect.ts";
import { columnsOf, type Reader } from "../../engines/engine.ts";
import { publishedAs } from "../../state/state.ts";
import { changedVars } from "../../state/versions.ts";
import { holdsValuesOf, portableType } from "../../support/column-type.ts";
import { plural } from "../../support/plural.ts";
import { type Column, storedName } from "../../support/rows.ts";
import { metadataOf } from "../metadata.ts";
import type { Outcome, Staging } from "../staging.ts";
import { stageWholeInBatches } from "./batch.ts";
import { columnChanges, refuseColumnChanges } from "./column-changes.ts";
import { checkKey } from "./keys.ts";
import { stagePlain, wholeTable } from "./plain.ts";
import { finalCondition } from "./retention.ts";
import { countRows } from "./row-counts.ts";

/** Builds an incremental model from nothing. */
export async function rebuild(node: ModelNode, staging: Staging): Promise<Outcome & { readonly result: Relation }> {
  const { engine } = staging;
  const work = await stageWholeInBatches(node, staging);
  const outcome = work
    ? wholeTable(node.relation, work, metadataOf(node), (await countRows(engine, [work]))[0] ?? 0)
    : ((await stagePlain([node], staging))[0] as Outcome);
  const result = outcome.result as Relation;
  await checkKey(engine, node, result, await columnsOf(engine, result));
  return { ...outcome, result };
}

/** Rebuilds a stored model, unless that would lose what must stay. Then it warns, and the model is to be extended. */
export async function rebuildUnlessLossy(
  node: ModelNode,
  reason: string,
  hasHistory: boolean,
  staging: Staging,
): Promise<Outcome | undefined> {
  const { engine, emit } = staging;
  const keep = (why: string, hint?: string): undefined => {
    const message = `not rebuilt (${reason}), since ${why}; it is extended, and its stored rows stay as they were made`;
    emit({ event: "warning", problem: { place: node.place, message, hint } });
  };
  if (node.config.full_refresh === false) return keep("full_refresh=false");

  const isFinal = await finalCondition(node, staging);
  const [final] = await countRows(
    engine,
    isFinal ? [`${quoteRelation(engine.dialect, node.relation)} where ${isFinal}`] : [],
  );
  if (final) return keep(`retain has dropped the input of ${plural(final, "stored row")}`, adviceFor(node, staging));

  const outcome = await rebuild(node, staging);
  const loss = await lossFrom(outcome.result, node, hasHistory, engine);
  if (!loss) {
    emit({ event: "notice", message: `Rebuilding ${node.id}: ${reason}` });
    return { ...outcome, reason };
  }
  await engine.discard(outcome.result);
  return keep(`a rebuild would lose ${loss}`, adviceFor(node, staging));
}

/** What the stored table has and must keep, and the rebuilt one lacks. */
async function lossFrom(
  rebuilt: Relation,
  node: ModelNode,
  hasHistory: boolean,
  reader: Reader,
): Promise<string | undefined> {
  const { on_schema_change } = node.config;
  if (!hasHistory && !on_schema_change) return undefined;
  const [stored, given] = await Promise.all([columnsOf(reader, node.relation), columnsOf(reader, rebuilt)]);
  const changes = columnChanges(stored, given);
  if (on_schema_change === "fail" && changes.summary) refuseColumnChanges(node, changes);
  const [column] = [...changes.missing, ...changes.retyped];
  if (on_schema_change === "append_new_columns" && column) return `the column ${column.name}`;
  const rows = hasHistory ? await countLostRows(rebuilt, node, stored, given, reader) : 0;
  return rows ? plural(rows, "stored row") : undefined;
}

/** A row is known by its key. Without one, a partition must not shrink; without those, a row is known by its values. */
async function countLostRows(
  rebuilt: Relation,
  { relation, config }: ModelNode,
  stored: readonly Column[],
  given: readonly Column[],
  reader: Reader,
): Promise<number> {
  const { dialect } = reader;
  const shared = given.filter(({ name }) => stored.some((column) => column.name === name));
  const key = (config.unique_key?.length ? config.unique_key : config.partition_by)?.map((name) =>
    storedName(name, shared),
  );
  const hasKey = config.strategy !== "append" && key?.length && !key.includes(undefined);
  const compared = (hasKey ? shared.filter(({ name }) => key.includes(name)) : shared).map(({ name, type }) => {
    const old = stored.find((column) => column.name === name)?.type ?? type;
    const common = holdsValuesOf(type, old) ? type : holdsValuesOf(old, type) ? old : "text";
    // Some types, such as Postgres's json, cannot be compared.
    const comparable = portableType(common) ?? (common === "numeric" ? common : "text");
    return `cast(${dialect.identifier(name)} as ${dialect.typeName(comparable)})`;
  });
  const side = (rows: Relation): string => `select ${compared.join(", ")} from ${quoteRelation(dialect, rows)}`;
  const names = compared.map((_, i) => `c${i}`).join(", ");
  const lost = compared.length ? `(${side(relation)} except all ${side(rebuilt)}) as _lost (${names})` : relation;
  return (await countRows(reader, [lost]))[0] ?? 0;
}

function adviceFor(node: ModelNode, { workspace, state, after }: Staging): string {
  const record = publishedAs(state, node.relation);
  const vars = record ? changedVars(record, after.logicOf(node)) : [];
  const undeclared = vars.filter((name) => !workspace.parameters.includes(name));
  const declare = `If ${undeclared.join(", ")} differs from run to run, add "parameters: [${undeclared.join(", ")}]" to project.yml. `;
  return `${undeclared.length ? declare : ""}To rebuild it and give that up: headway run --full-refresh --select ${node.id}`;
}
