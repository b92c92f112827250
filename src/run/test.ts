import { fromItem, publishedRows, publishedSql } from "../compile/fill-sql.ts";
import type { DataTest, Manifest } from "../compile/manifest.ts";
import { type Selection, selectNodes, selectTests } from "../compile/select.ts";
import type { Workspace } from "../compile/workspace.ts";
import type { Reader } from "../engines/engine.ts";
import { withReader } from "../engines/open.ts";
import { readState } from "../state/state.ts";
import { inParallel } from "../support/in-parallel.ts";
import { plural } from "../support/plural.ts";
import type { Emit, RunResult, TestResult } from "./events.ts";
import { emptyAreas, idleNodes } from "./idle-nodes.ts";
import { type Findings, type Journal, openJournal } from "./journal.ts";
import { stampsOf } from "./stamps.ts";
import { type AimedTest, runDataTests } from "./testing/data-tests.ts";
import { isIdleTest, unbuiltParents } from "./testing/due-tests.ts";
import { columnFinder } from "./testing/fixtures.ts";
import { checkFreshness } from "./testing/freshness.ts";
import { runUnitTest } from "./testing/unit-tests.ts";

export interface TestOptions extends Selection {
  /** Run only these kinds of test. */
  readonly kinds?: readonly TestResult["kind"][];
  readonly emit?: Emit;
  readonly signal?: AbortSignal;
}

/** Runs unit tests, and checks what is published: its data tests and the freshness of its sources. It writes no table. */
export async function test(workspace: Workspace, options: TestOptions = {}): Promise<RunResult> {
  const journal = openJournal(workspace, "test", options.emit);
  return journal.close(
    await withReader(workspace.target, (reader) => testWith(reader, workspace, options, journal), options.signal),
  );
}

async function testWith(
  reader: Reader,
  workspace: Workspace,
  options: TestOptions,
  { id, emit, version }: Journal,
): Promise<Findings> {
  const { manifest, root } = workspace;
  const { kinds = ["unit", "data", "freshness"], signal } = options;
  const selected = selectTests(manifest, options);
  const state = await readState(reader);
  const stamps = stampsOf(manifest, state, version);
  emit({ event: "started", id, warehouse: reader.label, nodes: 0 });
  emit({ event: "phase", phase: "test" });
  const each = <T>(items: readonly T[], check: (item: T) => Promise<TestResult>): Promise<TestResult[]> =>
    inParallel(items, reader.threads, async (item) => {
      const result = await check(item);
      signal?.throwIfAborted();
      emit({ event: "test_finished", result });
      return result;
    });

  const findColumns = columnFinder(workspace, reader);
  const unit = await each(kinds.includes("unit") ? selected.unit : [], (one) =>
    runUnitTest(one, manifest, reader, findColumns),
  );

  const isBlank = state.built.size === 0;
  const empty = isBlank ? new Set<string>() : emptyAreas(manifest, state);
  const idle = idleNodes(manifest, empty);
  const wanted = kinds.includes("data") ? selected.data : [];
  const active = wanted.filter((one) => !isIdleTest(one, idle));
  if (active.length < wanted.length)
    emit({ event: "notice", message: `Skipping ${[...empty].join(", ")}: no files loaded` });
  const ready = active.filter((one) => !unbuiltParents(one, manifest, stamps).length);
  const data = await runDataTests(
    ready.map((one) => aim(one, manifest, reader)),
    { reader, root, emit, signal },
  );

  const sources = selectNodes(manifest, options).flatMap((node) => {
    const limit = node.kind === "source" && (node.freshness?.warnAfterSeconds ?? node.freshness?.errorAfterSeconds);
    return node.kind === "source" && limit !== undefined && kinds.includes("freshness") && !idle.has(node.id)
      ? [node]
      : [];
  });
  const freshness = await each(
    sources.filter((source) => stamps.of(source.id)),
    (source) => checkFreshness(reader, state, source),
  );

  const tests = [...unit, ...data, ...freshness];
  const unable = active.length - ready.length + sources.length - freshness.length;
  if (!unable) return { tests };
  const missing = [
    ...new Set([
      ...active.flatMap((one) => unbuiltParents(one, manifest, stamps)),
      ...sources.flatMap((source) => (stamps.of(source.id) ? [] : [source.id])),
    ]),
  ];
  const message = `${plural(unable, "test")} cannot run, since ${missing[0]}${missing.length > 1 ? ` and ${missing.length - 1} more are` : " is"} not built`;
  return {
    tests,
    problems: [
      { message, hint: "Build with `headway run`, or run the unit tests alone with `headway test --only unit`." },
    ],
  };
}

function aim(test: DataTest, manifest: Manifest, { dialect }: Reader): AimedTest {
  const subject = test.subject && fromItem(publishedRows(test.subject, manifest, dialect));
  return { test, subject, failing: () => publishedSql(test.sql, manifest, dialect) };
}
