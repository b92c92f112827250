import { graphOf, reach } from "../compile/graph.ts";
import { isMaterialized, type Node, ownedRelations, type Retention } from "../compile/manifest.ts";
import { quoteRelation } from "../engines/dialect.ts";
import { columnsOf, type Reader } from "../engines/engine.ts";
import type { ProjectState } from "../state/project-state.ts";
import { publishedAs } from "../state/state.ts";
import { type Versions, versionsOf } from "../state/versions.ts";
import { isTime } from "../support/column-type.ts";
import { HeadwayError, type Problem } from "../support/errors.ts";
import { type Column, storedName } from "../support/rows.ts";
import type { Expiry } from "./decide.ts";
import { daysAfter, isBefore, keepsRows, timeKey } from "./materialize/retention.ts";
import { countRows } from "./materialize/row-counts.ts";
import type { ScanContext, SourceScan } from "./scan-sources.ts";

/** Finds the expired rows of each node, by id. Only rows that were published before can go, so children have seen them. */
export async function planRetention(
  nodes: readonly Node[],
  { scans, idle }: { readonly scans: ReadonlyMap<string, SourceScan>; readonly idle: ReadonlySet<string> },
  context: ScanContext & { readonly state: ProjectState },
): Promise<{ expiries: Map<string, Expiry>; warnings: Problem[] }> {
  const { workspace, state, reader } = context;
  const graph = graphOf(workspace.manifest);
  const expiries = new Map<string, Expiry>();
  const warnings: Problem[] = [];
  for (const node of nodes) {
    const { id, place, relation, retention } = node;
    const record = retention && publishedAs(state, relation);
    // A patch removes rows by one rule, and there it is by file. After an edit, the column may be a new one.
    if (!retention || record?.logicHash !== node.logicHash || scans.get(id)?.replaced.length) continue;
    const column = datingColumn(node, retention, await columnsOf(reader, relation));
    const before = daysAfter(new Date().toISOString(), -retention.days);
    const expired = `${quoteRelation(reader.dialect, relation)} where ${isBefore(reader.dialect, column, before)}`;
    const [rows] = await countRows(reader, [expired]);
    if (!rows) continue;

    const below = reach([id], graph.children);
    const readers = [...below].slice(1).map(graph.node);
    const published = versionsOf(workspace.manifest, state, "");
    const behind = readers.find((each) => !idle.has(each.id) && isBehind(each, below, published, context));
    if (behind) {
      warnings.push({ place, message: `retain drops no rows until ${behind.id} has read them` });
      continue;
    }
    expiries.set(id, { relation, column, before, rows });
    if (!record.droppedBefore) warnings.push(...(await warnOfShrinking(node, context)));
  }
  return { expiries, warnings };
}

function datingColumn({ place }: Node, { column }: Retention, columns: readonly Column[]): string {
  const found = storedName(column, columns.filter(isTime));
  if (found) return found;
  const others = columns.filter(isTime).map(({ name }) => name);
  throw new HeadwayError({
    place,
    message: `retain needs a column of dates or timestamps, and "${column}" is none`,
    hint: others.length ? `Set retain_by to one of ${others.join(", ")}.` : undefined,
  });
}

/** Whether a node has yet to read the published rows of a parent among `ids`. */
function isBehind(node: Node, ids: ReadonlySet<string>, published: Versions, { state }: ScanContext): boolean {
  if (!ownedRelations(node).length) return false;
  const inputs = publishedAs(state, node.relation)?.inputs;
  const isUnread = (id: string): boolean => !published.isLive(id) && inputs?.[id] !== published.of(id)?.version;
  return !inputs || node.parents.some((id) => ids.has(id) && isUnread(id));
}

/** Names the models that cannot keep what they made of dropped rows. */
async function warnOfShrinking(node: Node, { workspace, state, reader }: ScanContext): Promise<Problem[]> {
  const graph = graphOf(workspace.manifest);
  const shrinking: string[] = [];
  for (const id of reach(graph.children(node.id), (each) =>
    keepsRows(graph.node(each)) ? [] : graph.children(each),
  )) {
    const child = graph.node(id);
    if (publishedAs(state, child.relation) && (await isMadeAgain(child, reader))) shrinking.push(id);
  }
  if (!shrinking.length) return [];
  const message = `from now on, these models are made of the rows that retain keeps: ${shrinking.join(", ")}`;
  const hint = "To outlive those rows, a model must be incremental, with a date or timestamp in its key.";
  return [{ place: node.place, message, hint }];
}

async function isMadeAgain(node: Node, reader: Reader): Promise<boolean> {
  if (!isMaterialized(node, "incremental")) return isMaterialized(node, "table");
  return node.config.strategy !== "append" && !timeKey(node, await columnsOf(reader, node.relation));
}
