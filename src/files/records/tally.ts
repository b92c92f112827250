import type { Reaction } from "../../project/source-schema.ts";
import type { FileSpec } from "../../project/source-spec.ts";
import { HeadwayError, type Problem } from "../../support/errors.ts";

/** What reading a document, or a piece of one, has shown. */
export interface Tally {
  readonly name: string;
  /** It is of a further piece of the document before. */
  continues: boolean;
  records: number;
  /** For each column, whether the document has it. */
  readonly has: boolean[];
  /** For a required column that a file may lack: the first line that has no such field. */
  readonly lacksAt: number[];
  /** The first saved error reply. */
  reply?: { line: number; text: string };
  /** Of a log: the lines that are not blank, and those rejected. */
  lines: number;
  badLines: number;
  firstBad?: { line: number; reason: string };
  /** Of a table: the rows that have a `$problem`, and those of them that lost a value. */
  faultyRows: number;
  badRows: number;
  firstFaulty?: { line: number; reason: string };
  /** Why the whole document went to the rejects. */
  readonly rejectedFor?: string;
}

export function newTally(name: string, spec: FileSpec): Tally {
  return {
    name,
    continues: false,
    records: 0,
    has: spec.columns.map(() => false),
    lacksAt: [],
    lines: 0,
    badLines: 0,
    faultyRows: 0,
    badRows: 0,
  };
}

export function mergeTallies(first: Tally, next: Tally): Tally {
  return {
    name: first.name,
    continues: false,
    records: first.records + next.records,
    has: first.has.map((has, i) => has || next.has[i] === true),
    lacksAt: first.has.map((_, i) => first.lacksAt[i] || next.lacksAt[i] || 0),
    reply: first.reply ?? next.reply,
    lines: first.lines + next.lines,
    badLines: first.badLines + next.badLines,
    firstBad: first.firstBad ?? next.firstBad,
    faultyRows: first.faultyRows + next.faultyRows,
    badRows: first.badRows + next.badRows,
    firstFaulty: first.firstFaulty ?? next.firstFaulty,
  };
}

/** Applies the rules that need the whole document. Returns its warnings, or throws its errors. */
export function judge(tally: Tally, spec: FileSpec): Problem[] {
  const found: Record<Reaction | "keep", Problem[]> = { error: [], warn: [], ignore: [], keep: [] };
  const at = (line?: number): Problem["place"] => ({ file: tally.name, line });
  const { firstBad, badLines, lines, reply } = tally;
  if (firstBad) {
    const allowed = spec.maxBadLines ?? 0;
    const isTooMany = badLines > 1 && badLines / lines > allowed;
    const share = `${badLines} of ${lines} lines ${badLines > 1 ? "are" : "is"} bad`;
    const outcome = isTooMany ? `, more than the ${percent(allowed)} allowed` : " and went to the rejects";
    const message = `${share}${outcome}; the first: ${firstBad.reason}`;
    found[isTooMany ? "error" : "warn"].push({ place: at(firstBad.line), message });
  }
  if (tally.firstFaulty) {
    const { faultyRows, badRows, records, firstFaulty } = tally;
    const allowed = spec.maxBadRows ?? 0;
    const isTooMany = badRows > 1 && badRows / records > allowed;
    const share = `${faultyRows} of ${records} rows ${faultyRows > 1 ? "have" : "has"} a fault`;
    const outcome = isTooMany ? `, more than the ${percent(allowed)} allowed` : "";
    const message = `${share}${outcome}; the first: ${firstFaulty.reason}`;
    found[isTooMany ? "error" : "warn"].push({ place: at(firstFaulty.line), message });
  }
  if (reply) found[spec.ifEmpty].push({ place: at(reply.line), message: `a reply without records: ${reply.text}` });
  else if (!tally.records && !firstBad) {
    const where = spec.records.length && /\.(json|xml)/i.test(tally.name) ? ` in ${spec.records.join(" or ")}` : "";
    found[spec.ifEmpty].push({ place: at(), message: `the file has no records${where}: it is empty` });
  }
  if (tally.records && tally.has.includes(false)) {
    for (const reaction of ["error", "warn"] as const) {
      const absent = spec.columns.filter((column, i) => !tally.has[i] && column.ifAbsent === reaction);
      if (absent.length) found[reaction].push({ place: at(), ...describeAbsent(absent, reaction) });
    }
  }
  tally.lacksAt.forEach((line, i) => {
    if (line && tally.has[i])
      found.error.push({ place: at(line), message: `the record has no value for "${spec.columns[i]?.name}"` });
  });
  if (found.error.length) throw new HeadwayError(found.error);
  return found.warn;
}

function percent(share: number): string {
  return `${Number((share * 100).toFixed(6))} %`;
}

export function describeAbsent(columns: FileSpec["columns"], reaction: Reaction): Problem {
  const [first] = columns;
  const names = columns.slice(0, 12).map(({ name }) => `"${name}"`);
  const list = `${names.join(", ")}${columns.length > names.length ? ` and ${columns.length - names.length} more` : ""}`;
  const lacks = `the file lacks the column${columns.length > 1 ? "s" : ""} ${list}`;
  if (reaction === "warn") return { message: `${lacks}; its rows have null there` };
  return { message: lacks, hint: `"${first?.name}" is read from ${first?.from.join(" or ")}.` };
}
