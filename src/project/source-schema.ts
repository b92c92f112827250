import * as z from "zod";

const texts = z.union([z.string().min(1), z.array(z.string().min(1)).min(1)]);
const reaction = z.enum(["error", "warn", "ignore"]);
const ifEmpty = z.enum([...reaction.options, "keep"]);
const optional = <T extends z.ZodType>(schema: T, meaning: string): z.ZodOptional<T> =>
  schema.optional().describe(meaning);

/** The keys of a source table that say how its files are read. */
export const fileTableShape = {
  files: optional(texts, "Globs below the data folder. A zip or tar counts as a folder."),
  optional: optional(z.boolean(), "If true, this table's files alone do not make its area present."),
  archive: optional(z.string().min(1), "A folder or s3:// prefix to which files move once they are published."),
  format: optional(z.enum(["csv", "json", "xml", "lines"]), "How text files are read; by default, as they look."),
  protobuf: optional(
    z.strictObject({ file: z.string().min(1), message: z.string().min(1) }),
    "A .proto file beside this one, and the message that each data file holds. Files in JSON are read too.",
  ),
  encoding: optional(
    z.union([z.string(), z.record(z.string(), z.string())]),
    "The code page of files that are not Unicode, such as cp949; or a mapping from globs to code pages.",
  ),
  separator: optional(z.string().length(1), "The CSV separator, if it is not a comma, semicolon, tab or bar."),
  decimal_mark: optional(z.enum([".", ","]), "Settles numbers such as 1.234 where a CSV file does not."),
  short_rows: optional(z.boolean(), "If true, a CSV row may leave out its last fields."),
  stacked_tables: optional(z.boolean(), "If true, a CSV file or sheet may hold several tables, each with its header."),
  parallel_lists: optional(z.boolean(), "If true, a JSON record holds one list per column, and gives a row per item."),
  null_values: optional(z.array(z.string()), "Spellings of null besides a blank, such as NA."),
  sheet: optional(z.string(), "The sheet of a workbook; by default, every visible sheet that has the columns."),
  records: optional(texts, "Paths to the records in JSON and XML; by default, the top level."),
  patterns: optional(
    z.record(z.string(), texts),
    "Regular expressions that split a field, $line or $path into their named groups.",
  ),
  error_reply: optional(texts, "Paths to the code and message of a saved API reply that has no records."),
  if_empty: optional(ifEmpty, "What a file without records causes; error by default. keep gives it one row of nulls."),
  if_absent: optional(reaction, "The default of if_absent for this table's columns; error by default."),
  max_bad_lines: optional(z.number().min(0).max(1), "The share of a log's lines that may go to the rejects table."),
  reject_bad_files: optional(z.boolean(), "If true, a file that cannot be read goes to the rejects table as a whole."),
  max_bad_rows: optional(
    z.number().min(0).max(1),
    "The share of a CSV file's or sheet's rows that may have a fault. A column from $problem says what it was.",
  ),
  keep_replaced: optional(texts, "Globs of files whose rows stay when a new file takes their name. ! excludes."),
  examples: optional(z.record(z.string(), z.string()), "For each of the patterns, a right value that messages show."),
  refuse: optional(
    z.array(z.strictObject({ header: texts, message: z.string() })),
    "Other kinds of file that users may mistake for these: names in their header, and what to tell the user.",
  ),
  folder: optional(z.string().min(1), "A folder below the data folder. A file in it that no table reads is mentioned."),
  ignore: optional(texts, "Globs of files that no table reads, and that need no mention."),
};

/** The keys of a source column that say how it is read. */
export const fileColumnShape = {
  data_type: optional(z.string(), "A portable type; text by default."),
  from: optional(texts, "Header names or paths; the first that has a value wins. By default, the column's name."),
  date_format: optional(texts, "month, epoch, epoch_ms, or a format such as %d/%m/%Y."),
  required: optional(z.boolean(), "If true, a record without a value is refused."),
  if_absent: optional(reaction, "What a file without this column causes."),
  round_down: optional(z.boolean(), "If true, a fraction in an integer column is rounded down, and not refused."),
  min: optional(z.number(), "The smallest number allowed."),
  max: optional(z.number(), "The largest number allowed."),
};

export type FileColumn = z.infer<z.ZodObject<typeof fileColumnShape>> & { readonly name: string };
export type FileTable = z.infer<z.ZodObject<typeof fileTableShape>> & { readonly columns?: readonly FileColumn[] };
export type Reaction = z.infer<typeof reaction>;
