import type { RunResult, TestResult } from "../run/events.ts";
import { formatProblem } from "../support/errors.ts";
import { writeWhole } from "../support/write-whole.ts";
import { testFinding } from "./describe-test.ts";
import { formatTable } from "./format-rows.ts";
import { printable } from "./terminal.ts";

type Outcome = Pick<RunResult, "nodes" | "tests" | "problems" | "seconds" | "startedAt">;

/** The report that CI systems read. A warning is a pass with its finding as output. */
export function writeJunit(file: string, name: string, result: Outcome): void {
  writeWhole(file, junitReport(name, result));
}

function junitReport(name: string, { nodes, tests, problems: others, seconds, startedAt }: Outcome): string {
  const problems = [
    ...nodes.flatMap(({ id, problems = [] }) => problems.map((problem) => ({ id, problem }))),
    ...others.map((problem) => ({ id: "warehouse", problem })),
  ];
  const count = (status: TestResult["status"]): number => tests.filter((test) => test.status === status).length;
  const totals = `tests="${tests.length + problems.length}" failures="${count("fail")}" errors="${count("error") + problems.length}" time="${seconds}"`;
  const cases = [
    ...tests.map(testCase),
    ...problems.map(
      ({ id, problem }) =>
        `<testcase classname="headway" name="${escaped(id)}"><error message="${escaped(formatProblem(problem))}"/></testcase>`,
    ),
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${totals}>
  <testsuite name="${escaped(name)}" ${totals} timestamp="${startedAt}">
    ${cases.join("\n    ")}
  </testsuite>
</testsuites>
`;
}

function testCase(test: TestResult): string {
  const opening = `<testcase classname="${escaped(test.subject ?? test.kind)}" name="${escaped(test.id)}" file="${escaped(test.place.file)}"`;
  if (test.status === "pass") return `${opening}/>`;
  const finding = escaped(testFinding(test));
  const rows = escaped(test.sample ? formatTable(test.sample) : "");
  if (test.status === "warn") return `${opening}><system-out>${finding}\n${rows}</system-out></testcase>`;
  const tag = test.status === "fail" ? "failure" : "error";
  return `${opening}><${tag} message="${finding}">${rows}</${tag}></testcase>`;
}

function escaped(text: string): string {
  return printable(text)
    .replace(/[\uFFFE\uFFFF]/g, "\uFFFD")
    .replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
