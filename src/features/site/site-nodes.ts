import { readFileSync } from "node:fs";
import { isMart, type ModelNode, type Node } from "../../compile/manifest.ts";
import { publishedRelation, publishedSql } from "../../compile/sql/fill-sql.ts";
import type { Workspace } from "../../compile/workspace.ts";
import { type Dialect, relationName } from "../../engines/dialect.ts";
import { pathOnDisk } from "../../project/project-files.ts";
import { decodeProjectFile } from "../../project/read-text.ts";
import type { RunResult } from "../../run/events.ts";
import type { ProjectState } from "../../state/project-state.ts";
import { publishedAs } from "../../state/state.ts";
import { formatProblem } from "../../support/errors.ts";
import { type Column, storedName } from "../../support/rows.ts";
import type { Dashboard } from "../dashboards/dashboard.ts";
import type { StoredColumns } from "../dashboards/read-columns.ts";
import { chartFinder } from "../lineage/charts-of.ts";
import { columnLineage } from "../lineage/column-lineage.ts";
import { named, type Output } from "../lineage/scope.ts";
import type { SiteNode } from "./site-data.ts";
import { siteTests } from "./site-tests.ts";

interface WarehouseFacts {
  readonly dialect: Dialect;
  readonly state: ProjectState;
  readonly columns: StoredColumns;
  readonly rowCounts: ReadonlyMap<string, number | undefined>;
  readonly run?: RunResult;
  readonly dashboards: readonly Dashboard[];
}

/** What the project says of each node, with what the warehouse knows of it. */
export async function siteNodes(
  workspace: Workspace,
  { dialect, state, columns, rowCounts, run, dashboards }: WarehouseFacts,
): Promise<SiteNode[]> {
  const lineage = await columnLineage(workspace, { stored: ({ id }) => columns.get(id) });
  const chartsOf = chartFinder(dashboards);
  const tests = siteTests(workspace.manifest, state, run);
  const failed = new Map(run?.nodes.map(({ id, problems }) => [id, problems]));
  return workspace.manifest.nodes.map((node) => {
    const { id, kind, description, parents, relation, tags } = node;
    const built = publishedAs(state, relation);
    const isSource = node.kind === "source";
    return {
      id,
      kind,
      description,
      parents,
      name: isSource ? `${node.area}.${node.name}` : node.name,
      form: node.kind === "model" ? node.config.materialized : kind,
      isMart: isMart(node),
      relation: relationName(relation),
      file: node.kind === "model" ? node.sql.file : node.place.file,
      areas: [...new Set(isSource ? [node.area, ...tags] : tags)],
      columns: columnsOf(node, columns.get(id), lineage.get(id)?.columns).map((column) => ({
        ...column,
        charts: chartsOf({ model: id, column: column.name }),
      })),
      untraced: kind === "model" ? lineage.get(id)?.unknown : undefined,
      tests: tests.get(id) ?? [],
      published: columns.has(id) || (isSource && node.scan !== undefined),
      // A copy was built by another engine, from other SQL.
      isEdited: built !== undefined && built.as !== "copy" && built.logicHash !== node.logicHash,
      rows: rowCounts.get(id),
      builtAt: built?.builtAt,
      seconds: built?.seconds,
      failure: failed.get(id)?.map(formatProblem).join("\n"),
      ...(node.kind === "model" && sqlOf(node, workspace, dialect)),
    };
  });
}

/** The warehouse's columns in its order, then any that only the SQL or the YAML has. */
function columnsOf(
  { columns: described }: Node,
  stored: readonly Column[] = [],
  traced: readonly Output[] = [],
): SiteNode["columns"] {
  const unbuilt = traced.filter(({ name }) => name && !storedName(name, stored));
  return [...new Set([...stored, ...unbuilt, ...described].map(({ name }) => name))].map((name) => ({
    name,
    ...described.find((column) => column.name === name),
    ...stored.find((column) => column.name === name),
    inputs: named(traced, name)?.inputs,
  }));
}

function sqlOf(
  node: ModelNode,
  { root, manifest }: Workspace,
  dialect: Dialect,
): Pick<SiteNode, "sourceSql" | "compiledSql"> {
  const { file } = node.sql;
  return {
    sourceSql: decodeProjectFile(readFileSync(pathOnDisk(root, file)), file),
    compiledSql: publishedSql(node.sql, manifest, dialect, () => publishedRelation(node, dialect)).text,
  };
}
