import type { Node } from "../compile/manifest.ts";
import type { Selection } from "../compile/select.ts";
import type { Workspace } from "../compile/workspace.ts";
import { relationKey } from "../engines/dialect.ts";
import type { Engine, Reader } from "../engines/engine.ts";
import { columnsOf } from "../engines/engine.ts";
import { withEngine, withReader } from "../engines/open.ts";
import { removeArtifact } from "../project/artifacts.ts";
import { type ProjectState, readProjectState } from "../state/project-state.ts";
import { problemsOf } from "../support/errors.ts";
import type { Column } from "../support/rows.ts";
import { archiveLoaded } from "./archive-loaded.ts";
import type { Emit, NodeResult, RunResult } from "./events.ts";
import { holdBack } from "./hold-back.ts";
import type { Plan, Step } from "./plan.ts";
import { planTarget } from "./plan-target.ts";
import { publishStaged } from "./publish-staged.ts";
import type { Quarantine } from "./quarantine.ts";
import { allWell, type Recorder, type RunFindings, startRecorder } from "./recorder.ts";
import { type SourceFolders, sourceFolders } from "./source-folders.ts";
import { stageSteps } from "./stage.ts";
import { type Staging, startStaging } from "./staging.ts";
import { stagedTester } from "./test-staged.ts";

export interface RunOptions extends Selection {
  readonly fullRefresh?: boolean;
  /** False publishes without testing. The next run then catches up on the tests. */
  readonly tests?: boolean;
  /** After a failure, still publish each node whose own tests and whose ancestors' tests passed. */
  readonly keepGoing?: boolean;
  /** A file that cannot be loaded goes here, and its source goes on without it. */
  readonly quarantine?: Quarantine;
  /** A test that warns fails, and any other warning stops publishing. */
  readonly warnError?: boolean;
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
  readonly recorder: Recorder;
  readonly folders: SourceFolders;
}

/** Plans, stages, tests and publishes. A failed node or test shows in the result; only what stops the whole run throws. */
export async function run(workspace: Workspace, options: RunOptions = {}): Promise<RunResult> {
  const recorder = startRecorder(workspace, "run", options.emit);
  const current = { workspace, options, recorder, folders: sourceFolders(workspace) };
  try {
    if (options.dryRun)
      return recorder.result(await withReader(workspace.target, (reader) => foresee(reader, current), options.signal));
    return recorder.close(await withEngine(workspace.target, (engine) => build(engine, current), options.signal));
  } finally {
    await current.folders.close();
  }
}

async function build(engine: Engine, current: Run): Promise<RunFindings> {
  const { workspace, options, recorder } = current;
  const { emit, version, startedAt } = recorder;
  const { signal } = options;
  removeArtifact(workspace.root, "run_results.json");
  const { state, plan, skipped } = await prepare(engine, current);
  const staging = startStaging({ workspace, engine, state, version, startedAt, emit, signal }, plan.environment?.kept);
  await engine.clearWork();
  try {
    emit({ event: "phase", phase: "stage" });
    const nodes = [...skipped, ...(plan.steps.length ? await stageSteps(plan.steps, staging) : [])];

    emit({ event: "phase", phase: "test" });
    const tester = stagedTester(staging, options, plan.idle);
    const results = options.tests === false ? [] : await tester.test(nodes);
    const hasFailed = !allWell({ nodes, tests: results });
    if (hasFailed && !options.keepGoing) return { nodes, tests: results };
    const problems = options.warnError ? recorder.warningsAsErrors() : [];
    if (problems.length) return { nodes, tests: results, problems };
    const retest = options.tests === false ? async () => [] : tester.retest;
    const { ids: heldBack, tests = results } = hasFailed ? await holdBack(staging, nodes, results, retest) : {};

    const columns = options.describe ? await describeStaged(staging) : undefined;
    signal?.throwIfAborted();
    const outcome = await publishStaged(staging, plan, tester.entries()).then(
      (published) => ({ published, heldBack, columns }),
      (error) => ({ problems: problemsOf(error) }),
    );
    if ("problems" in outcome) signal?.throwIfAborted();
    else if (!plan.environment) await archiveLoaded(staging, plan.scans, options.quarantine);
    return { nodes, tests, ...outcome };
  } finally {
    // If this fails too, as on a dropped connection, the next run clears up.
    if (plan.steps.length) await engine.clearWork().catch(() => undefined);
  }
}

async function foresee(reader: Reader, current: Run): Promise<RunFindings> {
  const { plan, skipped } = await prepare(reader, current);
  return { nodes: [...skipped, ...plan.steps.map((step) => untouched(step.node, "planned", forecast(step)))] };
}

/** Why a step would be built and, for a stored incremental model, what would become of its rows. */
function forecast({ node, decision: { reason, changed }, hasHistory, fullRefresh }: Step): string {
  if (!hasHistory || changed !== "logic" || node.kind !== "model") return reason;
  if (node.config.full_refresh === false)
    return `${reason}; it keeps its rows and is extended, since full_refresh=false`;
  if (fullRefresh) return `${reason}; stored rows that cannot be made again are given up`;
  return `${reason}; it keeps its rows and is extended if a rebuild would lose any, unless you use --full-refresh`;
}

async function prepare(
  reader: Reader,
  { workspace, options, recorder, folders }: Run,
): Promise<{ state: ProjectState; plan: Plan; skipped: NodeResult[] }> {
  const state = await readProjectState(workspace, reader);
  options.quarantine?.keepSources(workspace.manifest.nodes);
  const plan = await planTarget(options, recorder.version, {
    workspace,
    reader,
    state,
    folders,
    fullRefresh: options.fullRefresh ?? false,
    quarantine: options.quarantine,
  });
  recorder.emit({ event: "started", id: recorder.id, warehouse: reader.label, nodes: plan.steps.length });
  for (const problem of [...workspace.manifest.warnings, ...(reader.warnings ?? []), ...plan.warnings])
    recorder.emit({ event: "warning", problem });
  for (const area of plan.skippedAreas)
    recorder.emit({ event: "notice", message: `Skipping ${area}: no files in ${workspace.dataLocation}` });
  const skipped = [
    ...plan.unchanged.map((node) => untouched(node, "unchanged")),
    ...plan.withoutData.map((node) => untouched(node, "no_data")),
  ];
  const tested = [...state.tested, ...(plan.environment?.tested ?? [])];
  // A test that warned before has to run again to fail.
  const standing = tested.filter(([, { status }]) => !options.warnError || status !== "warn");
  return { state: { ...state, tested: new Map(standing) }, plan, skipped };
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
