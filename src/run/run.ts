import type { Node } from "../compile/manifest.ts";
import type { Selection } from "../compile/select.ts";
import type { Workspace } from "../compile/workspace.ts";
import { relationKey } from "../engines/dialect.ts";
import type { Engine, Reader } from "../engines/engine.ts";
import { columnsOf } from "../engines/engine.ts";
import { withEngine, withReader } from "../engines/open.ts";
import { removeArtifact } from "../project/artifacts.ts";
import { readState, type State } from "../state/state.ts";
import { problemsOf } from "../support/errors.ts";
import type { Column } from "../support/rows.ts";
import { archiveLoaded } from "./archive-loaded.ts";
import type { Emit, NodeResult, RunResult } from "./events.ts";
import { allWell, type Findings, type Journal, openJournal } from "./journal.ts";
import { type Plan, planRun } from "./plan.ts";
import { publishStaged } from "./publish-staged.ts";
import { type SourceFolders, sourceFolders } from "./source-folders.ts";
import { stageSteps } from "./stage.ts";
import { type Staging, startStaging } from "./staging.ts";
import { runDataTests } from "./testing/data-tests.ts";
import { dueTests } from "./testing/due-tests.ts";
import { noteLeftBehind } from "./testing/left-behind.ts";

export interface RunOptions extends Selection {
  readonly fullRefresh?: boolean;
  /** False publishes without testing. The next run then catches up on the tests. */
  readonly tests?: boolean;
  /** Only say what would be built, and why. */
  readonly dryRun?: boolean;
  /** Add the columns of what was built, and of its parents, to the result. */
  readonly describe?: boolean;
  readonly emit?: Emit;
  readonly signal?: AbortSignal;
}

interface Run {
  readonly workspace: Workspace;
  readonly options: RunOptions;
  readonly journal: Journal;
  readonly folders: SourceFolders;
}

/** Plans, stages, tests and publishes. A failed node or test shows in the result; only what stops the whole run throws. */
export async function run(workspace: Workspace, options: RunOptions = {}): Promise<RunResult> {
  const journal = openJournal(workspace, "run", options.emit);
  const current = { workspace, options, journal, folders: sourceFolders(workspace) };
  try {
    if (options.dryRun)
      return journal.result(await withReader(workspace.target, (reader) => foresee(reader, current), options.signal));
    return journal.close(await withEngine(workspace.target, (engine) => build(engine, current), options.signal));
  } finally {
    await current.folders.close();
  }
}

async function build(engine: Engine, current: Run): Promise<Findings> {
  const { workspace, options, journal } = current;
  const { emit, version, startedAt } = journal;
  const { signal } = options;
  removeArtifact(workspace.root, "run_results.json");
  const { state, plan, skipped } = await prepare(engine, current);
  const staging = startStaging({ workspace, engine, state, version, startedAt, emit, signal });
  await engine.clearWork();
  try {
    emit({ event: "phase", phase: "stage" });
    const nodes = [...skipped, ...(plan.steps.length ? await stageSteps(plan.steps, staging) : [])];

    emit({ event: "phase", phase: "test" });
    const broken = new Set(
      nodes.flatMap(({ id, status }) => (status === "failed" || status === "blocked" ? [id] : [])),
    );
    const due = options.tests === false ? [] : dueTests(staging, options, plan.idle, broken);
    const tests = await runDataTests(due, { reader: engine, root: workspace.root, emit, signal });
    if (!allWell({ nodes, tests })) {
      noteLeftBehind(staging, tests, new Set(nodes.map(({ id }) => id)));
      return { nodes, tests };
    }

    const columns = options.describe ? await describeStaged(staging) : undefined;
    signal?.throwIfAborted();
    const outcome = await publishStaged(staging, plan, tests).then(
      (published) => ({ published, columns }),
      (error) => ({ problems: problemsOf(error) }),
    );
    if ("problems" in outcome) signal?.throwIfAborted();
    else await archiveLoaded(staging, plan.scans);
    return { nodes, tests, ...outcome };
  } finally {
    // If this fails too, as on a dropped connection, the next run clears up.
    if (plan.steps.length) await engine.clearWork().catch(() => undefined);
  }
}

async function foresee(reader: Reader, current: Run): Promise<Findings> {
  const { plan, skipped } = await prepare(reader, current);
  return {
    nodes: [...skipped, ...plan.steps.map(({ node, decision }) => untouched(node, "planned", decision.reason))],
  };
}

async function prepare(
  reader: Reader,
  { workspace, options, journal, folders }: Run,
): Promise<{ state: State; plan: Plan; skipped: NodeResult[] }> {
  const state = await readState(reader);
  const plan = await planRun(options, journal.version, {
    workspace,
    reader,
    state,
    folders,
    fullRefresh: options.fullRefresh ?? false,
  });
  journal.emit({ event: "started", id: journal.id, warehouse: reader.label, nodes: plan.steps.length });
  for (const problem of reader.warnings ?? []) journal.emit({ event: "warning", problem });
  for (const { warning } of plan.scans.values()) if (warning) journal.emit({ event: "warning", problem: warning });
  for (const area of plan.skippedAreas)
    journal.emit({ event: "notice", message: `Skipping ${area}: no files in ${workspace.dataLocation}` });
  const skipped = [
    ...plan.unchanged.map((node) => untouched(node, "unchanged")),
    ...plan.withoutData.map((node) => untouched(node, "no_data")),
  ];
  return { state, plan, skipped };
}

function untouched({ id, kind }: Node, status: NodeResult["status"], reason?: string): NodeResult {
  return { id, kind, status, reason, seconds: 0 };
}

async function describeStaged({
  engine,
  manifest,
  staged,
  state,
}: Staging): Promise<Record<string, readonly Column[]>> {
  const wanted = new Set(manifest.nodes.flatMap(({ id, parents }) => (staged.has(id) ? [id, ...parents] : [])));
  const columns: Record<string, readonly Column[]> = {};
  for (const { id, relation } of manifest.nodes.filter((node) => wanted.has(node.id))) {
    const readable = staged.get(id)?.result ?? state.existing.get(relationKey(relation));
    if (readable) columns[id] = await columnsOf(engine, readable);
  }
  return columns;
}
