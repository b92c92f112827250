import { graphOf, reach, storedParents } from "../../compile/graph.ts";
import type { TestResult } from "../events.ts";
import type { Staging } from "../staging.ts";

/** Says so if a test failed on a model that the selection left behind its rebuilt parents. That is the likely cause. */
export function noteLeftBehind(
  { manifest, staged, emit }: Staging,
  results: readonly TestResult[],
  selected: ReadonlySet<string>,
): void {
  const failed = new Set(results.flatMap(({ id, status }) => (status === "fail" ? [id] : [])));
  const downstream = reach(staged.keys(), graphOf(manifest).children);
  const read = manifest.tests.flatMap((test) => (failed.has(test.id) ? storedParents(manifest, test) : []));
  const behind = [...new Set(read)].filter((id) => downstream.has(id) && !selected.has(id));
  if (behind.length)
    emit({
      event: "notice",
      message: `A failed test reads what this run leaves out of date. Try adding to --select: ${behind.map((id) => `+${id}`).join(" ")}`,
    });
}
