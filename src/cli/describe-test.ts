import type { TestResult } from "../run/events.ts";
import { plural } from "../support/plural.ts";
import { problemText } from "./describe-result.ts";
import { formatTable } from "./format-rows.ts";
import type { Paint } from "./terminal.ts";

const SAMPLE_WIDTH = 100;

/** What a test found, in one line. */
export function testFinding({ id, kind, status, failures = 0, message }: TestResult): string {
  const what = `${kind === "unit" ? "unit test" : "test"} ${id}`;
  if (status === "error") return `${what} could not run: ${message}`;
  return `${what} ${status === "warn" ? "warns" : "failed"}: ${message ?? plural(failures, "failing row")}`;
}

/** The finding, with its sample rows. */
export function testText(test: TestResult, paint: Paint): string {
  const heading = problemText(
    test.status === "warn" ? "warning" : "error",
    { place: test.place, message: testFinding(test), hint: test.description },
    paint,
  );
  const sample = test.sample
    ? formatTable(test.sample, test.kind === "unit" ? undefined : SAMPLE_WIDTH).split("\n")
    : [];
  return [heading, ...sample, ...(test.rowsFile ? [paint("dim", `Rows: ${test.rowsFile}`)] : [])].join("\n    ");
}
