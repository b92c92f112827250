import { graphOf } from "../compile/graph.ts";
import { isEphemeral, type Manifest, type Placeholder, type Sql } from "../compile/manifest.ts";
import { type Binding, type Filled, fillSql, located, publishedRelation } from "../compile/sql/fill-sql.ts";
import type { Workspace } from "../compile/workspace.ts";
import { quoteRelation, type Relation } from "../engines/dialect.ts";
import type { Change, Engine, Metadata, Removal, StateEntry } from "../engines/engine.ts";
import type { ProjectState } from "../state/project-state.ts";
import type { Built } from "../state/state.ts";
import { type Versions, versionsOf } from "../state/versions.ts";
import type { Expiry } from "./decide.ts";
import type { Emit } from "./events.ts";

/** How a table's next rows differ from its published ones. */
export interface Delta {
  readonly added: Relation;
  readonly removal?: Removal;
  /** No stored row stays that agrees with an added row on these columns. */
  readonly replacedBy?: readonly string[];
}

/** What building one node gave. */
export interface Outcome {
  readonly action: string;
  /** None if the stored rows turned out to be right already. */
  readonly changes: readonly Change[];
  /** Holds the node's rows as they would be published. */
  readonly result?: Relation;
  readonly delta?: Delta;
  /** The rows are the published ones, whatever else changes. */
  readonly sameRows?: boolean;
  readonly rowsWritten?: number;
  /** Replaces the plan's reason. */
  readonly reason?: string;
  readonly record?: Partial<Built>;
  readonly entries?: readonly StateEntry[];
}

export interface Staged extends Outcome {
  readonly record: Built;
  /** A published view that stays as it is, while it shows the new rows of a parent. */
  readonly isKeptView?: boolean;
}

/** One run's work in progress. */
export interface Staging {
  readonly workspace: Workspace;
  readonly manifest: Manifest;
  readonly engine: Engine;
  readonly state: ProjectState;
  /** The version of all that this run writes. */
  readonly version: string;
  readonly startedAt: string;
  readonly staged: Map<string, Staged>;
  /** As published. */
  readonly before: Versions;
  /** With what is staged so far. */
  readonly after: Versions;
  /** The rows that the node which is being built is to drop. */
  readonly expiry?: Expiry;
  readonly emit: Emit;
  readonly signal?: AbortSignal;
}

/** `state` is production's. What an environment has and keeps counts as staged over it. */
export function startStaging(
  given: Omit<Staging, "manifest" | "staged" | "before" | "after">,
  kept: ReadonlyMap<string, Built> = new Map(),
): Staging {
  const { workspace, state, version } = given;
  const { manifest } = workspace;
  const staged = new Map<string, Staged>();
  for (const [id, record] of kept) staged.set(id, { action: "table", changes: [], result: record.relation, record });
  const after = versionsOf(manifest, state, version, (id) => staged.get(id)?.record);
  return { ...given, manifest, staged, before: versionsOf(manifest, state, version), after };
}

/** A node's rows as they would be published. */
export function stagedRows(staging: Staging, id: string): Binding {
  const node = graphOf(staging.manifest).node(id);
  if (node.kind === "source" && node.aliasOf) return stagedRows(staging, node.aliasOf);
  const { result, isKeptView } = staging.staged.get(id) ?? {};
  if (node.kind === "model" && (isKeptView || isEphemeral(node))) return stagedSql(staging, node.sql);
  return result ? quoteRelation(staging.engine.dialect, result) : publishedRelation(node, staging.engine.dialect);
}

/** Fills SQL so that it reads what would be published. `special` fills any placeholder first. */
export function stagedSql(
  staging: Staging,
  sql: Sql,
  special?: (placeholder: Placeholder) => Binding | undefined,
): Filled {
  return fillSql(
    sql,
    (placeholder) =>
      special?.(placeholder) ??
      (placeholder.kind === "ref" ? stagedRows(staging, placeholder.id) : `<${placeholder.kind}>`),
  );
}

/** SQL to stage, with what its model's settings say about planning it. */
export type ModelQuery = Filled & { readonly nestedLoops?: boolean };

/** Creates a work relation for `of`. */
export async function stageQuery(
  { engine }: Staging,
  query: ModelQuery,
  { of, role, kind = "table", metadata }: { of: Relation; role?: string; kind?: "table" | "view"; metadata?: Metadata },
): Promise<Relation> {
  const work = engine.workRelation(of, role);
  try {
    await engine.execute(engine.stageSql({ kind, work, select: query.text, metadata, nestedLoops: query.nestedLoops }));
  } catch (error) {
    throw located(error, query, 1);
  }
  return work;
}
