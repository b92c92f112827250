import * as z from "zod";
import { parseDuration } from "../support/duration.ts";
import { configSchema, configShape, meta, names } from "./config-schema.ts";
import { varsSchema } from "./project-schema.ts";
import { fileColumnShape, fileTableShape } from "./source-schema.ts";
import { testSchema } from "./test-schema.ts";

const described = {
  name: z.string().min(1),
  description: z.string().nullish(),
  meta: meta.optional(),
};
const tested = { ...described, tests: z.array(testSchema).nullish(), data_tests: z.array(testSchema).nullish() };

const columnNotes = { tags: names.optional().describe("Tags for the column's tests."), meta: meta.optional() };
const anyColumn = { ...tested, ...columnNotes, config: z.strictObject(columnNotes).optional() };

const column = z.strictObject({
  ...anyColumn,
  data_type: z.string().optional().describe("On a model, a contract: another type stops the run."),
});
const model = z.strictObject({ ...tested, config: configSchema.optional(), columns: z.array(column).nullish() });
const seed = model.extend({
  separator: configShape.separator.optional(),
  null_values: configShape.null_values.optional(),
  encoding: z.string().optional().describe("The code page, if the file is not Unicode."),
});

const age = z
  .union([
    z.string(),
    z.strictObject({ count: z.number().min(0), period: z.enum(["second", "minute", "hour", "day"]) }),
  ])
  .transform((value) => (typeof value === "string" ? value : `${value.count} ${value.period}`))
  .refine((text) => parseDuration(text) !== undefined, 'expected a duration such as "10 minutes"');
const freshness = z.strictObject({ warn_after: age, error_after: age, time_zone: z.string() }).partial();
const shared = {
  tags: names.optional(),
  loaded_at_field: z.string().optional().describe("The column or expression whose largest value dates the source."),
  freshness: freshness.nullish(),
};

const table = z.strictObject({
  ...tested,
  ...shared,
  ...fileTableShape,
  indexes: configShape.indexes.optional(),
  retain: configShape.retain.optional(),
  retain_by: configShape.retain_by.optional(),
  identifier: z.string().optional().describe("The table's name in the database, if not this one."),
  parquet: z.string().optional().describe("A Parquet file or folder that the database reads itself."),
  columns: z.array(z.strictObject({ ...anyColumn, ...fileColumnShape })).optional(),
});
const source = z.strictObject({
  ...described,
  ...shared,
  schema: z.string().optional().describe("By default `raw` for files, and the source's name for existing tables."),
  tables: z.array(table),
});

const fixture = {
  format: z.enum(["dict", "csv"]).optional(),
  rows: z.union([z.array(z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]))), z.string()]),
};
const unitTest = z.strictObject({
  ...described,
  model: z.string(),
  given: z.array(z.strictObject({ input: z.string(), ...fixture })).default([]),
  expect: z.strictObject(fixture),
  overrides: z
    .strictObject({ vars: varsSchema, macros: z.strictObject({ is_incremental: z.boolean() }) })
    .partial()
    .optional(),
});

/** A YAML file below models/, seeds/ or analyses/. */
export const propertiesSchema = z.strictObject({
  version: z.literal(2).optional(),
  vars: varsSchema.nullish(),
  models: z.array(model).nullish(),
  seeds: z.array(seed).nullish(),
  sources: z.array(source).nullish(),
  analyses: z.array(z.strictObject(described)).nullish(),
  unit_tests: z.array(unitTest).nullish(),
});

export type Properties = z.infer<typeof propertiesSchema>;
export type ModelProperties = z.infer<typeof seed>;
export type SourceProperties = z.infer<typeof source>;
export type TableProperties = z.infer<typeof table>;
export type UnitTestProperties = z.infer<typeof unitTest>;
export type AnalysisProperties = NonNullable<Properties["analyses"]>[number];
