/** A spot in a file that the user wrote or supplied. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Problem {
  readonly message: string;
  readonly place?: Place;
  /** What to do about it. */
  readonly hint?: string;
}

/** A fault that the user can act on: a load, a model or a connection failed. The command exits 1. */
export class HeadwayError extends Error {
  readonly exitCode: number = 1;
  readonly problems: readonly Problem[];

  constructor(problems: string | Problem | readonly Problem[], options?: ErrorOptions) {
    const list = typeof problems === "string" ? [{ message: problems }] : [problems].flat();
    super(list.map(formatProblem).join("\n"), options);
    this.problems = list;
  }
}

/** A wrong call or a broken project. The command exits 2. */
export class UsageError extends HeadwayError {
  override readonly exitCode: number = 2;
}

/** The database refused a statement. */
export class SqlError extends HeadwayError {
  /** The line of the statement, from 1, if the engine gave one. */
  readonly line: number | undefined;

  constructor(message: string, line?: number, options?: ErrorOptions) {
    super(message, options);
    this.line = line;
  }
}

export function formatProblem({ message, place, hint }: Problem): string {
  const where = place ? `${[place.file, place.line, place.column].filter(Boolean).join(":")}: ` : "";
  return `${where}${message}${hint ? `\n  ${hint}` : ""}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function problemsOf(error: unknown): readonly Problem[] {
  return error instanceof HeadwayError ? error.problems : [{ message: messageOf(error) }];
}

/** Runs `step`, adding what it finds wrong with the project to `problems`, so that all faults show in one list. */
export function collecting<T>(problems: Problem[], step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof HeadwayError)) throw error;
    problems.push(...error.problems);
    return undefined;
  }
}
