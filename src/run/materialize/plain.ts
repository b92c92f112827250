import type { ModelNode, Sql } from "../../compile/manifest.ts";
import { publishedSql } from "../../compile/sql/fill-sql.ts";
import { quoteRelation, type Relation } from "../../engines/dialect.ts";
import type { Metadata } from "../../engines/engine.ts";
import { metadataOf } from "../metadata.ts";
import { type ModelQuery, type Outcome, type Staging, stagedSql, stageQuery } from "../staging.ts";
import { countRows } from "./row-counts.ts";

/** Builds tables and views, several at a time if given several. It fails whole if one of them fails. */
export async function stagePlain(nodes: readonly ModelNode[], staging: Staging): Promise<Outcome[]> {
  const { engine } = staging;
  const builds = nodes.map((node) => ({
    node,
    kind:
      node.config.materialized === "view" && !staging.workspace.target.environment
        ? ("view" as const)
        : ("table" as const),
    work: engine.workRelation(node.relation),
    query: ownSql(staging, node, node.sql),
    metadata: metadataOf(node),
  }));
  const [only, second] = builds;
  if (only && !second) await stageQuery(staging, only.query, { ...only, of: only.node.relation });
  else await engine.execute(builds.flatMap((build) => engine.stageSql({ ...build, select: build.query.text })));

  const tables = builds.flatMap(({ kind, work }) => (kind === "table" ? [work] : []));
  const counts = await countRows(engine, tables);
  return builds.map(({ node, kind, work, metadata }): Outcome => {
    if (kind === "table") return wholeTable(node.relation, work, metadata, counts[tables.indexOf(work)] ?? 0);
    const own = quoteRelation(engine.dialect, node.relation);
    const sql = publishedSql(node.sql, staging.manifest, engine.dialect, () => own).text;
    return { action: "view", result: work, changes: [{ kind, relation: node.relation, sql, metadata }] };
  });
}

/** Fills a model's SQL, in which `{{this}}` is its published table. */
export function ownSql(
  staging: Staging,
  node: ModelNode,
  sql: Sql,
  special?: Parameters<typeof stagedSql>[2],
): ModelQuery {
  const filled = stagedSql(staging, sql, (placeholder) =>
    placeholder.kind === "this" ? quoteRelation(staging.engine.dialect, node.relation) : special?.(placeholder),
  );
  return { ...filled, nestedLoops: node.config.nested_loops };
}

export function wholeTable(relation: Relation, staged: Relation, metadata: Metadata, rows: number): Outcome {
  return {
    action: "table",
    result: staged,
    changes: [{ kind: "table", relation, staged, metadata }],
    rowsWritten: rows,
    record: { rows },
  };
}
