import { graphOf, reach } from "../../compile/graph.ts";
import type { Node } from "../../compile/manifest.ts";
import { publishedRelation } from "../../compile/sql/fill-sql.ts";
import type { Workspace } from "../../compile/workspace.ts";
import { withReader } from "../../engines/open.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { HeadwayError, UsageError } from "../../support/errors.ts";
import type { Column } from "../../support/rows.ts";
import { loadDashboards } from "../dashboards/load-dashboards.ts";
import { type ChartRef, chartFinder } from "./charts-of.ts";
import { type ColumnLineage, columnLineage } from "./column-lineage.ts";
import { type ColumnRef, isSame, named } from "./scope.ts";

export interface LineageOptions {
  /** Follow the column to what it feeds, not back to where it comes from. */
  readonly downstream?: boolean;
  readonly signal?: AbortSignal;
}

export interface LineageStep {
  readonly model: string;
  /** Null if the column has no name, or if it is not known which columns of the model are fed. */
  readonly column: string | null;
  /** `table`: an outside one that the SQL names itself. */
  readonly kind: Node["kind"] | "table";
  /** The number of steps from the column that was asked about, which has 0. */
  readonly depth: number;
  /** The columns one step further: its inputs or, downstream, what it feeds. */
  readonly next: readonly Pick<LineageStep, "model" | "column">[];
  /** Why the trail cannot be followed through this model. */
  readonly unknown?: string;
  /** Downstream only. */
  readonly charts?: readonly ChartRef[];
}

type Spot = LineageStep["next"][number];

/** Follows `model.column`. Each column is listed once, the nearest first. */
export async function lineage(
  workspace: Workspace,
  name: string,
  { downstream, signal }: LineageOptions = {},
): Promise<LineageStep[]> {
  const { manifest, root } = workspace;
  const graph = graphOf(manifest);
  const { node, column } = splitName(name.normalize("NFC"), manifest.nodes);
  const ids = reach(downstream ? reach([node.id], graph.children) : [node.id], graph.parents);
  const traced = await columnLineage(workspace, { ids, stored: (each) => storedColumns(workspace, each, signal) });
  const { columns } = traced.get(node.id) ?? {};
  const spelt = columns && named(columns, column)?.name;
  if (columns?.every((each) => each.name) && !spelt) {
    const names = columns.map((each) => each.name);
    throw new UsageError({
      message: `${node.id} has no column "${column}"`,
      hint: didYouMean(column, names) ?? `It has ${names.join(", ")}.`,
    });
  }

  const chartsOf = downstream ? chartFinder(loadDashboards(root, manifest)) : undefined;
  const keyOf = (spot: Spot): string => JSON.stringify([spot.model, spot.column?.toLowerCase()]);
  const start = { model: node.id, column: spelt ?? column };
  const queue = new Map<string, Spot & { depth: number }>([[keyOf(start), { ...start, depth: 0 }]]);
  const steps: LineageStep[] = [];
  for (const { model, column, depth } of queue.values()) {
    const kind = traced.has(model) ? graph.node(model).kind : "table";
    const { next, unknown } = downstream
      ? fedBy({ model, column }, graph.children(model), traced)
      : inputsOf({ model, column }, kind, traced);
    steps.push({
      model,
      column,
      kind,
      depth,
      next,
      unknown,
      charts: column === null ? undefined : chartsOf?.({ model, column }),
    });
    for (const spot of next) if (!queue.has(keyOf(spot))) queue.set(keyOf(spot), { ...spot, depth: depth + 1 });
  }
  return steps;
}

function inputsOf(
  { model, column }: Spot,
  kind: LineageStep["kind"],
  traced: ColumnLineage,
): Pick<LineageStep, "next" | "unknown"> {
  const { columns = [], unknown = "no expression has that name" } = traced.get(model) ?? {};
  const inputs = named(columns, column ?? "")?.inputs;
  return inputs || kind !== "model" ? { next: inputs ?? [] } : { next: [], unknown };
}

function fedBy(
  { model, column }: Spot,
  children: readonly string[],
  traced: ColumnLineage,
): Pick<LineageStep, "next" | "unknown"> {
  if (column === null) {
    const unknown = traced.get(model)?.unknown ?? "a column that it feeds has no name";
    return { next: [], unknown };
  }
  const isIt = (input: ColumnRef): boolean => input.model === model && isSame(input.column, column);
  const next = children.flatMap((child): Spot[] => {
    const fed = traced.get(child)?.columns?.filter(({ inputs }) => inputs.some(isIt));
    return (fed ?? [{ name: "" }]).map(({ name }) => ({ model: child, column: name || null }));
  });
  return { next };
}

/** Both a node's name and a column's may hold dots. A source may be named without `source:`. */
function splitName(name: string, nodes: readonly Node[]): { node: Node; column: string } {
  const found = [name, `source:${name}`].flatMap((full) =>
    nodes.flatMap((node) => (full.startsWith(`${node.id}.`) ? [{ node, column: full.slice(node.id.length + 1) }] : [])),
  );
  const [best] = found.sort((a, b) => a.column.length - b.column.length);
  if (best?.column) return best;
  const model = name.replace(/\.[^.]*$/, "");
  const ids = nodes.map(({ id }) => id);
  if (model === name || best)
    throw new UsageError({ message: `"${name}" names no column`, hint: "Write MODEL.COLUMN." });
  throw new UsageError({ message: `unknown model "${model}"`, hint: didYouMean(model, ids) });
}

/** Lineage works without a warehouse, and then knows less. */
function storedColumns(
  { target }: Workspace,
  node: Node,
  signal?: AbortSignal,
): Promise<readonly Column[] | undefined> {
  return withReader(
    target,
    (reader) => reader.describe(`select * from ${publishedRelation(node, reader.dialect)}`),
    signal,
  ).catch((error) => (error instanceof HeadwayError && !signal?.aborted ? undefined : Promise.reject(error)));
}
