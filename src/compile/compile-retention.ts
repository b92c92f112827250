import type { ModelConfig } from "../project/model-config.ts";
import type { SourceProperties, TableProperties } from "../project/properties-schema.ts";
import { type Place, UsageError } from "../support/errors.ts";
import type { Retention } from "./manifest.ts";

export function retentionOfModel(config: ModelConfig, place: Place): Retention | undefined {
  const { retain: days, materialized, strategy, partition_by = [], retain_by: column = partition_by[0] } = config;
  if (days === undefined) return undefined;
  if (materialized !== "incremental") throw new UsageError({ place, message: "retain needs an incremental model" });
  if (strategy === "partitions" && !partition_by.includes(column ?? ""))
    throw new UsageError({ place, message: "partitions are dropped whole, so retain_by must be in partition_by" });
  return checked(days, column, place);
}

export function retentionOfSource(
  source: SourceProperties,
  table: TableProperties,
  place: Place,
): Retention | undefined {
  if (table.retain === undefined) return undefined;
  if (!table.files) throw new UsageError({ place, message: "retain needs a table that Headway loads from files" });
  return checked(table.retain, table.retain_by ?? table.loaded_at_field ?? source.loaded_at_field, place);
}

function checked(days: number, column: string | undefined, place: Place): Retention {
  if (!column) throw new UsageError({ place, message: "retain needs retain_by, the column that dates a row" });
  // The first day that is kept counts as incomplete, and yesterday's rows may still be arriving.
  if (days < 2) throw new UsageError({ place, message: "a table must retain at least 2 days" });
  return { days, column };
}
