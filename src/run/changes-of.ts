import { graphOf, reach } from "../compile/graph.ts";
import { isEphemeral, isMaterialized, type ModelNode, type Placeholder, placeholdersIn } from "../compile/manifest.ts";
import { type Filled, fromItem, generated, publishedRows } from "../compile/sql/fill-sql.ts";
import { quoteRelation } from "../engines/dialect.ts";
import { rowsThatAre } from "../engines/patch-sql.ts";
import { publishedAs } from "../state/state.ts";
import { type Staging, stagedRows, stagedSql } from "./staging.ts";

/** How a node's rows change in this run. A row that is replaced by an equal one is in both. */
export interface Changes {
  readonly added: Filled;
  readonly removed?: Filled;
}

/** Undefined if the changes cannot be known. */
export function changesOf(staging: Staging, id: string): Changes | undefined {
  const { engine, manifest, before, after } = staging;
  if (after.isLive(id) || !before.of(id)) return undefined;
  const next = `select * from ${fromItem(stagedRows(staging, id))} as _next`;
  if (before.of(id)?.version === after.of(id)?.version) return { added: generated(`${next} where false`) };
  const known = patchedRows(staging, id, changesOf);
  if (known || !keepsItsLogic(staging, id) || showsUnrecordedRows(staging, id)) return known;
  const previous = `select * from ${fromItem(publishedRows(id, manifest, engine.dialect))} as _previous`;
  return { added: generated(`${next} except all ${previous}`), removed: generated(`${previous} except all ${next}`) };
}

/** The changes, if they are known without reading all of the node. */
export function cheapChangesOf(staging: Staging, id: string): Changes | undefined {
  return staging.after.isLive(id) || !staging.before.of(id) ? undefined : patchedRows(staging, id, cheapChangesOf);
}

export function addedOrRemoved({ added, removed }: Changes): Filled {
  return removed ? combined(added, "union all", removed) : added;
}

/** The rows that were not there before. */
export function onlyAdded({ added, removed }: Changes): Filled {
  return removed ? combined(added, "except all", removed) : added;
}

/** The rows that are not there any more. */
export function onlyRemoved({ added, removed }: Changes): Filled | undefined {
  return removed && combined(removed, "except all", added);
}

function combined(left: Filled, operator: string, right: Filled): Filled {
  return generated(`select * from ${fromItem(left)} as _left ${operator} select * from ${fromItem(right)} as _right`);
}

/** From the node's own patch, or from its SQL over the changes of a parent. */
function patchedRows(staging: Staging, id: string, ofParent: typeof changesOf): Changes | undefined {
  const { dialect } = staging.engine;
  const node = graphOf(staging.manifest).node(id);
  if (node.kind === "source" && node.aliasOf) return ofParent(staging, node.aliasOf);
  const delta = staging.staged.get(id)?.delta;
  if (delta) {
    const { added, removal } = delta;
    return {
      added: generated(`select * from ${quoteRelation(dialect, added)}`),
      removed: removal && generated(`select * from ${rowsThatAre("removed", dialect, node.relation, removal)}`),
    };
  }

  if (!isMaterialized(node, "view", "ephemeral") || !node.config.row_wise || !keepsItsLogic(staging, id))
    return undefined;
  const ref = onlyChangingRef(staging, node);
  const changes = ref && ofParent(staging, ref.id);
  const over = (rows: Filled): Filled =>
    stagedSql(staging, node.sql, (placeholder) => (placeholder === ref ? rows : undefined));
  return changes && { added: over(changes.added), removed: changes.removed && over(changes.removed) };
}

/** The published and the staged rows come from the same logic, and so have the same columns and meaning. */
function keepsItsLogic({ before, after }: Staging, id: string): boolean {
  return before.of(id)?.upstreamHash === after.of(id)?.upstreamHash;
}

/** A view that was left out of a run shows that run's rows already, so comparing with it would miss them. */
function showsUnrecordedRows({ manifest, state, before }: Staging, id: string): boolean {
  const graph = graphOf(manifest);
  const above = reach([id], (each) =>
    isMaterialized(graph.node(each), "view", "ephemeral") ? graph.parents(each) : [],
  );
  return [...above].map(graph.node).some((node) => {
    const record = publishedAs(state, node.relation);
    return (
      record?.as === "view" &&
      Object.entries(before.inputsOf(node)).some(([parent, version]) => record.inputs[parent] !== version)
    );
  });
}

/** The one place where a model reads a parent that changes, if it has seen all of that parent's earlier changes. */
function onlyChangingRef(
  { state, before, after }: Staging,
  node: ModelNode,
): Extract<Placeholder, { kind: "ref" }> | undefined {
  const [published, next] = [before.inputsOf(node), after.inputsOf(node)];
  const lastRead = isEphemeral(node) ? published : publishedAs(state, node.relation)?.inputs;
  const [ref, another] = placeholdersIn(node.sql, "ref").filter(({ id }) => lastRead?.[id] !== next[id]);
  return ref && !another && lastRead?.[ref.id] === published[ref.id] ? ref : undefined;
}
