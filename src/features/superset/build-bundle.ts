import { existsSync } from "node:fs";
import path from "node:path";
import type { Node } from "../../compile/manifest.ts";
import type { Workspace } from "../../compile/workspace.ts";
import { quoteRelation } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { withReader } from "../../engines/open.ts";
import { sqlalchemyUri } from "../../engines/sqlalchemy-uri.ts";
import type { Target } from "../../project/target.ts";
import { HeadwayError, type Problem, UsageError } from "../../support/errors.ts";
import { plural } from "../../support/plural.ts";
import type { Dashboard, Dataset } from "../dashboards/dashboard.ts";
import { hasFiles } from "../dashboards/has-files.ts";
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

interface StoredModels {
  readonly columns: StoredColumns;
  /** Those that have rows. */
  readonly filled: readonly Node[];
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
  const { columns, filled } = await storedModels(target, defined, warnings, options.signal);
  const isBuilt = ({ node }: Dataset): boolean => columns.has(node.id) && hasFiles(node, filled);
  const built = columns.size > 0 ? defined.flatMap((one) => builtPart(one, isBuilt, filled, warnings)) : defined;
  const dashboards = built.filter(({ title, charts }) => {
    if (filled.length === 0 || charts.some(({ dataset }) => filled.includes(dataset.node))) return true;
    warnings.push({ message: `"${title}" is left out, since its models have no rows` });
    return false;
  });
  return { zip: zipBundle({ project: workspace.name, database, dashboards, columns }), password, dashboards, warnings };
}

function publishedFile({ threads, lock_wait }: Target, file: string): Target {
  if (!existsSync(file))
    throw new UsageError({ message: `there is no ${file}`, hint: `Write it: headway publish ${file}` });
  return { type: "duckdb", name: file, path: path.resolve(file), threads, lock_wait };
}

/** A bundle can be written without a warehouse, from the types that the YAML declares. */
async function storedModels(
  target: Target,
  dashboards: readonly Dashboard[],
  warnings: Problem[],
  signal?: AbortSignal,
): Promise<StoredModels> {
  const hint = "Every chart is included. A chart shows data as soon as its model is built there.";
  const nodes = dashboards
    .flatMap(({ charts, pick }) => [...charts.map((chart) => chart.dataset), ...(pick?.datasets ?? [])])
    .map(({ node }) => node);
  const read = async (reader: Reader): Promise<StoredModels> => {
    const columns = await readColumns(reader, nodes);
    const filled: Node[] = [];
    for (const node of new Set(nodes.filter(({ id }) => columns.has(id)))) {
      const { rows } = await reader.query(`select 1 from ${quoteRelation(reader.dialect, node.relation)} limit 1`);
      if (rows.length > 0) filled.push(node);
    }
    return { columns, filled };
  };
  try {
    const stored = await withReader(target, read, signal);
    if (stored.columns.size === 0)
      warnings.push({ message: `no model that a chart reads is built in "${target.name}"`, hint });
    return stored;
  } catch (error) {
    if (!(error instanceof HeadwayError) || signal?.aborted) throw error;
    warnings.push({ message: `the warehouse was not read: ${error.problems[0]?.message}`, hint });
    return { columns: new Map(), filled: [] };
  }
}

function builtPart(
  dashboard: Dashboard,
  isBuilt: (dataset: Dataset) => boolean,
  filled: readonly Node[],
  warnings: Problem[],
): Dashboard[] {
  // Superset waits for each picker's first value before it draws a dashboard.
  const charts = dashboard.charts.filter(
    ({ dataset, pick }) => isBuilt(dataset) && (!pick || filled.includes(dataset.node)),
  );
  const missing = dashboard.charts.filter((chart) => !charts.includes(chart)).map((chart) => chart.dataset.node.name);
  if (missing.length > 0) {
    const models = [...new Set(missing)].join(", ");
    warnings.push({
      message: `"${dashboard.title}" is without ${plural(missing.length, "chart")}; not built: ${models}`,
    });
  }
  const filters = dashboard.filters
    .map((filter) => ({ ...filter, datasets: filter.datasets.filter(isBuilt) }))
    .filter((filter) => filter.datasets.length > 0);
  const pick = dashboard.pick && { ...dashboard.pick, datasets: dashboard.pick.datasets.filter(isBuilt) };
  return charts.length > 0 ? [{ ...dashboard, charts, filters, pick }] : [];
}
