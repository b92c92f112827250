import * as z from "zod";
import { retainDays } from "./retain-schema.ts";

/** A list of names, or one text with commas between them. */
export const names = z
  .union([z.string(), z.array(z.string())])
  .transform((value) =>
    (typeof value === "string" ? value.split(",") : value).map((name) => name.trim()).filter(Boolean),
  );

const index = z.union([
  names.transform((columns) => ({ columns })),
  z.strictObject({ columns: names, unique: z.boolean().optional() }),
]);

const strategy = z.enum(["append", "merge", "partitions", "check", "timestamp"]);

export const meta = z.record(z.string(), z.unknown()).describe("Your own notes. Headway does not read them.");

export const configShape = {
  materialized: z.enum(["view", "table", "ephemeral", "incremental", "snapshot"]).describe("How the model is stored."),
  schema: z.string().min(1).describe("The schema that it lands in."),
  alias: z.string().min(1).describe("The name of its table or view, if not the file's."),
  enabled: z.boolean().describe("False leaves it out of the project."),
  tags: names.describe("Tags for selectors. They add to those of its folders."),
  meta,
  publish: z.boolean().describe("Whether `headway publish` ships it. True in the schema marts."),
  volatile: z.boolean().describe("Whether it must run every time."),
  row_wise: z.boolean().describe("Each row of this view comes from one row of its parent."),
  primary_key: names.describe("The primary key on Postgres."),
  indexes: z.union([z.array(index), names.transform((columns) => [{ columns }])]).describe("Indexes on Postgres."),
  grants: z.record(z.string(), names).describe("Privilege → roles, on Postgres."),
  nested_loops: z.boolean().describe("False makes Postgres avoid nested loops when it builds this model."),
  partition_by: names.describe("The columns whose values an incremental model replaces whole."),
  partitions_per_batch: z.int().min(1).describe("On DuckDB, build this many partitions at a time."),
  export_partition_by: names.describe("Hive partitions for `headway export`."),
  unique_key: names.describe("The columns that identify a row of an incremental model or snapshot."),
  strategy: strategy.describe("How an incremental model or snapshot takes in rows."),
  incremental_strategy: strategy.describe("dbt's name for `strategy`."),
  full_refresh: z.boolean().describe("False keeps an incremental model from ever being rebuilt."),
  on_schema_change: z
    .enum(["fail", "append_new_columns", "sync_all_columns"])
    .describe("What an incremental model does when its columns change."),
  retain: retainDays.describe("How long an incremental model or a source keeps a row, such as 30 days."),
  retain_by: z.string().min(1).describe("The date or timestamp column that `retain` goes by."),
  check_cols: names.describe("The columns whose change opens a snapshot version, or `all`."),
  updated_at: z.string().describe("The column that dates a row, for the timestamp strategy."),
  hard_deletes: z.enum(["ignore", "invalidate", "new_record"]).describe("What a snapshot does when a row vanishes."),
  separator: z.string().length(1).describe("The character between the fields of a seed."),
  null_values: z.array(z.string()).describe("A seed's spellings of null besides a blank, such as NA."),
};

export const configSchema = z.strictObject(configShape).partial();

export type ConfigLayer = z.infer<typeof configSchema>;
