import { messageOf } from "./errors.ts";

/** Why a connection failed. Node hides that in `cause`, or in a list with one error for each address tried. */
export function reasonOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length) return reasonOf(error.errors[0]);
  return error instanceof Error && error.cause ? reasonOf(error.cause) : messageOf(error);
}
