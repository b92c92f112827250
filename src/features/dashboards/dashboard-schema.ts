import * as z from "zod";

const text = z.string().trim().min(1);
const names = z.union([text, z.array(text).min(1)]);

const CHART_TYPES = ["line", "bar", "heatmap", "pie", "table", "number", "map", "time_distance"] as const;
const NUMBER_FORMATS = ["integer", "decimal", "percent", "clock"] as const;
const TIME_GRAINS = ["minute", "hour", "day", "week", "month", "year"] as const;

const dimension = z.union([
  text.describe("The label of the model's column of this name."),
  z.strictObject({
    label: text.describe("Its name on axes and in table headers."),
    sql: text.describe("An expression over the model's columns that gives text."),
  }),
]);

const metric = z.strictObject({
  label: text.describe("Its name in legends and table headers."),
  sql: text.describe("An aggregate over the model's columns. Write an average as a sum divided by a count."),
  format: z
    .enum(NUMBER_FORMATS)
    .default("integer")
    .describe("`percent` shows 0.25 as 25.0%. `clock` shows 8.5 hours as 08:30."),
});

const model = z.strictObject({
  time: text.optional().describe("The date or timestamp column on which a period filter acts."),
  coordinates: z
    .array(text)
    .optional()
    .describe("For maps: the columns of a point's latitude and longitude, or those of both ends of a line."),
  dimensions: z.record(z.string(), dimension).default({}).describe("Labels for columns, and computed columns."),
  metrics: z.record(z.string(), metric).default({}).describe("What charts can measure, by name."),
});

const filter = z.strictObject({
  title: text,
  type: z.enum(["select", "period"]).default("select").describe("`period` acts on each model's `time` column."),
  column: text.optional().describe("The column whose values a `select` filter offers."),
  models: names.optional().describe("The models that it acts on; by default, all that have the column."),
});

const chart = z.strictObject({
  title: text,
  description: text.optional().describe("How to read it."),
  type: z.enum(CHART_TYPES),
  model: text.describe("One of this file's `models`."),
  by: names
    .optional()
    .describe("The dimension along the axis, the slices of a pie, or the leading columns of a table."),
  series: text.optional().describe("A second dimension: one line or bar for each value, or the rows of a heat map."),
  metrics: names.describe("Metrics of the model. The first decides the order."),
  top: z
    .int()
    .positive()
    .optional()
    .describe("Keeps the largest values of `series`, or else of `by`. Null is left out."),
  grain: z.enum(TIME_GRAINS).optional().describe("Rounds `by` down, where it is the model's `time` column."),
  stack: z.boolean().optional().describe("Stacks the bars. Use it only where their sum has a meaning."),
  where: text.optional().describe("A condition on the model's rows."),
  having: text.optional().describe("A condition on aggregates. It leaves out marks with too little data."),
  if_empty: text.optional().describe("What the reader is told if the chart has no data."),
  pick: text.optional().describe("A dimension. The chart shows one of its values at a time."),
  breaks: z
    .array(z.number())
    .length(4)
    .optional()
    .describe("Four numbers that part a map's first metric into five colours. The strongest colour is last."),
  network: text.optional().describe("One of this file's `models`, which the site draws in grey under a map."),
  unit: text.optional().describe("The title of the value axis; by default, the first metric's label."),
  width: z.int().min(2).max(12).optional().describe("Twelfths of a row: 6 by default, and 3 for a number."),
});

/** A file in dashboards/. */
export const dashboardSchema = z.strictObject({
  title: text,
  description: text.optional(),
  order: z.int().default(100).describe("Dashboards are listed by this number, then by file name."),
  pick: text.optional().describe("A dimension of every model. The dashboard shows one of its values at a time."),
  models: z.record(z.string(), model).describe("The models that the charts read, by name."),
  filters: z.array(filter).default([]).describe("Superset's filters. The site draws charts unfiltered."),
  charts: z.array(chart).min(1),
});

export type DashboardSpec = z.infer<typeof dashboardSchema>;
export type ModelSpec = z.infer<typeof model>;
export type FilterSpec = z.infer<typeof filter>;
export type ChartSpec = z.infer<typeof chart>;
