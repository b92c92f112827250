import type { SeedFile, SqlFile } from "../project/load-project.ts";
import type { Settings } from "../project/load-settings.ts";
import type { ModelConfig } from "../project/model-config.ts";
import type { ModelProperties } from "../project/properties-schema.ts";
import { portableType } from "../support/column-type.ts";
import { UsageError } from "../support/errors.ts";
import { hashOf } from "../support/hash.ts";
import { finishSql } from "./finish-sql.ts";
import { folderLayers } from "./folder-config.ts";
import type { ColumnDoc, ModelNode, SeedNode, Sql } from "./manifest.ts";
import { holesIn } from "./manifest.ts";
import { inlineConfig, mergeConfig } from "./merge-config.ts";
import { parseTemplate, type Template } from "./template/parse.ts";
import { render, startRendering } from "./template/render.ts";
import type { Environment, Rendering } from "./template/sql-helpers.ts";

export interface RenderedModel {
  readonly rendering: Rendering;
  readonly sql: Sql;
  readonly touchedSql?: Sql;
  readonly volatile: boolean;
}

export function compileModel(
  { name, file, text }: SqlFile,
  properties: ModelProperties | undefined,
  settings: Settings,
  environment: Environment,
): ModelNode {
  const template = parseTemplate(text, file);
  const whole = renderModel(template, environment, false);
  const layers = [...folderLayers(settings, file), properties?.config, ...inlineConfig(whole.rendering, file)];
  const config = mergeConfig(layers, { file, line: whole.rendering.configs[0]?.line });
  const next = config.materialized === "incremental" ? renderModel(template, environment, true) : undefined;
  if (next?.touchedSql && config.strategy !== "partitions") {
    throw new UsageError({ place: { file }, message: "{{touched_partitions}} needs partition_by" });
  }
  if (
    config.partitions_per_batch &&
    (!next?.touchedSql || [next.sql, next.touchedSql].some((sql) => holesIn(sql, "this").length))
  ) {
    const message = "partitions_per_batch needs an incremental model that has {{#touched_partitions}} and no {{this}}";
    throw new UsageError({ place: { file }, message });
  }
  const { materialized, unique_key, strategy, partition_by, check_cols, updated_at, hard_deletes } = config;
  const logic = [materialized, unique_key, strategy, partition_by, check_cols, updated_at, hard_deletes];
  return {
    kind: "model",
    ...common(name, file, config, properties, [logic, whole.sql.parts, next?.sql.parts, next?.touchedSql?.parts]),
    parents: [...new Set([...whole.rendering.parents, ...(next?.rendering.parents ?? [])])],
    sql: whole.sql,
    incrementalSql: next?.sql,
    touchedSql: next?.touchedSql,
    volatile: config.volatile ?? (whole.volatile || Boolean(next?.volatile)),
  };
}

export function renderModel(template: Template, environment: Environment, isIncremental: boolean): RenderedModel {
  const { file } = template;
  const rendering = startRendering(environment, "model", isIncremental);
  const { sql, volatile } = finishSql(render(template, rendering), file);
  const touched = rendering.touched && finishSql(rendering.touched, file);
  if (!touched && holesIn(sql, "touched_partitions").length) {
    throw new UsageError({
      place: { file },
      message: "the touched partitions are never defined",
      hint: "Wrap their query in {{#touched_partitions}}…{{/touched_partitions}} once.",
    });
  }
  return { rendering, sql, touchedSql: touched?.sql, volatile: volatile || Boolean(touched?.volatile) };
}

export function compileSeed(
  { name, file, hash }: SeedFile,
  properties: ModelProperties | undefined,
  settings: Settings,
): SeedNode {
  const config = mergeConfig([...folderLayers(settings, file), properties?.config, { materialized: "table" }], {
    file,
  });
  const encoding = properties?.encoding;
  const types = columnDocs(properties).flatMap(({ name, type }) => (type ? [[name, type]] : []));
  return { kind: "seed", ...common(name, file, config, properties, [hash, encoding, types]), parents: [], encoding };
}

type Common = Omit<SeedNode, "kind" | "parents" | "encoding">;

function common(
  name: string,
  file: string,
  config: ModelConfig,
  properties: ModelProperties | undefined,
  logic: unknown,
): Common {
  const relation = { schema: config.schema, name: config.alias ?? name };
  const description = properties?.description?.trim();
  const columns = columnDocs(properties);
  return {
    id: name,
    name,
    place: { file },
    relation,
    description,
    columns,
    tags: config.tags,
    config,
    logicHash: hashOf(relation, logic),
    metadataHash: hashOf(
      description,
      columns.filter((column) => column.description || column.type),
      config.primary_key,
      config.indexes,
      config.grants,
    ),
  };
}

export function columnDocs(
  properties:
    | { columns?: readonly { name: string; description?: string | null; data_type?: string }[] | null }
    | undefined,
): ColumnDoc[] {
  return (properties?.columns ?? []).map(({ name, description, data_type }) => ({
    name,
    description: description?.trim(),
    type: data_type && (portableType(data_type) ?? data_type.toLowerCase()),
  }));
}
