import type { DataTest, Manifest } from "../compile/manifest.ts";
import { type Selection, selectNodes, selectTests } from "../compile/select.ts";
import { fromItem, publishedRows, publishedSql } from "../compile/sql/fill-sql.ts";
import type { Workspace } from "../compile/workspace.ts";
import type { Reader } from "../engines/engine.ts";
import { withReader } from "../engines/open.ts";
import { removeArtifact } from "../project/artifacts.ts";
import { type Published, readPublished } from "../state/published.ts";
import { versionsOf } from "../state/versions.ts";
import { plural, someOf } from "../support/plural.ts";
import type { Emit, RunResult, TestResult } from "./events.ts";
import { emptyAreas, idleNodes } from "./idle-nodes.ts";
import { type Recorder, type RunFindings, startRecorder } from "./recorder.ts";
import { type AimedTest, runDataTests, runEach, type Testing } from "./testing/data-tests.ts";
import { isIdleTest, unbuiltParents } from "./testing/due-tests.ts";
import { checkFreshness } from "./testing/freshness.ts";
import { runUnitTests } from "./testing/unit-tests.ts";

export interface TestOptions extends Selection {
  /** Run only these kinds of test. */
  readonly kinds?: readonly TestResult["kind"][];
  /** Every warning is a failure. */
  readonly warnError?: boolean;
  readonly emit?: Emit;
  readonly signal?: AbortSignal;
}

/** Runs unit tests, and checks what is published: its data tests and the freshness of its sources. It writes no table. */
export async function test(workspace: Workspace, options: TestOptions = {}): Promise<RunResult> {
  const recorder = startRecorder(workspace, "test", options.emit);
  const found = await withReader(
    workspace.target,
    async (reader) => testWith(reader, await readPublished(workspace, reader), options, recorder),
    options.signal,
  );
  const problems = [...(found.problems ?? []), ...(options.warnError ? recorder.warningsAsErrors() : [])];
  return recorder.close({ ...found, problems });
}

async function testWith(
  reader: Reader,
  { workspace, state, warnings }: Published,
  options: TestOptions,
  { id, emit, version }: Recorder,
): Promise<RunFindings> {
  const { manifest, root } = workspace;
  const { kinds = ["unit", "data", "freshness"], signal } = options;
  const selected = selectTests(manifest, options);

  const versions = versionsOf(manifest, state, version);
  emit({ event: "started", id, warehouse: reader.label, nodes: 0 });
  for (const problem of [...manifest.warnings, ...warnings]) emit({ event: "warning", problem });
  emit({ event: "phase", phase: "test" });
  const testing: Testing = {
    reader,
    workspace,
    emit,
    signal,
    warnError: options.warnError,
    rowsOf: (node) => publishedRows(node, manifest, reader.dialect),
  };
  const unit = await runUnitTests(kinds.includes("unit") ? selected.unit : [], testing);

  const isBlank = state.built.size === 0;
  const empty = isBlank ? new Set<string>() : emptyAreas(manifest, state);
  const idle = idleNodes(manifest, empty);
  const wanted = kinds.includes("data") ? selected.data : [];
  const active = wanted.filter((one) => !isIdleTest(one, idle));
  if (active.length < wanted.length)
    emit({ event: "notice", message: `Skipping ${[...empty].join(", ")}: no files loaded` });
  const ready = active.filter((one) => !unbuiltParents(one, manifest, versions).length);
  if (ready.length) removeArtifact(root, "failures");
  const data = await runDataTests(ready, (one) => aimAtPublished(one, manifest, reader), testing);

  const sources = selectNodes(manifest, options).flatMap((node) => {
    const limit = node.kind === "source" && (node.freshness?.warnAfterSeconds ?? node.freshness?.errorAfterSeconds);
    return node.kind === "source" && limit !== undefined && kinds.includes("freshness") && !idle.has(node.id)
      ? [node]
      : [];
  });
  const freshness = await runEach(
    sources.filter((source) => versions.of(source.id)),
    testing,
    (source) => checkFreshness(reader, state, source),
  );

  const tests = [...unit, ...data, ...freshness];
  const unable = active.length - ready.length + sources.length - freshness.length;
  if (!unable) return { tests };
  const missing = [
    ...new Set([
      ...active.flatMap((one) => unbuiltParents(one, manifest, versions)),
      ...sources.flatMap((source) => (versions.of(source.id) ? [] : [source.id])),
    ]),
  ];
  const message = `${plural(unable, "test")} cannot run, since ${someOf(missing, 1)} ${missing.length > 1 ? "are" : "is"} not built`;
  return {
    tests,
    problems: [
      { message, hint: "Build with `headway run`, or run the unit tests alone with `headway test --only unit`." },
    ],
  };
}

function aimAtPublished(test: DataTest, manifest: Manifest, { dialect }: Reader): AimedTest {
  const subject = test.subject && fromItem(publishedRows(test.subject, manifest, dialect));
  return { test, subject, failing: () => publishedSql(test.sql, manifest, dialect) };
}
