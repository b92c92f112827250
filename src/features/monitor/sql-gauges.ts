import type { Registry } from "prom-client";
import { graphOf } from "../../compile/graph.ts";
import { isEphemeral, type Manifest, placeholdersIn, type Sql } from "../../compile/manifest.ts";
import { located, publishedSql } from "../../compile/sql/fill-sql.ts";
import { sqlCompiler } from "../../compile/workspace.ts";
import type { Reader } from "../../engines/engine.ts";
import type { Settings } from "../../project/load-settings.ts";
import { publishedAs, type State } from "../../state/state.ts";
import { type Place, UsageError } from "../../support/errors.ts";
import { type GaugeQuery, loadMonitor } from "./load-monitor.ts";
import { readSamples } from "./read-samples.ts";
import { sampledGauge } from "./sampled-gauge.ts";

interface Warehouse {
  readonly reader: Reader;
  readonly state: State;
  readonly manifest: Manifest;
}

export type Show = () => void;

/** A query that feeds gauges. If it throws, they keep their values. */
export interface Probe {
  readonly place: Place;
  /** Gives the step that shows what it read, or nothing if there is nothing to read yet. */
  read(warehouse: Warehouse): Promise<Show | undefined>;
}

/** Compiles the queries of monitor.yml, and registers their gauges. */
export async function sqlGauges(settings: Settings, registry: Registry): Promise<Probe[]> {
  const { value, placeOf } = loadMonitor(settings.root);
  if (!value.gauges.length) return [];
  const compile = await sqlCompiler(settings);
  return value.gauges.map((query, index) => {
    const place = placeOf(["gauges", index, "sql"]);
    // A block of text starts on the line after its key.
    const line = (place.line ?? 1) + Number(query.sql.endsWith("\n"));
    const { sql, parameters } = compile(query.sql, { ...place, line });
    if (Object.keys(parameters).length) throw new UsageError({ place, message: "a gauge takes no {{param}}" });
    return probe(query, sql, place, registry);
  });
}

function probe({ labels, metrics, ages }: GaugeQuery, sql: Sql, place: Place, registry: Registry): Probe {
  const gauges = [...Object.entries(metrics), ...Object.entries(ages)].map(([column, help]) => {
    const spec = { name: `headway_${column}`, help, labelNames: labels, isAge: column in ages };
    if (registry.getSingleMetric(spec.name))
      throw new UsageError({ place, message: `there is already a metric ${spec.name}` });
    return { column, spec, replace: sampledGauge(registry, spec) };
  });
  const read = async (warehouse: Warehouse): Promise<Show | undefined> => {
    if (!isReadable(sql, warehouse)) return undefined;
    const filled = publishedSql(sql, warehouse.manifest, warehouse.reader.dialect);
    const rows = await warehouse.reader.query(filled.text).catch((error: unknown) => {
      throw located(error, filled);
    });
    const samples = gauges.map(({ column, spec }) => readSamples(rows, column, spec));
    return () => {
      for (const [index, { replace }] of gauges.entries()) replace(samples[index] ?? []);
    };
  };
  return { place, read };
}

/** Not while it reads something that is not built, as in an area with no files. */
function isReadable(sql: Sql, warehouse: Warehouse): boolean {
  return placeholdersIn(sql, "ref").every(({ id }) => {
    const node = graphOf(warehouse.manifest).node(id);
    if (!node) throw new UsageError(`${id} is no longer in the project; correct the query and start again`);
    if (isEphemeral(node)) return isReadable(node.sql, warehouse);
    return (node.kind === "source" && !node.files) || publishedAs(warehouse.state, node.relation);
  });
}
