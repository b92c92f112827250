import type * as z from "zod";
import { type ConfigLayer, configSchema } from "../project/config-schema.ts";
import { explainIssues } from "../project/explain-issues.ts";
import type { ModelConfig } from "../project/model-config.ts";
import { type Place, UsageError } from "../support/errors.ts";
import type { Rendering } from "./template/sql-helpers.ts";

/** Validates what a template's `{{config}}` calls said. */
export function inlineLayers<T>({ configs }: Rendering, file: string, schema: z.ZodType<T>): T[] {
  return configs.map(({ values, line }) => {
    const result = schema.safeParse(values, { reportInput: true });
    if (result.success) return result.data;
    throw new UsageError(explainIssues(result.error.issues, schema, () => ({ file, line })));
  });
}

export function inlineConfig(rendering: Rendering, file: string): ConfigLayer[] {
  return inlineLayers(rendering, file, configSchema);
}

export function mergeConfig(layers: readonly (ConfigLayer | undefined)[], place: Place): ModelConfig {
  const { incremental_strategy, ...merged }: ConfigLayer = Object.assign({}, ...layers);
  const config: ModelConfig = {
    materialized: "view",
    schema: "main",
    enabled: true,
    ...merged,
    tags: [...new Set(layers.flatMap((layer) => layer?.tags ?? []))],
  };
  const strategy = merged.strategy ?? incremental_strategy ?? defaultStrategy(config);
  const complete = strategy ? { ...config, strategy } : config;
  const message = fault(complete);
  if (message) throw new UsageError({ place, message });
  return complete;
}

function defaultStrategy({ materialized, partition_by, unique_key }: ModelConfig): ModelConfig["strategy"] {
  if (materialized === "snapshot") return "check";
  if (materialized !== "incremental") return undefined;
  if (partition_by?.length) return "partitions";
  return unique_key?.length ? "merge" : "append";
}

function fault({
  materialized,
  strategy,
  unique_key,
  partition_by,
  updated_at,
  schema,
}: ModelConfig): string | undefined {
  const isSnapshot = materialized === "snapshot";
  if (schema.startsWith("_headway")) return "schemas that start with _headway are Headway's own";
  if (!isSnapshot && materialized !== "incremental") return undefined;
  if (isSnapshot !== (strategy === "check" || strategy === "timestamp")) {
    return `the strategy of ${isSnapshot ? "a snapshot is check or timestamp" : "an incremental model is append, merge or partitions"}`;
  }
  if ((isSnapshot || strategy === "merge") && !unique_key?.length)
    return `${isSnapshot ? "a snapshot" : "merge"} needs a unique_key`;
  if (strategy === "partitions" && !partition_by?.length) return "the strategy partitions needs partition_by";
  return strategy === "timestamp" && !updated_at ? "the strategy timestamp needs updated_at" : undefined;
}
