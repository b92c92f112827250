import type { SeedFile, SqlFile } from "../project/load-project.ts";
import type { Settings } from "../project/load-settings.ts";
import type { ModelConfig } from "../project/model-config.ts";
import type { Yaml } from "../project/parse-yaml.ts";
import type { ModelProperties } from "../project/properties-schema.ts";
import { portableType } from "../support/column-type.ts";
import { UsageError } from "../support/errors.ts";
import { hashOf } from "../support/hash.ts";
import { retentionOfModel } from "./compile-retention.ts";
import { folderLayers } from "./folder-config.ts";
import type { ColumnDoc, ModelNode, SeedNode, Sql } from "./manifest.ts";
import { placeholdersIn } from "./manifest.ts";
import { inlineConfig, mergeConfig } from "./merge-config.ts";
import { finishSql } from "./sql/finish-sql.ts";
import { withoutLayout } from "./sql/tokens.ts";
import { parseTemplate, type Template } from "./template/parse.ts";
import { render, startRendering } from "./template/render.ts";
import type { Environment, Rendering } from "./template/sql-helpers.ts";
import type { VarHasher } from "./var-hasher.ts";

export interface RenderedModel {
  readonly rendering: Rendering;
  readonly sql: Sql;
  readonly touchedSql?: Sql;
}

export function compileModel(
  { name, file, text }: SqlFile,
  yaml: Yaml<ModelProperties> | undefined,
  settings: Settings,
  environment: Environment,
  hashVars: VarHasher,
): ModelNode {
  const properties = yaml?.value;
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
    (!next?.touchedSql || [next.sql, next.touchedSql].some((sql) => placeholdersIn(sql, "this").length))
  ) {
    const message = "partitions_per_batch needs an incremental model that has {{#touched_partitions}} and no {{this}}";
    throw new UsageError({ place: { file }, message });
  }
  const { materialized, unique_key, strategy, partition_by, check_cols, updated_at, hard_deletes } = config;
  const logic = [materialized, unique_key, strategy, partition_by, check_cols, updated_at, hard_deletes];
  if (config.separator || config.null_values)
    throw new UsageError({ place: { file }, message: "separator and null_values are settings of seeds" });
  const statements = [whole.sql, next?.sql, next?.touchedSql];
  const hashed = {
    now: [logic, ...statements.map((sql) => sql && withoutLayout(sql, environment.dialect))],
    v1: [logic, ...statements.map((sql) => sql?.parts.map(asInV1))],
  };
  const varsRead = new Set([...whole.rendering.varsRead, ...(next?.rendering.varsRead ?? [])]);
  return {
    kind: "model",
    ...common(name, file, config, properties, hashed),
    vars: varsRead.size
      ? hashVars(
          text,
          [logic, config.schema, config.alias, ...whole.rendering.envRead, ...(next?.rendering.envRead ?? [])],
          [...varsRead],
        )
      : undefined,
    parents: [...new Set([...whole.rendering.parents, ...(next?.rendering.parents ?? [])])],
    retention: retentionOfModel(config, { file, line: whole.rendering.configs[0]?.line }),
    sql: whole.sql,
    incrementalSql: next?.sql,
    touchedSql: next?.touchedSql,
    describedIn: yaml?.placeOf([]).file,
  };
}

/** Version 1 of the state hashed a placeholder under another key. */
function asInV1(part: Sql["parts"][number]): unknown {
  return typeof part === "string" ? part : { hole: part.kind, ...("id" in part && { id: part.id }) };
}

export function renderModel(template: Template, environment: Environment, isIncremental: boolean): RenderedModel {
  const { file } = template;
  const rendering = startRendering(environment, "model", isIncremental);
  const sql = finishSql(render(template, rendering), environment.dialect, file);
  const touchedSql = rendering.touched && finishSql(rendering.touched, environment.dialect, file);
  if (!touchedSql && placeholdersIn(sql, "touched_partitions").length) {
    throw new UsageError({
      place: { file },
      message: "the touched partitions are never defined",
      hint: "Wrap their query in {{#touched_partitions}}…{{/touched_partitions}} once.",
    });
  }
  return { rendering, sql, touchedSql };
}

export function compileSeed(
  { name, file, hash }: SeedFile,
  properties: ModelProperties | undefined,
  settings: Settings,
): SeedNode {
  const { encoding, separator, null_values } = properties ?? {};
  const own = { ...(separator && { separator }), ...(null_values && { null_values }), materialized: "table" } as const;
  const config = mergeConfig([...folderLayers(settings, file), properties?.config, own], { file });
  if (config.retain) throw new UsageError({ place: { file }, message: "a seed cannot have retain" });
  const types = columnDocs(properties).flatMap(({ name, type }) => (type ? [[name, type]] : []));
  const hashed = { now: [hash, encoding, types, config.separator, config.null_values], v1: [hash, encoding, types] };
  return { kind: "seed", ...common(name, file, config, properties, hashed), parents: [], encoding };
}

type Common = Omit<SeedNode, "kind" | "parents" | "encoding">;

function common(
  name: string,
  file: string,
  config: ModelConfig,
  properties: ModelProperties | undefined,
  logic: { readonly now: unknown; readonly v1: unknown },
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
    logicHash: hashOf(relation, logic.now),
    v1LogicHash: hashOf(relation, logic.v1),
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
