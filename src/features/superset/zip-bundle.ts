import { strToU8, zipSync } from "fflate";
import { stringify } from "yaml";
import type { Dashboard } from "../dashboards/dashboard.ts";
import type { StoredColumns } from "../dashboards/read-columns.ts";
import { chartParams } from "./chart-params.ts";
import { dashboardAsset } from "./dashboard-asset.ts";
import type { DatabaseLink } from "./database-link.ts";
import { datasetAsset } from "./dataset-asset.ts";
import { supersetIds } from "./superset-ids.ts";

export const DATABASE_FILE = "databases/warehouse.yaml";

interface BundleContents {
  readonly project: string;
  readonly database: Omit<DatabaseLink, "password">;
  readonly dashboards: readonly Dashboard[];
  readonly columns: StoredColumns;
}

/** Superset's import bundle. The same contents give the same bytes. */
export function zipBundle(contents: BundleContents): Uint8Array {
  const files = Object.entries(assets(contents)).map(([file, asset]) => {
    // Superset reads YAML 1.1, in which an unquoted `on`, `no` or `08:30` is not text.
    const style = { defaultStringType: "QUOTE_DOUBLE", aliasDuplicateObjects: false, lineWidth: 0 } as const;
    const text = stringify({ version: "1.0.0", ...asset }, { ...style, version: "1.1", defaultKeyType: "PLAIN" });
    return [`headway/${file}`, strToU8(text)];
  });
  return zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1) });
}

function assets({ project, database, dashboards, columns }: BundleContents): Record<string, object> {
  const ids = supersetIds(project);
  const files: Record<string, object> = {
    // With no `type`, both the assets API and the dashboard list's Import button accept the bundle.
    "metadata.yaml": {},
    [DATABASE_FILE]: {
      uuid: ids.database,
      database_name: project,
      sqlalchemy_uri: database.uri,
      allow_csv_upload: false,
      allow_dml: false,
      expose_in_sqllab: database.sqlLab,
      extra: { engine_params: { connect_args: database.connectArgs } },
    },
  };

  const datasets = dashboards.flatMap(({ charts, filters, pick }) => [
    ...charts.map((chart) => chart.dataset),
    ...filters.flatMap((filter) => filter.datasets),
    ...(pick?.datasets.slice(0, 1) ?? []),
  ]);
  for (const node of new Set(datasets.map((dataset) => dataset.node))) {
    const views = datasets.filter((dataset) => dataset.node === node);
    const { schema, name } = node.relation;
    files[fileName("datasets", node.name, ids.dataset(node))] = {
      uuid: ids.dataset(node),
      database_uuid: ids.database,
      // In marts.duckdb, DuckDB cannot tell whether `marts` means the file or the schema.
      schema: schema.toLowerCase() === database.catalog?.toLowerCase() ? `${database.catalog}.${schema}` : schema,
      table_name: name,
      ...datasetAsset(node, views, columns.get(node.id) ?? []),
    };
  }

  for (const dashboard of dashboards) {
    files[fileName("dashboards", dashboard.name, ids.dashboard(dashboard))] = dashboardAsset(dashboard, ids);
    for (const chart of dashboard.charts) {
      const uuid = ids.chart(dashboard, chart);
      const params = chartParams(chart);
      files[fileName("charts", chart.title, uuid)] = {
        uuid,
        slice_name: chart.title,
        description: chart.description ?? null,
        viz_type: params.viz_type,
        dataset_uuid: ids.dataset(chart.dataset.node),
        params,
      };
    }
  }
  return files;
}

/** Superset skips files whose name starts with `_`, which a title in another script would otherwise give. */
function fileName(folder: string, name: string, uuid: string): string {
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return `${folder}/${[...words.slice(0, 10), uuid.slice(0, 8)].join("_")}.yaml`;
}
