import { HeadwayError } from "../support/errors.ts";
import { LIMITS, MB } from "./limits.ts";

interface Whereabouts {
  line?: number;
  column?: number;
  hint?: string;
}

/**
 * A fault in a file, thrown by code that does not know the file's name. It is no Error, since a log may have a million
 * bad lines and a stack trace costs more than reading one.
 */
export class BadInput {
  readonly message: string;
  readonly at: Whereabouts;

  constructor(message: string, at: Whereabouts = {}) {
    this.message = message;
    this.at = at;
  }
}

/** The error to show for `error`, which was thrown while reading `file`. */
export function inFile(file: string, error: unknown): unknown {
  if (!(error instanceof BadInput)) return error;
  const { line, column, hint } = error.at;
  return new HeadwayError({ place: { file, line, column }, message: error.message, hint });
}

export function tooLong(what: string, line: number): BadInput {
  return new BadInput(`${what} is longer than the limit of ${LIMITS.recordSize / MB} MB`, { line });
}

export function tooDeep(line: number): BadInput {
  return new BadInput(`the nesting is deeper than the limit of ${LIMITS.nesting} levels`, { line });
}

/** A value as a message shows it: quoted, short, and without control characters. */
export function quoted(text: string, length = 60): string {
  return JSON.stringify(text.length > length ? `${text.slice(0, length)}…` : text);
}
