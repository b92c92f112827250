import { isNumeric, PORTABLE_TYPES, portableType } from "../support/column-type.ts";
import { messageOf, type Place, type Problem, UsageError } from "../support/errors.ts";
import type { ProtobufSchema } from "./protobuf-schema.ts";
import type { FileColumn, FileTable, Reaction } from "./source-schema.ts";

export interface ColumnSpec {
  readonly name: string;
  readonly type: string;
  readonly from: readonly string[];
  readonly dateFormats: readonly string[];
  readonly required: boolean;
  readonly ifAbsent: Reaction;
  readonly min?: number;
  readonly max?: number;
  readonly roundsDown?: true;
}

/** What shapes only the messages about a source's files, and never its rows. */
export interface FileMessages {
  /** The YAML file that declares the table. */
  readonly declaredIn: string;
  readonly examples: Readonly<Record<string, string>>;
  readonly refuse: readonly { readonly header: readonly string[]; readonly message: string }[];
  readonly folder?: string;
  readonly ignore: readonly string[];
}

/**
 * How a source's files are read, as plain JSON. Its hash decides whether they are loaded again. So the order of the keys
 * must stay, and a new key must be undefined unless the YAML sets it.
 */
export interface FileSpec {
  readonly files: readonly string[];
  readonly optional: boolean;
  readonly archive?: string;
  readonly format?: "csv" | "json" | "xml" | "lines";
  /** One code page, or one for each glob. */
  readonly encoding?: string | Readonly<Record<string, string>>;
  readonly separator?: string;
  readonly decimalMark?: "." | ",";
  readonly shortRows: boolean;
  readonly stackedTables?: boolean;
  readonly parallelLists?: boolean;
  readonly nullValues: readonly string[];
  readonly sheet?: string;
  readonly records: readonly string[];
  readonly patterns: Readonly<Record<string, readonly string[]>>;
  readonly errorReply: readonly string[];
  readonly ifEmpty: Reaction | "keep";
  readonly maxBadLines?: number;
  readonly columns: readonly ColumnSpec[];
  readonly maxBadRows?: number;
  readonly keepReplaced?: readonly string[];
  readonly protobuf?: ProtobufSchema;
  readonly rejectsBadFiles?: true;
  readonly messages: FileMessages;
}

type Path = readonly PropertyKey[];
type Refuse = (path: Path, message: string, hint?: string) => void;

/** Fills in defaults and checks the keys against each other. `placeOf` is relative to the table. */
export function toFileSpec(table: FileTable, placeOf: (path: Path) => Place, protobuf?: ProtobufSchema): FileSpec {
  const problems: Problem[] = [];
  const refuse: Refuse = (path, message, hint) => problems.push({ place: placeOf(path), message, hint });
  const isLog = table.max_bad_lines !== undefined || table.patterns?.$line !== undefined;
  const spec: FileSpec = {
    files: list(table.files).map(toGlob),
    optional: table.optional ?? false,
    archive: table.archive,
    format: table.format ?? (isLog ? "lines" : undefined),
    encoding: table.encoding,
    separator: table.separator,
    decimalMark: table.decimal_mark,
    shortRows: table.short_rows ?? false,
    stackedTables: table.stacked_tables,
    parallelLists: table.parallel_lists,
    nullValues: table.null_values ?? [],
    sheet: table.sheet,
    records: list(table.records),
    patterns: Object.fromEntries(Object.entries(table.patterns ?? {}).map(([field, given]) => [field, list(given)])),
    errorReply: list(table.error_reply),
    ifEmpty: table.if_empty ?? "error",
    maxBadLines: table.max_bad_lines,
    columns: (table.columns ?? []).map((column) => toColumnSpec(column, table.if_absent)),
    maxBadRows: table.max_bad_rows,
    keepReplaced: table.keep_replaced === undefined ? undefined : list(table.keep_replaced).map(toGlob),
    protobuf,
    rejectsBadFiles: table.reject_bad_files || undefined,
    messages: {
      declaredIn: placeOf([]).file,
      examples: table.examples ?? {},
      refuse: (table.refuse ?? []).map(({ header, message }) => ({ header: list(header), message })),
      folder: table.folder?.replace(/^\.\/|\/$/g, ""),
      ignore: list(table.ignore).map(toGlob),
    },
  };
  if (isLog && spec.format !== "lines") refuse(["format"], 'max_bad_lines and a $line pattern need the format "lines"');
  if (protobuf && spec.format) refuse(["protobuf"], "a table of protobuf files has no other format, and is no log");
  if (spec.rejectsBadFiles && spec.format === "lines")
    refuse(["reject_bad_files"], "a log rejects lines, not files", "Use max_bad_lines.");
  if (!spec.columns.length) refuse([], "a table with files must list its columns");
  if (spec.maxBadRows !== undefined && !endsWithProblem(spec))
    refuse(
      ["max_bad_rows"],
      "max_bad_rows needs a column that marks the bad rows",
      "After the file's columns, add { name: problem, from: $problem }.",
    );
  for (const [key, globs] of Object.entries({ files: spec.files, folder: list(spec.messages.folder) })) {
    for (const glob of globs.filter((glob) => /^([/!]|\w+:)|\\[^*?[\]{}()]|(^|\/)\.\.(\/|$)/.test(glob)))
      refuse([key], `"${glob}" is not below the data folder`, "Write a relative path, with / between folders.");
  }
  for (const field of Object.keys(spec.patterns)) checkPatterns(spec, field, refuse);
  spec.columns.forEach((column, i) => {
    checkColumn(spec, column, (path, ...fault) => refuse(["columns", i, ...path], ...fault));
  });
  if (problems.length) throw new UsageError(problems);
  return spec;
}

