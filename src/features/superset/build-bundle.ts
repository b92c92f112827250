import { existsSync } from "node:fs";
import path from "node:path";
import type { Workspace } from "../../compile/workspace.ts";
import { withReader } from "../../engines/open.ts";
import { sqlalchemyUri } from "../../engines/sqlalchemy-uri.ts";
import type { Target } from "../../project/target.ts";
import { HeadwayError, type Problem, UsageError } from "../../support/errors.ts";
import { plural } from "../../support/plural.ts";
import type { Dashboard, Dataset } from "../dashboards/dashboard.ts";
import { loadDashboards } from "../dashboards/load-dashboards.ts";
import { readColumns, type StoredColumns } from "../dashboards/read-columns.ts";
import { databaseLink } from "./database-link.ts";
import { zipBundle } from "./zip-bundle.ts";

export interface BundleOptions {
  /** A file from `headway publish`, which Superset reads in place of the target. */
  readonly duckdb?: string;
  /** How Superset reaches the warehouse, where that differs from how Headway does. */
  readonly databaseUri?: string;
  readonly databasePassword?: string;
  readonly signal?: AbortSignal;
}

export interface Bundle {
  readonly zip: Uint8Array;
  /** The warehouse's password, which the zip never holds. */
  readonly password?: string;
  readonly dashboards: readonly Dashboard[];
  readonly warnings: readonly Problem[];
}

/** The project's dashboards for Superset. Charts whose model is not built are left out, unless none is built. */
export async function buildBundle(workspace: Workspace, options: BundleOptions = {}): Promise<Bundle> {
  const defined = loadDashboards(workspace.root, workspace.manifest);
  if (defined.length === 0) throw new UsageError("the project has no dashboard: add a YAML file to dashboards/");
  const target = options.duckdb ? publishedFile(workspace.target, options.duckdb) : workspace.target;
  const uri = options.databaseUri ?? sqlalchemyUri(target);
  if (!uri) {
    const hint = "Copy the marts to Postgres or a DuckDB file with `headway publish`, or give --database-uri.";
    throw new UsageError({ message: `Superset has no driver of its own for the target "${target.name}"`, hint });
  }
  const { password, ...database } = databaseLink(uri, options.databasePassword);

  const warnings: Problem[] = [];
  const columns = await storedColumns(target, defined, warnings, options.signal);
  const dashboards = columns.size > 0 ? defined.flatMap((one) => builtPart(one, columns, warnings)) : defined;
  return { zip: zipBundle({ project: workspace.name, database, dashboards, columns }), password, dashboards, warnings };
}

function publishedFile({ threads, lock_wait }: Target, file: string): Target {
  if (!existsSync(file))
    throw new UsageError({ message: `there is no ${file}`, hint: `Write it: headway publish ${file}` });
  return { type: "duckdb", name: file, path: path.resolve(file), threads, lock_wait };
}

/** A bundle can be written without a warehouse, from the types that the YAML declares. */
async function storedColumns(
  target: Target,
  dashboards: readonly Dashboard[],
  warnings: Problem[],
  signal?: AbortSignal,
): Promise<StoredColumns> {
  const hint = "Every chart is included. A chart shows data as soon as its model is built there.";
  const nodes = dashboards.flatMap(({ charts }) => charts.map((chart) => chart.dataset.node));
  try {
    const columns = await withReader(target, (reader) => readColumns(reader, nodes), signal);
    if (columns.size === 0)
      warnings.push({ message: `no model that a chart reads is built in "${target.name}"`, hint });
    return columns;
  } catch (error) {
    if (!(error instanceof HeadwayError) || signal?.aborted) throw error;
    warnings.push({ message: `the warehouse was not read: ${error.problems[0]?.message}`, hint });
    return new Map();
  }
}

function builtPart(dashboard: Dashboard, columns: StoredColumns, warnings: Problem[]): Dashboard[] {
  const isBuilt = ({ node }: Dataset): boolean => columns.has(node.id);
  const charts = dashboard.charts.filter((chart) => isBuilt(chart.dataset));
  const missing = dashboard.charts.filter((chart) => !isBuilt(chart.dataset)).map((chart) => chart.dataset.node.name);
  if (missing.length > 0) {
    const models = [...new Set(missing)].join(", ");
    warnings.push({
      message: `"${dashboard.title}" is without ${plural(missing.length, "chart")}; not built: ${models}`,
    });
  }
  const filters = dashboard.filters
    .map((filter) => ({ ...filter, datasets: filter.datasets.filter(isBuilt) }))
    .filter((filter) => filter.datasets.length > 0);
  return charts.length > 0 ? [{ ...dashboard, charts, filters }] : [];
}
