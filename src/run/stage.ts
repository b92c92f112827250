import { storedParents } from "../compile/graph.ts";
import { type ModelNode, type Node, ownedRelations } from "../compile/manifest.ts";
import { publishedAs } from "../state/state.ts";
import { problemsOf } from "../support/errors.ts";
import { checkContract } from "./check-contract.ts";
import { builtAs, type Decision, decide } from "./decide.ts";
import type { NodeResult } from "./events.ts";
import { stageIncremental } from "./materialize/incremental.ts";
import { stagePlain } from "./materialize/plain.ts";
import { stageSeed } from "./materialize/seed.ts";
import { stageSnapshot } from "./materialize/snapshot.ts";
import { stageSource } from "./materialize/source.ts";
import type { Step } from "./plan.ts";
import type { FileSource, SourceScan } from "./scan-sources.ts";
import { schedule } from "./schedule.ts";
import type { Outcome, Staging } from "./staging.ts";

/** With fewer models ready than this, each is built alone, so that its time is its own. */
const BATCH_FROM = 12;

/** Builds the steps out of readers' sight. A failure blocks the node's children, and nothing else. */
export async function stageSteps(steps: readonly Step[], staging: Staging): Promise<NodeResult[]> {
  const { engine, manifest, state, emit, signal } = staging;
  const schemas = new Set(steps.flatMap(({ node }) => ownedRelations(node).map(({ schema }) => schema)));
  const newBytes = steps.flatMap(({ scan }) => scan?.fresh ?? []).reduce((sum, { size }) => sum + size, 0);
  await engine.prepare([...schemas], { newBytes });
  const stepOf = new Map(steps.map((step) => [step.node.id, step]));
  const qualifiers = qualifiersIn(staging);
  const results = new Map<string, NodeResult>();
  const report = ({ id, kind }: Node, result: Omit<NodeResult, "id" | "kind">): void => {
    results.set(id, { id, kind, ...result });
    emit({ event: "node_finished", result: { id, kind, ...result } });
  };

  const decideAgain = (step: Step): Step[] => {
    const broken = storedParents(manifest, step.node).find((id) =>
      /failed|blocked/.test(results.get(id)?.status ?? ""),
    );
    const decision = broken ? undefined : decide(step.node, { ...step, state, stamps: staging.after });
    if (decision) return [{ ...step, decision }];
    report(
      step.node,
      broken
        ? { status: "blocked", reason: `${broken} was not built`, seconds: 0 }
        : { status: "unchanged", seconds: 0 },
    );
    return [];
  };
  const build = async (batch: readonly Step[]): Promise<void> => {
    signal?.throwIfAborted();
    const started = performance.now();
    const seconds = (): number => Math.round((performance.now() - started) / batch.length) / 1000;
    const fail = (node: Node, error: unknown): void => {
      signal?.throwIfAborted();
      const problems = problemsOf(error).map((problem) => ({ ...problem, place: problem.place ?? node.place }));
      report(node, { status: "failed", seconds: seconds(), problems });
    };
    const outcomes = await materialize(batch, staging).catch(async (error) => {
      // One of several failed, and took the others with it.
      if (batch.length > 1) for (const step of batch) await build([step]);
      else fail((batch[0] as Step).node, error);
      return [];
    });
    for (const [i, outcome] of outcomes.entries()) {
      const { node, decision } = batch[i] as Step;
      try {
        const checked = await checkContract(node, outcome, staging);
        const isNamed = checked.result && qualifiers.has(node.relation.name.toLowerCase());
        const result = isNamed ? await engine.alias(checked.result, node.relation) : checked.result;
        report(node, keep(node, decision, { ...checked, result }, seconds(), staging));
      } catch (error) {
        fail(node, error);
      }
    }
  };

  await schedule(steps, {
    limit: engine.threads,
    waitsFor: ({ node }) => storedParents(manifest, node).flatMap((id) => stepOf.get(id) ?? []),
    pick: (ready) => {
      const plain = ready.filter(({ node }) => isPlain(node));
      const size = Math.min(engine.batchSize, Math.max(BATCH_FROM, Math.ceil(plain.length / engine.threads)));
      return plain.length >= BATCH_FROM ? plain.slice(0, size) : ready.slice(0, 1);
    },
    work: async (batch) => {
      const due = batch.flatMap(decideAgain);
      for (const { node } of due) emit({ event: "node_started", id: node.id });
      if (due.length) await build(due);
    },
  });
  return steps.flatMap(({ node }) => results.get(node.id) ?? []);
}

function isPlain(node: Node): boolean {
  return node.kind === "model" && /^(table|view)$/.test(node.config.materialized);
}

async function materialize(batch: readonly Step[], staging: Staging): Promise<Outcome[]> {
  const { node, decision, scan } = batch[0] as Step;
  if (node.kind === "source") return [await stageSource(node as FileSource, scan as SourceScan, staging)];
  if (node.kind === "seed") return [await stageSeed(node, staging)];
  if (node.config.materialized === "incremental") return [await stageIncremental(node, decision, staging)];
  if (node.config.materialized === "snapshot") return [await stageSnapshot(node, staging)];
  return stagePlain(
    batch.map((step) => step.node as ModelNode),
    staging,
  );
}

/** Adds a built node to what the run will publish. Rows that did not change keep their version, which spares the children. */
function keep(
  node: Node,
  decision: Decision,
  outcome: Outcome,
  seconds: number,
  staging: Staging,
): Omit<NodeResult, "id" | "kind"> {
  const { after, state, version, startedAt } = staging;
  const old = publishedAs(state, node.relation);
  const sameRows = outcome.sameRows ?? decision.scope === "metadata";
  const hasNewMetadata = old?.metadataHash !== node.metadataHash;
  const changes = outcome.changes.map((change) => (change.kind === "patch" ? { ...change, hasNewMetadata } : change));
  const isIdle = sameRows && !hasNewMetadata && node.kind !== "source";
  const record = {
    project: staging.workspace.name,
    id: node.id,
    relation: node.relation,
    as: builtAs(node),
    version: sameRows && old ? old.version : version,
    lineage: after.lineageFor(node),
    logicHash: node.logicHash,
    metadataHash: node.metadataHash,
    inputs: after.inputsFor(node),
    builtAt: startedAt,
    seconds,
    ...outcome.record,
  };
  staging.staged.set(
    node.id,
    isIdle ? { action: outcome.action, changes: [], record } : { ...outcome, changes, record },
  );
  return {
    status: "built",
    action: outcome.action,
    reason: outcome.reason ?? decision.reason,
    rows: outcome.rowsWritten,
    seconds,
  };
}

/** Every name that some query writes before a dot, as in `orders.id`. */
function qualifiersIn({ manifest }: Staging): Set<string> {
  const models = manifest.nodes.flatMap((node) =>
    node.kind === "model" ? [node.sql, node.incrementalSql, node.touchedSql] : [],
  );
  return new Set([...models, ...manifest.tests.map(({ sql }) => sql)].flatMap((sql) => sql?.qualifiers ?? []));
}