/** The columns of the raw table. `_file` is the path below the data folder that a row came from. */
export function rawColumns(spec: FileSpec): { name: string; type: string }[] {
  return [...spec.columns.map(({ name, type }) => ({ name, type })), { name: "_file", type: "text" }];
}

export const REJECT_COLUMNS: readonly { name: string; type: string }[] = [
  { name: "_file", type: "text" },
  { name: "line", type: "bigint" },
  { name: "reason", type: "text" },
  { name: "text", type: "text" },
];

export function hasRejects(spec: FileSpec): boolean {
  return spec.maxBadLines !== undefined || spec.rejectsBadFiles === true;
}

function list(given: string | readonly string[] | undefined): readonly string[] {
  return [given ?? []].flat();
}

function toGlob(written: string): string {
  return written.replace(/^\.\//, "").replace(/\/$/, "/**");
}

function toColumnSpec(column: FileColumn, ifAbsent: Reaction = "error"): ColumnSpec {
  const { name, data_type = "text", required = false, min, max } = column;
  return {
    name,
    type: portableType(data_type) ?? data_type,
    from: list(column.from ?? name),
    dateFormats: list(column.date_format),
    required,
    ifAbsent: column.if_absent ?? (required ? "error" : ifAbsent),
    min,
    max,
    roundsDown: column.round_down || undefined,
  };
}

/** A row's faults are known only once its values are read. */
function endsWithProblem({ columns }: FileSpec): boolean {
  const at = columns.findIndex(({ from }) => from.includes("$problem"));
  return at >= 0 && columns.slice(at).every(({ from }) => from.every((path) => /^\$(?!key|position)/.test(path)));
}

function checkPatterns(spec: FileSpec, field: string, refuse: Refuse): void {
  for (const pattern of spec.patterns[field] ?? []) {
    try {
      new RegExp(pattern);
      if (!/\(\?<\w+>/.test(pattern)) refuse(["patterns", field], "the pattern has no named group, as in (?<id>\\d+)");
    } catch (error) {
      refuse(["patterns", field], messageOf(error));
    }
  }
}

function checkColumn(spec: FileSpec, column: ColumnSpec, refuse: Refuse): void {
  const { name, type, dateFormats, min, max } = column;
  if (rawColumns(spec).filter((other) => other.name.toLowerCase() === name.toLowerCase()).length > 1)
    refuse(["name"], `the table has another column named "${name}"`);
  if (!portableType(type))
    refuse(["data_type"], `a file cannot be read as "${type}"`, `The types are ${PORTABLE_TYPES.join(", ")}.`);
  if ((min ?? max) !== undefined && !isNumeric(type)) refuse([], `min and max need a number, but "${name}" is ${type}`);
  if (column.roundsDown && !/int/.test(type))
    refuse(["round_down"], `round_down needs an integer, but "${name}" is ${type}`);
  if (spec.format === "lines" && column.from.some((path) => path.endsWith("$position")))
    refuse(["from"], "a log has no $position", "Use $line_number.");
  if (dateFormats.length && !/^(date|timestamp)/.test(type))
    refuse(["date_format"], `date_format needs a date or timestamp, but "${name}" is ${type}`);
  for (const format of dateFormats) {
    if (/^(month|epoch|epoch_ms)$/.test(format) || (/%[Yy]/.test(format) && !/%[^YymbdHMS]/.test(format))) continue;
    const hint = "Write month, epoch, epoch_ms, or a format with a year, made of %Y %y %m %b %d %H %M %S.";
    refuse(["date_format"], `unknown date format "${format}"`, hint);
  }
  for (const path of column.from) {
    const [, group] = /^\$path\.(.*)$/.exec(path) ?? [];
    if (group && !spec.patterns.$path?.some((pattern) => pattern.includes(`(?<${group}>`)))
      refuse(["from"], `no pattern of $path has a group named "${group}"`);
  }
}
