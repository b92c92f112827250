import { graphOf } from "../../compile/graph.ts";
import type { Node } from "../../compile/manifest.ts";
import {
  type Binding,
  fillSql,
  fromItem,
  generated,
  located,
  publishedRelation,
  publishedRows,
} from "../../compile/sql/fill-sql.ts";
import type { Workspace } from "../../compile/workspace.ts";
import type { Engine, Reader } from "../../engines/engine.ts";
import { withEngine, withReader } from "../../engines/open.ts";
import type { Emit } from "../../run/events.ts";
import type { Step } from "../../run/plan.ts";
import { planTarget } from "../../run/plan-target.ts";
import { startRecorder } from "../../run/recorder.ts";
import { sourceFolders } from "../../run/source-folders.ts";
import { stageSteps } from "../../run/stage.ts";
import { stagedRows, startStaging } from "../../run/staging.ts";
import { type ProjectState, readProjectState } from "../../state/project-state.ts";
import { relocated } from "../../state/published.ts";
import type { Built } from "../../state/state.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { HeadwayError, UsageError } from "../../support/errors.ts";
import type { Rows } from "../../support/rows.ts";

export interface PreviewOptions {
  readonly limit: number;
  readonly emit?: Emit;
  readonly signal?: AbortSignal;
}

/** The first rows that a model's SQL gives now. Ancestors that are out of date are staged for it and then thrown away. */
export async function preview(
  workspace: Workspace,
  name: string,
  { limit, emit, signal }: PreviewOptions,
): Promise<Rows> {
  const { manifest, target } = workspace;
  const ids = manifest.nodes.map(({ id }) => id);
  if (!ids.includes(name)) throw new UsageError({ message: `unknown model "${name}"`, hint: didYouMean(name, ids) });
  const node = graphOf(manifest).node(name);
  const recorder = startRecorder(workspace, "run", emit);
  const folders = sourceFolders(workspace);

  const planned = async (
    reader: Reader,
  ): Promise<{ state: ProjectState; steps: Step[]; kept: ReadonlyMap<string, Built> }> => {
    const state = await readProjectState(workspace, reader);
    const context = { workspace, reader, state, folders, fullRefresh: false };
    const plan = await planTarget({ select: [`+${name}`] }, recorder.version, context);
    if (plan.withoutData.includes(node))
      throw new UsageError(`${name} has no data: there are no files for it in ${workspace.dataLocation}`);
    const steps = plan.steps.filter((step) => !step.isCarried && (step.node !== node || node.kind !== "model"));
    return { state, steps, kept: plan.environment?.kept ?? new Map() };
  };
  const onPublished = async (reader: Reader): Promise<Rows | undefined> => {
    const { steps, kept } = await planned(reader);
    if (steps.length) return undefined;
    const published = relocated(manifest, kept, target.environment);
    return firstRows(reader, node, limit, (id) => publishedRows(id, published, reader.dialect));
  };
  const onStaged = async (engine: Engine): Promise<Rows> => {
    const { state, steps, kept } = await planned(engine);
    const staging = startStaging({ ...recorder, workspace, engine, state, signal }, kept);
    await engine.clearWork();
    try {
      const problems = (await stageSteps(steps, staging)).flatMap((result) => result.problems ?? []);
      if (problems.length) throw new HeadwayError(problems);
      return await firstRows(engine, node, limit, (id) => stagedRows(staging, id));
    } finally {
      await engine.clearWork();
    }
  };
  try {
    return (await withReader(target, onPublished, signal)) ?? (await withEngine(target, onStaged, signal));
  } finally {
    await folders.close();
  }
}

async function firstRows(reader: Reader, node: Node, limit: number, rowsOf: (id: string) => Binding): Promise<Rows> {
  const query =
    node.kind === "model"
      ? fillSql(node.sql, (placeholder) =>
          placeholder.kind === "ref" ? rowsOf(placeholder.id) : publishedRelation(node, reader.dialect),
        )
      : generated(`select * from ${fromItem(rowsOf(node.id))}`);
  try {
    return await reader.query(`select * from (\n${query.text}\n) as _preview limit ${limit}`);
  } catch (error) {
    throw located(error, query, 1);
  }
}
