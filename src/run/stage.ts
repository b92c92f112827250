import { storedParents } from "../compile/graph.ts";
import { isMaterialized, type ModelNode, type Node, ownedRelations, statementsOf } from "../compile/manifest.ts";
import { publishedAs } from "../state/state.ts";
import { problemsOf } from "../support/errors.ts";
import { checkContract } from "./check-contract.ts";
import { withStoredSpelling } from "./column-case.ts";
import { builtAs, decide } from "./decide.ts";
import { isBroken, type NodeResult } from "./events.ts";
import { stageIncremental } from "./materialize/incremental.ts";
import { stagePlain } from "./materialize/plain.ts";
import { retentionMarks } from "./materialize/retention.ts";
import { stageSeed } from "./materialize/seed.ts";
import { stageSnapshot } from "./materialize/snapshot.ts";
import { stageSource } from "./materialize/source.ts";
import type { Step } from "./plan.ts";
import type { SourceScan } from "./scan-sources.ts";
import { schedule } from "./schedule.ts";
import type { FileSource } from "./source-folders.ts";
import type { Outcome, Staging } from "./staging.ts";

/** With fewer models ready than this, each is built alone, so that its time is its own. */
const BATCH_FROM = 12;

interface Progress {
  readonly staging: Staging;
  readonly results: Map<string, NodeResult>;
  /** Every name that some query writes before a dot, as in `orders.id`. */
  readonly qualifiers: ReadonlySet<string>;
}

/** Builds the steps out of readers' sight. A failure blocks the node's children, and nothing else. */
export async function stageSteps(steps: readonly Step[], staging: Staging): Promise<NodeResult[]> {
  const { engine, manifest, emit } = staging;
  const schemas = new Set(steps.flatMap(({ node }) => ownedRelations(node).map(({ schema }) => schema)));
  const newBytes = steps.flatMap(({ scan }) => scan?.fresh ?? []).reduce((sum, { size }) => sum + size, 0);
  await engine.prepare([...schemas], { newBytes });

  const stepOf = new Map(steps.map((step) => [step.node.id, step]));
  const statements = [...manifest.nodes.filter((node) => node.kind === "model"), ...manifest.tests].flatMap(
    statementsOf,
  );
  const qualifiers = new Set(statements.flatMap((sql) => sql.qualifiers ?? []));
  const progress: Progress = { staging, results: new Map(), qualifiers };
  await schedule(steps, {
    limit: engine.threads,
    waitsFor: ({ node }) => storedParents(manifest, node).flatMap((id) => stepOf.get(id) ?? []),
    pick: (ready) => nextBatch(ready, staging),
    work: async (batch) => {
      const due = batch.flatMap((step) => stillDue(step, progress) ?? []);
      for (const { node } of due) emit({ event: "node_started", id: node.id });
      if (due.length) await build(due, progress);
    },
  });
  return steps.flatMap(({ node }) => progress.results.get(node.id) ?? []);
}

function nextBatch(ready: readonly Step[], { engine }: Staging): readonly Step[] {
  const plain = ready.filter(({ node }) => isMaterialized(node, "table", "view"));
  const size = Math.min(engine.batchSize, Math.max(BATCH_FROM, Math.ceil(plain.length / engine.threads)));
  return plain.length >= BATCH_FROM ? plain.slice(0, size) : ready.slice(0, 1);
}

/** Decides again, now that the parents are done: one may have failed, or turned out unchanged. */
function stillDue(step: Step, progress: Progress): Step | undefined {
  const { node, fullRefresh, scan, expiry } = step;
  const { workspace, manifest, state, after } = progress.staging;
  const broken = storedParents(manifest, node).find((id) => isBroken(progress.results.get(id)));
  // An environment needs a table of its own, even for rows that turn out to be production's.
  const decision = broken
    ? undefined
    : (decide(node, { workspace, state, versions: after, fullRefresh, scan, expiry }) ?? (step.base && step.decision));
  if (decision) return { ...step, decision };
  if (broken) report(node, { status: "blocked", reason: `${broken} was not built`, seconds: 0 }, progress);
  else report(node, { status: "unchanged", seconds: 0 }, progress);
  return undefined;
}

