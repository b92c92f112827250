import * as z from "zod";
import { meta, names } from "./config-schema.ts";

const threshold = z.string().regex(/^\s*(=|==|!=|<>|>=?|<=?)\s*\d+\s*$/, 'expected a comparison such as "> 10"');

export const testSettingsSchema = z
  .strictObject({
    name: z.string().min(1),
    description: z.string(),
    severity: z.enum(["error", "warn", "ERROR", "WARN"]).describe("`warn` never fails a run."),
    error_if: threshold.describe("When the number of failures is an error."),
    warn_if: threshold.describe("When the number of failures is a warning."),
    where: z.string().describe("Test only the rows that match."),
    tags: names,
    meta,
    enabled: z.boolean(),
  })
  .partial();

export type TestSettings = z.infer<typeof testSettingsSchema>;

const bound = z.union([z.number(), z.string()]);
const count = z.union([z.int().min(0), z.string()]);

const ARGUMENTS = {
  not_null: {},
  unique: { columns: names },
  unique_share: { min: bound, columns: names, group_by: names },
  accepted_values: { values: z.array(z.union([z.string(), z.number(), z.boolean(), z.null()])), quote: z.boolean() },
  accepted_range: { min: bound, max: bound, min_value: bound, max_value: bound, inclusive: z.boolean() },
  relationships: { to: z.string(), field: z.string() },
  expression: { expression: z.string() },
  row_count: { min: count, max: count, equals: count },
};

export type BuiltInTest = keyof typeof ARGUMENTS;
export type ArgumentsOf<Name extends BuiltInTest> = Partial<z.infer<z.ZodObject<(typeof ARGUMENTS)[Name]>>>;

const settings = { ...testSettingsSchema.shape, config: testSettingsSchema, column_name: z.string() };

function withSettings(shape: z.ZodRawShape): z.ZodType {
  return z
    .strictObject({ ...shape, ...settings, arguments: z.strictObject(shape).partial() })
    .partial()
    .nullish();
}

const declared = z
  .object({
    ...Object.fromEntries(Object.entries(ARGUMENTS).map(([name, shape]) => [name, withSettings(shape)])),
    unique: z
      .union([z.array(z.string()).transform((columns) => ({ columns })), withSettings(ARGUMENTS.unique)])
      .optional(),
    expression: z
      .union([z.string().transform((expression) => ({ expression })), withSettings(ARGUMENTS.expression)])
      .optional(),
    "dbt_utils.accepted_range": withSettings(ARGUMENTS.accepted_range),
    "dbt_utils.expression_is_true": withSettings(ARGUMENTS.expression),
    "dbt_utils.unique_combination_of_columns": withSettings({
      combination_of_columns: names,
      quote_columns: z.boolean(),
    }),
  })
  .catchall(
    z
      .looseObject({ ...settings, meta: z.unknown() })
      .partial()
      .nullable(),
  )
  .refine((test) => Object.keys(test).length === 1, "a test is one name, with its settings indented below it");

/** `not_null`, or `{ accepted_values: { values: […] } }`. */
export const testSchema = z.union([z.string(), declared]);

export type TestEntry = z.infer<typeof testSchema>;
