import path from "node:path";
import type { Dialect } from "../engines/dialect.ts";
import type { SqlFile } from "../project/load-project.ts";
import { resolveLocation } from "../project/location.ts";
import type { Yaml } from "../project/parse-yaml.ts";
import type { SourceProperties, TableProperties } from "../project/properties-schema.ts";
import { type ProtobufSchema, parseProtobufSchema } from "../project/protobuf-schema.ts";
import { hasRejects, rawColumns, toFileSpec } from "../project/source-spec.ts";
import { parseDuration } from "../support/duration.ts";
import { UsageError } from "../support/errors.ts";
import { hashOf } from "../support/hash.ts";
import { isTimeZone } from "../support/is-time-zone.ts";
import { columnDocs } from "./compile-model.ts";
import { retentionOfSource } from "./compile-retention.ts";
import type { Freshness, SourceNode } from "./manifest.ts";
import { sourceId } from "./template/sql-helpers.ts";

export function compileSource(
  source: SourceProperties,
  { value: table, placeOf }: Yaml<TableProperties>,
  { root, dialect, protos }: { readonly root: string; readonly dialect: Dialect; readonly protos: readonly SqlFile[] },
): SourceNode {
  const refuse = (key: string, message: string): never => {
    throw new UsageError({ place: placeOf([key]), message });
  };
  if (table.files && table.parquet) refuse("parquet", "a table has files or parquet, not both");
  const files = table.files ? toFileSpec(table, placeOf, protobufOf({ value: table, placeOf }, protos)) : undefined;
  const scan =
    table.parquet &&
    (dialect.parquetScan(resolveLocation(root, table.parquet)) ??
      refuse("parquet", `${dialect.type} cannot read Parquet itself; use files`));
  const relation = {
    schema: source.schema ?? (files ? "raw" : source.name),
    name: table.identifier ?? (files ? `${source.name}_${table.name}` : table.name),
  };
  const freshness = freshnessOf(source, table, (message) => refuse("freshness", message));
  const description = table.description?.trim();
  const documented = columnDocs(table);
  const columns = files ? rawColumns(files).map((column, i) => ({ ...documented[i], ...column })) : documented;
  return {
    kind: "source",
    id: sourceId(source.name, table.name),
    name: table.name,
    area: source.name,
    place: placeOf([]),
    relation,
    description,
    columns,
    tags: [...new Set([source.name, ...(source.tags ?? []), ...(table.tags ?? [])])],
    parents: [],
    // Where files are archived, whether they must exist, and what messages say, does not change their rows.
    logicHash: hashOf(
      relation,
      files && { ...files, archive: undefined, optional: undefined, messages: undefined },
      scan,
    ),
    metadataHash: hashOf(description, columns, table.indexes),
    indexes: table.indexes,
    files,
    rejects: files && hasRejects(files) ? { ...relation, name: `${relation.name}_rejects` } : undefined,
    scan,
    freshness,
    retention: retentionOfSource(source, table, placeOf(["retain"])),
  };
}

function protobufOf({ value, placeOf }: Yaml<TableProperties>, protos: readonly SqlFile[]): ProtobufSchema | undefined {
  if (!value.protobuf) return undefined;
  const place = placeOf(["protobuf"]);
  const wanted = path.posix.join(path.posix.dirname(place.file), value.protobuf.file);
  const proto = protos.find(({ file }) => file === wanted);
  if (!proto) throw new UsageError({ place, message: `the project has no .proto file ${wanted}` });
  return parseProtobufSchema(proto.text, proto.file, value.protobuf.message, place);
}

function freshnessOf(
  source: SourceProperties,
  table: TableProperties,
  refuse: (message: string) => never,
): Freshness | undefined {
  if (table.freshness === null) return undefined;
  const { warn_after, error_after, time_zone } = { ...source.freshness, ...table.freshness };
  const field = table.loaded_at_field ?? source.loaded_at_field;
  if (!warn_after && !error_after) return field ? { field, timeZone: time_zone } : undefined;
  if (!field && !table.files) refuse("the freshness of a table without files needs loaded_at_field");
  if (time_zone && !isTimeZone(time_zone)) refuse(`unknown time zone "${time_zone}"`);
  const seconds = (text: string | undefined): number | undefined => (text ? parseDuration(text) : undefined);
  return { field, timeZone: time_zone, warnAfterSeconds: seconds(warn_after), errorAfterSeconds: seconds(error_after) };
}
