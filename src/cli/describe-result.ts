import type { NodeResult, RunResult } from "../run/events.ts";
import { formatProblem, type Problem } from "../support/errors.ts";
import { plural } from "../support/plural.ts";
import { type Paint, printable } from "./terminal.ts";

export function nodeLine({ id, status, action, rows, reason, seconds }: NodeResult, paint: Paint): string | undefined {
  if (status === "failed") return `${paint("red", "failed ")} ${id}`;
  if (status === "blocked") return `${paint("yellow", "blocked")} ${id} ${paint("dim", `(${reason})`)}`;
  if (status !== "built") return undefined;
  const details = [action, rows === undefined ? undefined : plural(rows, "row"), duration(seconds)]
    .filter(Boolean)
    .join(", ");
  return `${paint("green", "built  ")} ${id} ${paint("dim", `(${details})`)}`;
}

export function problemText(label: "error" | "warning", problem: Problem, paint: Paint): string {
  return `${paint(label === "error" ? "red" : "yellow", `${label}:`)} ${printable(formatProblem(problem))}`;
}

export function summaryLine(
  { command, environment, nodes, tests, ok, published, heldBack = [], seconds }: RunResult,
  paint: Paint,
): string {
  const tally = (items: readonly { status: string }[], words: Record<string, string>): string[] =>
    Object.entries(words).flatMap(([statuses, word], i) => {
      const count = items.filter(({ status }) => statuses.split(" ").includes(status)).length;
      return count || i === 0 ? [`${count} ${word}`] : [];
    });
  const built = tally(nodes, {
    built: "built",
    unchanged: "unchanged",
    no_data: "without data",
    failed: "failed",
    blocked: "blocked",
  }).join(", ");
  const tested = `tests: ${tally(tests, { pass: "passed", warn: "warned", "fail error": "failed" }).join(", ")}`;
  const details = `${command === "test" ? tested : tests.length ? `${built}; ${tested}` : built} (${duration(seconds)})`;
  if (command === "test")
    return `${ok ? paint("green", "Passed.") : paint("red", "Failed.")} ${details.replace("tests", "Tests")}`;
  const place = environment ? ` in the environment ${printable(environment)}` : "";
  if (ok) return `${paint("green", `${published ? "Published" : "Up to date"}${place}.`)} ${details}`;
  if (!published) return `${paint("red", "Failed; nothing was published.")} ${details}`;
  const held = heldBack.length ? `Built but not published: ${heldBack.join(", ")}\n` : "";
  return `${held}${paint("red", `Failed; the rest was published${place}.`)} ${details}`;
}

function duration(seconds: number): string {
  return seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;
}
