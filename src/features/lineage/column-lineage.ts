import { graphOf } from "../../compile/graph.ts";
import type { ModelNode, Node } from "../../compile/manifest.ts";
import { refOfTable, syntaxTrees } from "../../compile/sql/parse-sql.ts";
import type { Workspace } from "../../compile/workspace.ts";
import { DIALECTS } from "../../engines/dialects.ts";
import { seedColumns } from "../../run/materialize/seed.ts";
import { historyColumns } from "../../run/materialize/snapshot.ts";
import type { Column } from "../../support/rows.ts";
import { named, type Output, type Table, Untraceable } from "./scope.ts";
import type { Statement } from "./syntax-tree.ts";
import { traceQuery } from "./trace-query.ts";

/** A node's columns with their inputs among its parents, or why those are not known. */
type NodeLineage =
  | { readonly columns: readonly Output[]; readonly unknown?: undefined }
  | { readonly columns?: undefined; readonly unknown: string };

/** By node id. */
export type ColumnLineage = ReadonlyMap<string, NodeLineage>;

interface LineageNeeds {
  /** The nodes to trace. By default, all. The columns of their other parents are taken as `stored`. */
  readonly ids?: ReadonlySet<string>;
  /** The columns of a node in the warehouse, if it is there. */
  stored(node: Node): readonly Column[] | undefined | Promise<readonly Column[] | undefined>;
}

/** Traces the SQL of a full build. The warehouse is asked only for columns that the project does not tell. */
export async function columnLineage(
  { manifest, root, target }: Pick<Workspace, "manifest" | "root" | "target">,
  { ids, stored }: LineageNeeds,
): Promise<ColumnLineage> {
  const graph = graphOf(manifest);

  const nodes = manifest.nodes.filter(({ id }) => ids?.has(id) ?? true);
  const models = nodes.filter((node) => node.kind === "model");
  const trees = await syntaxTrees(
    models.map(({ sql }) => sql),
    DIALECTS[target.type],
  );
  const treeOf = new Map(models.map(({ id }, i) => [id, trees[i] as Statement | undefined]));

  const lineage = new Map<string, NodeLineage>();
  const names = new Map<string, readonly { readonly name: string }[] | undefined>();
  const tableOf = (model: string, alias: string): Table => {
    const columns = names.get(model)?.map(({ name }) => ({ name, inputs: [{ model, column: name }] }));
    return columns ? { alias, columns } : { alias, columns: [], other: (column) => [{ model, column }] };
  };
  const traced = async (node: Node): Promise<NodeLineage> => {
    if (node.kind === "model")
      return traceModel(node, treeOf.get(node.id), (name, schema) => {
        const id = refOfTable(name);
        if (id === undefined) return tableOf(schema ? `${schema}.${name}` : name, name);
        if (!id) throw new Untraceable("it reads its own table in a full build");
        return tableOf(id, graph.node(id).relation.name);
      });
    if (node.kind === "source" && node.aliasOf && names.get(node.aliasOf))
      return { columns: tableOf(node.aliasOf, "").columns };
    const columns =
      node.kind === "seed"
        ? await seedColumns(root, node).catch(() => undefined)
        : node.files
          ? node.columns
          : await stored(node);
    return columns
      ? { columns: columns.map(({ name }) => ({ name, inputs: [] })) }
      : { unknown: "its columns are not known" };
  };
  for (const node of nodes) {
    for (const id of node.parents) if (!names.has(id)) names.set(id, await stored(graph.node(id)));
    const found = await traced(node);
    lineage.set(node.id, found);
    const isComplete = found.columns?.every(({ name }) => name);
    names.set(node.id, isComplete ? found.columns : await stored(node));
  }
  return lineage;
}

function traceModel(
  { config }: ModelNode,
  tree: Statement | undefined,
  table: (name: string, schema?: string) => Table,
): NodeLineage {
  if (!tree) return { unknown: "its SQL cannot be parsed" };
  try {
    const columns = traceQuery(tree.node, { table, ctes: new Map() });
    if (config.materialized !== "snapshot") return { columns };
    const dating = (config.strategy === "timestamp" && named(columns, config.updated_at ?? "")?.inputs) || [];
    const history = historyColumns(config.hard_deletes === "new_record");
    return {
      columns: [...columns, ...history.map(({ name, type }) => ({ name, inputs: type === "timestamp" ? dating : [] }))],
    };
  } catch (error) {
    if (error instanceof Untraceable) return { unknown: error.message };
    throw error;
  }
}
