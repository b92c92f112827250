import { existsSync } from "node:fs";
import path from "node:path";
import * as z from "zod";
import { readYaml, type Yaml } from "../../project/parse-yaml.ts";
import { environmentName } from "../../support/environment-name.ts";

const MONITOR_FILE = "monitor.yml";
export const WEBHOOK_VARIABLE = "HEADWAY_WEBHOOK_URL";

const NAME = /^[a-z][a-z0-9_]*$/;
const helpByColumn = z.record(z.string().regex(NAME), z.string().min(1));

const gaugeQuery = z
  .strictObject({
    sql: z.string().min(1).describe("A select, with templates as in a model. It runs after every run that publishes."),
    labels: z
      .array(z.string().regex(NAME, "must have only lower-case letters, digits and _"))
      .default([])
      .describe("The columns that tell the rows apart."),
    metrics: helpByColumn.default({}).describe("Column: help text. Each becomes the gauge headway_<column>."),
    ages: helpByColumn
      .default({})
      .describe("Like metrics, but the column is a UTC time. The gauge shows the seconds since that time."),
  })
  .refine(({ metrics, ages }) => Object.keys({ ...metrics, ...ages }).length, "a gauge needs metrics or ages");

export const monitorSchema = z.strictObject({
  webhook: z
    .strictObject({
      url_env: environmentName
        .default(WEBHOOK_VARIABLE)
        .describe("The environment variable that holds the URL. While it is not set, nothing is posted."),
    })
    .prefault({})
    .describe("Where a failed run or test, and its recovery, are posted."),
  gauges: z.array(gaugeQuery).default([]).describe("Queries whose results `headway serve` shows at /metrics."),
});

type Monitor = z.output<typeof monitorSchema>;
export type GaugeQuery = z.output<typeof gaugeQuery>;

/** The project's monitor.yml, or the defaults if it has none. */
export function loadMonitor(root: string): Yaml<Monitor> {
  const file = path.join(root, MONITOR_FILE);
  if (existsSync(file)) return readYaml(file, monitorSchema, MONITOR_FILE);
  return { value: monitorSchema.parse({}), placeOf: () => ({ file: MONITOR_FILE }) };
}
