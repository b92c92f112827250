import { SqlError } from "../../support/errors.ts";

/** Spark's report of a failed statement, less the Java class names, the query plan and the stack trace. */
export function toSqlError(report: string): SqlError {
  const [text = ""] = report.split(/\n\s+at /);
  const [cause = ""] = text.split(/\s*SQLSTATE: \w{5}|;? line \d+ pos \d+|\s*\(line \d+, pos \d+\)|\n+== SQL/);
  const message = cause
    .replace(/^.*?Error running query: (\[[\w.]+\] )?/, "")
    // Spark 3.5 wraps what a task has thrown.
    .replace(/^.*?Job aborted due to stage failure: .*? executor \w+\): /, "")
    .replace(/^([\w.$]+(Exception|Error):\s*)+/, "")
    .trim();
  // A place inside a view that the statement reads is not a line of the statement.
  const [, line] = /(?:[; ] line |\(line )(\d+),? pos/.exec(text.split("== SQL of ")[0] ?? "") ?? [];
  return new SqlError(message, line ? Number(line) : undefined, { cause: new Error(report) });
}

/** Whether Spark refused a statement under one of these error conditions. */
export function hasCondition(error: unknown, ...conditions: readonly string[]): boolean {
  return error instanceof SqlError && conditions.some((condition) => error.message.startsWith(`[${condition}`));
}

/** A `catch` handler for statements on something that may not exist. */
export function ignoreMissing(error: unknown): undefined {
  if (!hasCondition(error, "SCHEMA_NOT_FOUND", "TABLE_OR_VIEW_NOT_FOUND")) throw error;
  return undefined;
}
