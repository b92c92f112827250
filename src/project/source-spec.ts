import { isNumeric, PORTABLE_TYPES, portableType } from "../support/column-type.ts";
import { messageOf, type Place, type Problem, UsageError } from "../support/errors.ts";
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
}

/** Everything that decides which rows a source's files give, as plain JSON. */
export interface FileSpec {
  readonly files: readonly string[];
  readonly optional: boolean;
  readonly archive?: string;
  readonly format?: "csv" | "json" | "xml" | "lines";
  readonly encoding?: string;
  readonly separator?: string;
  readonly decimalMark?: "." | ",";
  readonly shortRows: boolean;
  readonly nullValues: readonly string[];
  readonly sheet?: string;
  readonly records: readonly string[];
  readonly patterns: Readonly<Record<string, readonly string[]>>;
  readonly errorReply: readonly string[];
  readonly ifEmpty: Reaction | "keep";
  readonly maxBadLines?: number;
  readonly columns: readonly ColumnSpec[];
}

type Path = readonly PropertyKey[];
type Refuse = (path: Path, message: string, hint?: string) => void;

/** Fills in defaults and checks the keys against each other. `placeOf` is relative to the table. */
export function toFileSpec(table: FileTable, placeOf: (path: Path) => Place): FileSpec {
  const problems: Problem[] = [];
  const refuse: Refuse = (path, message, hint) => problems.push({ place: placeOf(path), message, hint });
  const isLog = table.max_bad_lines !== undefined || table.patterns?.$line !== undefined;
  const spec: FileSpec = {
    files: list(table.files).map((glob) => glob.replace(/^\.\//, "").replace(/\/$/, "/**")),
    optional: table.optional ?? false,
    archive: table.archive,
    format: table.format ?? (isLog ? "lines" : undefined),
    encoding: table.encoding,
    separator: table.separator,
    decimalMark: table.decimal_mark,
    shortRows: table.short_rows ?? false,
    nullValues: table.null_values ?? [],
    sheet: table.sheet,
    records: list(table.records),
    patterns: Object.fromEntries(Object.entries(table.patterns ?? {}).map(([field, given]) => [field, list(given)])),
    errorReply: list(table.error_reply),
    ifEmpty: table.if_empty ?? "error",
    maxBadLines: table.max_bad_lines,
    columns: (table.columns ?? []).map((column) => toColumnSpec(column, table.if_absent)),
  };
  if (isLog && spec.format !== "lines") refuse(["format"], 'max_bad_lines and a $line pattern need the format "lines"');
  if (!spec.columns.length) refuse([], "a table with files must list its columns");
  for (const glob of spec.files) {
    if (/^([/!]|\w+:)|\\[^*?[\]{}()]|(^|\/)\.\.(\/|$)/.test(glob))
      refuse(["files"], `"${glob}" is not below the data folder`, "Write a relative path, with / between folders.");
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
  return spec.maxBadLines !== undefined;
}

function list(given: string | readonly string[] | undefined): readonly string[] {
  return [given ?? []].flat();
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
  };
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
