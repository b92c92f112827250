import { type Filled, fromItem, generated, publishedRows } from "../compile/fill-sql.ts";
import { graphOf } from "../compile/graph.ts";
import { holesIn, isEphemeral, type ModelNode, type Node } from "../compile/manifest.ts";
import { quoteRelation } from "../engines/dialect.ts";
import { isRemoved } from "../engines/patch-sql.ts";
import { publishedAs } from "../state/state.ts";
import { type Staging, stagedRows, stagedSql } from "./staging.ts";

/** The rows that a node gains or loses in this run. Undefined if they cannot be known. */
export function changesOf(staging: Staging, id: string): Filled | undefined {
  const { engine, manifest, before, after } = staging;
  const { dialect } = engine;
  const node = graphOf(manifest).node(id);
  if (!isComparable(staging, id)) return undefined;
  const next = `select * from ${fromItem(stagedRows(staging, id))} as _next`;
  if (before.of(id)?.version === after.of(id)?.version) return generated(`${next} where false`);

  const delta = staging.staged.get(id)?.delta;
  if (delta) {
    const removed =
      delta.removal &&
      `${quoteRelation(dialect, node.relation)} as _row where ${isRemoved(dialect, delta.removal, "_row")}`;
    return generated(
      `select * from ${quoteRelation(dialect, delta.added)}${removed ? ` union all select * from ${removed}` : ""}`,
    );
  }
  const rowWise = throughRowWise(staging, node, changesOf);
  if (rowWise) return rowWise;
  const previous = `select * from ${fromItem(publishedRows(id, manifest, dialect))} as _previous`;
  return generated(`(${next} except all ${previous})\nunion all (${previous} except all ${next})`);
}

/** The rows that a node gains in this run, if they are known without reading it all. */
export function newRowsOf(staging: Staging, id: string): Filled | undefined {
  if (!isComparable(staging, id)) return undefined;
  const added = staging.staged.get(id)?.delta?.added;
  if (added) return generated(`select * from ${quoteRelation(staging.engine.dialect, added)}`);
  return throughRowWise(staging, graphOf(staging.manifest).node(id), newRowsOf);
}

/** The published and the staged rows were made by the same logic, from data that Headway tracks. */
function isComparable({ before, after }: Staging, id: string): boolean {
  const lineage = before.of(id)?.lineage;
  return lineage !== undefined && lineage === after.of(id)?.lineage && !after.isLive(id);
}

/** A row-wise view's SQL over a part of its parent, if only one parent changes and it is read once. */
function throughRowWise(staging: Staging, node: Node, partOf: typeof changesOf): Filled | undefined {
  if (!isRowWise(node)) return undefined;
  const published = staging.before.inputsFor(node);
  const read = isEphemeral(node) ? published : publishedAs(staging.state, node.relation)?.inputs;
  const next = staging.after.inputsFor(node);
  const [hole, second] = holesIn(node.sql, "ref").filter(({ id }) => read?.[id] !== next[id]);
  if (!hole || second || read?.[hole.id] !== published[hole.id]) return undefined;
  const part = partOf(staging, hole.id);
  return part && stagedSql(staging, node.sql, (each) => (each === hole ? part : undefined));
}

function isRowWise(node: Node): node is ModelNode {
  return node.kind === "model" && Boolean(node.config.row_wise) && /^(view|ephemeral)$/.test(node.config.materialized);
}
