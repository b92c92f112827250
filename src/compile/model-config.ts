import type * as z from "zod";
import { type ConfigLayer, configSchema } from "../project/config-schema.ts";
import { explainIssues } from "../project/explain-issues.ts";
import type { Settings } from "../project/load-settings.ts";
import type { ModelConfig } from "../project/model-config.ts";
import type { FolderTree } from "../project/project-schema.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import { type Place, type Problem, UsageError } from "../support/errors.ts";
import type { Rendering } from "./template/sql-helpers.ts";

type Root = "models" | "seeds";

/** The settings that project.yml gives a file through its folders, outermost first. */
export function folderLayers({ folders, name }: Settings, file: string): ConfigLayer[] {
  const [root, ...steps] = file.replace(/\.\w+$/, "").split("/");
  const top = folders.value[root as Root] ?? undefined;
  // dbt nests the folders under the project's name.
  const starts = steps[0] === name ? [top] : [top, branch(top, name)];
  return starts.flatMap((start) => {
    const trees = [start];
    for (const step of steps) trees.push(branch(trees.at(-1), step));
    return trees.flatMap((tree) => (tree ? [settingsOf(tree)] : []));
  });
}

function branch(tree: FolderTree | undefined, key: string): FolderTree | undefined {
  return tree && Object.hasOwn(tree, key) ? ((tree[key] ?? undefined) as FolderTree | undefined) : undefined;
}

function settingsOf(tree: FolderTree): ConfigLayer {
  return Object.fromEntries(
    Object.entries(tree).flatMap(([key, value]) => (key.startsWith("+") ? [[key.slice(1), value]] : [])),
  );
}

/** A key may name a folder that is not there yet, but not one that is a slip away from a folder without settings. */
export function misspeltFolders({ folders, name }: Settings, files: readonly string[]): Problem[] {
  const check = (tree: FolderTree | undefined, at: readonly string[], below: readonly string[][]): Problem[] => {
    const present = new Set(below.flatMap((steps) => steps.slice(0, 1)));
    const keys = Object.keys(tree ?? {}).filter((key) => !key.startsWith("+"));
    return keys.flatMap((key) => {
      const inside = below.filter(([first]) => first === key).map((steps) => steps.slice(1));
      if (present.has(key) || key === name)
        return check(branch(tree, key), [...at, key], present.has(key) ? inside : below);
      const hint = didYouMean(
        key,
        [...present].filter((folder) => !keys.includes(folder)),
      );
      return hint ? [{ place: folders.placeOf([...at, key]), message: `there is no folder "${key}"`, hint }] : [];
    });
  };
  const paths = files.map((file) => file.replace(/\.\w+$/, "").split("/"));
  return (["models", "seeds"] as const).flatMap((root) =>
    check(
      folders.value[root] ?? undefined,
      [root],
      paths.filter(([first]) => first === root).map((steps) => steps.slice(1)),
    ),
  );
}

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
