import pg from "pg";
import { HeadwayError, messageOf, SqlError } from "../../support/errors.ts";

/** The SQLSTATE codes that Headway acts on. */
export const CODES = {
  deadlock: "40P01",
  lockTimeout: "55P03",
  cancelled: "57014",
  nameTooLong: "42622",
  notPermitted: "42501",
  undefinedTable: "42P01",
  viewColumnsDiffer: "42P16",
} as const;

/** Turns an error of `pg` into one line for the user. */
export function explainError(error: unknown, sql: string, label: string): HeadwayError {
  if (error instanceof HeadwayError) return error;
  if (!(error instanceof pg.DatabaseError) || error.code?.startsWith("57P")) {
    return new HeadwayError(`lost the connection to ${label}: ${messageOf(error)}`, { cause: error });
  }
  const copyPlace = /^COPY [^\n]*?, (line \d+(?:, column [^:\n]+)?)/.exec(error.where ?? "")?.[1];
  const message = [error.message + (copyPlace ? ` (${copyPlace})` : ""), error.detail, error.hint]
    .flatMap((part) => (part ? [part.replace(/\.$/, "").replaceAll("\n", "; ")] : []))
    .join(". ");
  // The position counts characters, not UTF-16 units.
  const before = error.position ? [...sql].slice(0, Number(error.position) - 1) : undefined;
  return new SqlError(message, before?.join("").split("\n").length, { cause: error });
}

export function hasCode(error: unknown, ...codes: readonly string[]): boolean {
  const cause = error instanceof Error ? error.cause : undefined;
  return cause instanceof pg.DatabaseError && codes.includes(cause.code ?? "");
}

/** For `catch`: says what Headway was doing when the database refused. */
export function failedTo(task: string, hint?: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof SqlError)) throw error;
    throw new HeadwayError({ message: `cannot ${task}: ${error.message}`, hint }, { cause: error.cause });
  };
}
