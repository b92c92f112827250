import type { DataTest, Manifest } from "../../compile/manifest.ts";
import type { RunResult, TestResult } from "../../run/events.ts";
import { testFingerprint } from "../../run/testing/due-tests.ts";
import type { ProjectState } from "../../state/project-state.ts";
import { versionsOf } from "../../state/versions.ts";
import { plural } from "../../support/plural.ts";
import type { SiteTest } from "./site-data.ts";

type Verdict = Pick<TestResult, "status" | "failures" | "message">;

/** Each node's tests with their last results, by node id. A SQL test is listed with every node that it reads. */
export function siteTests(
  manifest: Manifest,
  state: ProjectState,
  run: RunResult | undefined,
): Map<string, SiteTest[]> {
  const fresh = new Map(run?.tests.map((result) => [result.id, result]));
  const versions = versionsOf(manifest, state, "");
  // After `run --no-tests`, the stored verdict is about rows that are gone.
  const stored = (test: DataTest): Verdict | undefined => {
    const last = state.tested.get(test.id);
    return last?.fingerprint === testFingerprint(test, versions) || test.parents.some(versions.isLive)
      ? last
      : undefined;
  };

  const byNode = new Map(manifest.nodes.map(({ id }): [string, SiteTest[]] => [id, []]));
  const add = (node: string, id: string, kind: SiteTest["kind"], verdict: Verdict | undefined): void => {
    const detail = verdict?.message ?? (verdict?.failures ? plural(verdict.failures, "failure") : undefined);
    byNode.get(node)?.push({ id, kind, status: verdict?.status, detail });
  };
  for (const test of manifest.tests) {
    const verdict = fresh.get(test.id) ?? stored(test);
    for (const node of test.subject ? [test.subject] : test.parents) add(node, test.id, "data", verdict);
  }
  for (const { id, model } of manifest.unitTests) add(model, id, "unit", fresh.get(id));
  for (const result of fresh.values()) {
    if (result.kind === "freshness" && result.subject) add(result.subject, result.id, "freshness", result);
  }
  return byNode;
}