async function build(batch: readonly Step[], progress: Progress): Promise<void> {
  const { staging } = progress;
  staging.signal?.throwIfAborted();
  const started = performance.now();
  const seconds = (): number => Math.round((performance.now() - started) / batch.length) / 1000;
  const fail = ({ node }: Step, error: unknown): void => {
    staging.signal?.throwIfAborted();
    const problems = problemsOf(error).map((problem) => ({ ...problem, place: problem.place ?? node.place }));
    report(node, { status: "failed", seconds: seconds(), problems }, progress);
  };

  const steps = await Promise.all(
    batch.map(async (step) => ({ ...step, node: await withStoredSpelling(step.node, staging) })),
  );
  const outcomes = await materialize(steps, staging).catch(async (error) => {
    // One of several failed, and took the others with it.
    if (batch.length > 1) for (const step of batch) await build([step], progress);
    else fail(batch[0] as Step, error);
    return [];
  });
  for (const [i, outcome] of outcomes.entries()) {
    const step = steps[i] as Step;
    await accept(step, outcome, seconds, progress).catch((error) => fail(step, error));
  }
}

async function materialize(batch: readonly Step[], shared: Staging): Promise<Outcome[]> {
  const step = batch[0] as Step;
  const { node, scan, expiry, decision } = step;
  const staging = expiry && decision.changed !== "logic" ? { ...shared, expiry } : shared;
  if (node.kind === "source") return [await stageSource(node as FileSource, scan as SourceScan, staging)];
  if (node.kind === "seed") return [await stageSeed(node, staging)];
  if (node.config.materialized === "incremental") return [await stageIncremental({ ...step, node }, staging)];
  if (node.config.materialized === "snapshot") return [await stageSnapshot(node, staging)];
  return stagePlain(
    batch.map((each) => each.node as ModelNode),
    staging,
  );
}

/** Adds a built node to what the run will publish. Rows that did not change keep their version, which spares the children. */
async function accept(
  { node, decision, base, fullRefresh }: Step,
  built: Outcome,
  elapsed: () => number,
  progress: Progress,
): Promise<void> {
  const { staging, qualifiers } = progress;
  const { engine, after, state, version, startedAt } = staging;
  const outcome = await checkContract(node, built, staging);
  const needsAlias = outcome.result && qualifiers.has(node.relation.name.toLowerCase());
  const result = needsAlias ? await engine.alias(outcome.result, node.relation) : outcome.result;

  const old = publishedAs(state, node.relation);
  const sameRows = !base && (outcome.sameRows ?? decision.changed === "metadata");
  const hasNewMetadata = old?.metadataHash !== node.metadataHash;
  const seconds = elapsed();
  const record = {
    project: staging.workspace.name,
    id: node.id,
    relation: node.relation,
    as: builtAs(node),
    version: sameRows && old ? old.version : version,
    ...after.logicOf(node),
    logicHash: node.logicHash,
    metadataHash: node.metadataHash,
    inputs: after.inputsOf(node),
    builtAt: startedAt,
    seconds,
    base,
    ...retentionMarks(node, fullRefresh && outcome.action !== "incremental", staging),
    ...outcome.record,
  };
  const { action, reason = decision.reason, rowsWritten: rows } = outcome;
  const changes = outcome.changes.map((change) => (change.kind === "patch" ? { ...change, hasNewMetadata } : change));
  const changesNothing = sameRows && !hasNewMetadata && node.kind !== "source";
  staging.staged.set(
    node.id,
    changesNothing ? { action, changes: [], record } : { ...outcome, result, changes, record },
  );
  report(node, { status: "built", action, reason, rows, seconds }, progress);
}

function report({ id, kind }: Node, result: Omit<NodeResult, "id" | "kind">, { results, staging }: Progress): void {
  results.set(id, { id, kind, ...result });
  staging.emit({ event: "node_finished", result: { id, kind, ...result } });
}
