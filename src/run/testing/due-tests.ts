import { graphOf, reach, storedParents } from "../../compile/graph.ts";
import { type DataTest, isInlined, type Manifest, placeholdersIn, type UnitTest } from "../../compile/manifest.ts";
import { type Selection, selectTests } from "../../compile/select.ts";
import { type Filled, fromItem } from "../../compile/sql/fill-sql.ts";
import type { Versions } from "../../state/versions.ts";
import { hashOf } from "../../support/hash.ts";
import { cheapChangesOf } from "../changes-of.ts";
import { type Staging, stagedRows, stagedSql } from "../staging.ts";
import type { AimedTest } from "./data-tests.ts";

export interface DueTests {
  readonly data: readonly DataTest[];
  readonly unit: readonly UnitTest[];
  /** What the user should know of the tests that are not due. */
  readonly notices: readonly string[];
}

export function testFingerprint({ hash, parents }: DataTest, versions: Versions): string {
  return [hash, ...parents.map((id) => versions.of(id)?.version)].join();
}

/** Its key in the state, and all that decides its result. */
export function unitTestEntry({ id, sql, touchedSql, given, expect }: UnitTest): [key: string, fingerprint: string] {
  return [`unit:${id}`, hashOf(sql.parts, touchedSql?.parts, given, expect)];
}

/** A test of an area without files has nothing to judge. */
export function isIdleTest({ subject, parents }: DataTest, idle: ReadonlySet<string>): boolean {
  return subject ? idle.has(subject) : parents.some((id) => idle.has(id));
}

/** The tables and views that a test reads and that do not exist. */
export function unbuiltParents(test: DataTest, manifest: Manifest, versions: Versions): string[] {
  return storedParents(manifest, test).filter((id) => !versions.of(id));
}

/** The selected tests that have not yet judged what would be published. `broken` nodes failed to build. */
export function dueTests(
  staging: Staging,
  selection: Selection,
  idle: ReadonlySet<string>,
  broken: ReadonlySet<string>,
): DueTests {
  const { manifest, state, after, staged } = staging;
  const graph = graphOf(manifest);
  const withNewRows = reach(staged.keys(), (id) => graph.children(id).filter((child) => isInlined(graph.node(child))));
  const selected = selectTests(manifest, selection, withNewRows);
  const readsBroken = (parents: readonly string[]): boolean =>
    broken.size > 0 && storedParents(manifest, { parents }).some((id) => broken.has(id));

  const data: DataTest[] = [];
  const stillWarning: string[] = [];
  const waiting: string[] = [];
  for (const test of selected.data.filter((each) => !isIdleTest(each, idle) && !readsBroken(each.parents))) {
    if (hasJudged(test, after, staging)) {
      if (state.tested.get(test.id)?.status === "warn") stillWarning.push(test.id);
    } else if (!unbuiltParents(test, manifest, after).length) data.push(test);
    else if (!test.subject || after.of(test.subject)) waiting.push(test.id);
  }
  const unit = selected.unit.filter((test) => {
    const [key, fingerprint] = unitTestEntry(test);
    const isChanged = state.tested.get(key)?.fingerprint !== fingerprint;
    return !readsBroken([test.model]) && (withNewRows.has(test.model) || (isChanged && !idle.has(test.model)));
  });
  const notices = [
    ...(stillWarning.length ? [`Earlier warnings still stand (see \`headway test\`): ${stillWarning.join(", ")}`] : []),
    ...(waiting.length ? [`Not run until all that they read is built: ${waiting.join(", ")}`] : []),
  ];
  return { data, unit, notices };
}

/** Aims a test at the rows that would be published, or only at the new ones where that gives the same result. */
export function aimAtStaged(test: DataTest, staging: Staging): AimedTest {
  const { subject, sql } = test;
  const newRows =
    subject && needsOnlyNewRows(test, subject, staging) ? cheapChangesOf(staging, subject)?.added : undefined;
  return {
    test,
    subject: subject && fromItem(newRows ?? stagedRows(staging, subject)),
    failing: (): Filled =>
      stagedSql(staging, sql, (placeholder) =>
        placeholder.kind === "ref" && placeholder.id === subject ? newRows : undefined,
      ),
  };
}

/** Whether the test's last result is about these very rows. */
function hasJudged(test: DataTest, versions: Versions, { state }: Staging): boolean {
  return (
    !state.volatility.tests.has(test.id) && state.tested.get(test.id)?.fingerprint === testFingerprint(test, versions)
  );
}

function needsOnlyNewRows(test: DataTest, subject: string, staging: Staging): boolean {
  const { state, before, after, staged } = staging;
  const { groupedBy, parents, sql } = test;
  const storedRowsAreClean = state.tested.get(test.id)?.failures === 0 && hasJudged(test, before, staging);
  if (!groupedBy || !storedRowsAreClean) return false;
  const isUnchanged = (id: string): boolean => !after.isLive(id) && before.of(id)?.version === after.of(id)?.version;
  const onlySubjectChanges = parents.every((id) => id === subject || isUnchanged(id));
  const readsSubjectOnce = placeholdersIn(sql, "ref").filter(({ id }) => id === subject).length === 1;
  const replacedBy = staged.get(subject)?.delta?.replacedBy;
  const newRowsMakeWholeGroups =
    !groupedBy.length || Boolean(replacedBy?.every((column) => groupedBy.includes(column)));
  return onlySubjectChanges && readsSubjectOnce && newRowsMakeWholeGroups;
}
