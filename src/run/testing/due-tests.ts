import type { Filled } from "../../compile/fill-sql.ts";
import { fromItem } from "../../compile/fill-sql.ts";
import { graphOf, reach, storedParents } from "../../compile/graph.ts";
import { type DataTest, holesIn, isEphemeral, type Manifest } from "../../compile/manifest.ts";
import { type Selection, selectTests } from "../../compile/select.ts";
import { newRowsOf } from "../changes-of.ts";
import { type Staging, stagedRows, stagedSql } from "../staging.ts";
import type { Stamps } from "../stamps.ts";
import type { AimedTest } from "./data-tests.ts";

export function testFingerprint({ hash, parents }: DataTest, stamps: Stamps): string {
  return [hash, ...parents.map((id) => stamps.of(id)?.version)].join();
}

/** A test of an area without files has nothing to judge. */
export function isIdleTest({ subject, parents }: DataTest, idle: ReadonlySet<string>): boolean {
  return subject ? idle.has(subject) : parents.some((id) => idle.has(id));
}

/** The tables and views that a test reads and that do not exist. */
export function unbuiltParents(test: DataTest, manifest: Manifest, stamps: Stamps): string[] {
  return storedParents(manifest, test).filter((id) => !stamps.of(id));
}

/** The selected tests that have not yet judged the rows that would be published. `broken` nodes failed to build. */
export function dueTests(
  staging: Staging,
  selection: Selection,
  idle: ReadonlySet<string>,
  broken: ReadonlySet<string>,
): AimedTest[] {
  const { manifest, state, after, staged, emit } = staging;
  const standing: string[] = [];
  const waiting: string[] = [];
  const graph = graphOf(manifest);
  const withNewRows = reach(staged.keys(), (id) =>
    graph.children(id).filter((child) => isEphemeral(graph.node(child))),
  );
  const due = selectTests(manifest, selection, withNewRows).data.filter((test) => {
    if (isIdleTest(test, idle) || (broken.size && storedParents(manifest, test).some((id) => broken.has(id))))
      return false;
    const last = state.tested.get(test.id);
    if (!test.volatile && last?.fingerprint === testFingerprint(test, after)) {
      if (last.status === "warn") standing.push(test.id);
      return false;
    }
    if (!unbuiltParents(test, manifest, after).length) return true;
    if (!test.subject || after.of(test.subject)) waiting.push(test.id);
    return false;
  });
  if (standing.length)
    emit({ event: "notice", message: `Earlier warnings still stand (see \`headway test\`): ${standing.join(", ")}` });
  if (waiting.length)
    emit({ event: "notice", message: `Not run until all that they read is built: ${waiting.join(", ")}` });
  return due.map((test) => aim(test, staging));
}

function aim(test: DataTest, staging: Staging): AimedTest {
  const { subject, sql } = test;
  const newRows = onlyNewRows(test, staging);
  return {
    test,
    subject: subject && fromItem(newRows ?? stagedRows(staging, subject)),
    failing: () =>
      stagedSql(staging, sql, (hole) => (hole.hole === "ref" && hole.id === subject ? newRows : undefined)),
  };
}

/** The subject's new rows, if the others passed before and cannot change the verdict on these. */
function onlyNewRows(test: DataTest, staging: Staging): Filled | undefined {
  const { state, before, after, staged } = staging;
  const { subject, groupedBy, parents, sql } = test;
  const last = state.tested.get(test.id);
  if (
    !subject ||
    !groupedBy ||
    test.volatile ||
    last?.failures !== 0 ||
    last.fingerprint !== testFingerprint(test, before)
  )
    return undefined;
  if (parents.some((id) => id !== subject && (after.isLive(id) || before.of(id)?.version !== after.of(id)?.version)))
    return undefined;
  if (holesIn(sql, "ref").filter(({ id }) => id === subject).length !== 1) return undefined;
  const replacedBy = staged.get(subject)?.delta?.replacedBy;
  if (groupedBy.length && !replacedBy?.every((column) => groupedBy.includes(column))) return undefined;
  return newRowsOf(staging, subject);
}
