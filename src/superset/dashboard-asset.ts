import type { Chart, Dashboard, Filter } from "../dashboards/dashboard.ts";
import type { SupersetIds } from "./superset-ids.ts";

const ROW_WIDTH = 12;
/** In Superset's grid units of 8 pixels. */
const HEIGHTS = { number: 24, chart: 60 };

/** The part of a dashboard's address after `/superset/dashboard/`. Superset would read a bare number as an id. */
export function dashboardSlug({ name }: Dashboard): string {
  return name.replace(/[^\p{L}\p{N}_-]+/gu, "-").replace(/^\d+$/, "dashboard-$&");
}

export function dashboardAsset(dashboard: Dashboard, ids: SupersetIds): object {
  const described = dashboard.charts.filter(({ description }) => description);
  return {
    uuid: ids.dashboard(dashboard),
    dashboard_title: dashboard.title,
    description: dashboard.description ?? null,
    slug: dashboardSlug(dashboard),
    published: true,
    position: position(dashboard, ids),
    metadata: {
      color_scheme: "supersetColors",
      // A click would otherwise filter every model that has a column of the same name, whatever its city.
      cross_filters_enabled: false,
      expanded_slices: Object.fromEntries(described.map((chart) => [chartId(dashboard, chart), true])),
      native_filter_configuration: dashboard.filters.map((filter) => nativeFilter(dashboard, filter, ids)),
    },
  };
}

/** Any number that is unique in the dashboard will do: the importer replaces it. */
function chartId(dashboard: Dashboard, chart: Chart): number {
  return dashboard.charts.indexOf(chart) + 1;
}

function position(dashboard: Dashboard, ids: SupersetIds): object {
  const parents = ["ROOT_ID", "GRID_ID"];
  const rows = rowsOf(dashboard.charts).map((charts, index) => {
    const id = `ROW-${index + 1}`;
    const height = charts.every(({ type }) => type === "number") ? HEIGHTS.number : HEIGHTS.chart;
    const cells = charts.map((chart) => ({
      id: `CHART-${chartId(dashboard, chart)}`,
      type: "CHART",
      parents: [...parents, id],
      children: [],
      meta: { uuid: ids.chart(dashboard, chart), chartId: chartId(dashboard, chart), width: chart.width, height },
    }));
    const meta = { background: "BACKGROUND_TRANSPARENT" };
    return { row: { id, type: "ROW", parents, children: cells.map((cell) => cell.id), meta }, cells };
  });
  const nodes = [
    { id: "ROOT_ID", type: "ROOT", children: ["GRID_ID"] },
    { id: "GRID_ID", type: "GRID", parents: ["ROOT_ID"], children: rows.map(({ row }) => row.id) },
    ...rows.flatMap(({ row, cells }) => [row, ...cells]),
  ];
  return { DASHBOARD_VERSION_KEY: "v2", ...Object.fromEntries(nodes.map((node) => [node.id, node])) };
}

function rowsOf(charts: readonly Chart[]): Chart[][] {
  const rows: Chart[][] = [];
  for (const chart of charts) {
    const row = rows.at(-1);
    if (row && row.reduce((used, { width }) => used + width, chart.width) <= ROW_WIDTH) row.push(chart);
    else rows.push([chart]);
  }
  return rows;
}

function nativeFilter(dashboard: Dashboard, { title, column, datasets }: Filter, ids: SupersetIds): object {
  const [source] = datasets;
  const outside = dashboard.charts.filter(({ dataset }) => !datasets.includes(dataset));
  return {
    id: `NATIVE_FILTER-${ids.filter(dashboard, title)}`,
    type: "NATIVE_FILTER",
    name: title,
    filterType: column ? "filter_select" : "filter_time",
    targets: [column && source ? { datasetUuid: ids.dataset(source.node), column: { name: column } } : {}],
    // The list holds 1,000 values at most, so typing must search the warehouse.
    controlValues: column ? { multiSelect: true, searchAllOptions: true, creatable: false, sortAscending: true } : {},
    defaultDataMask: { extraFormData: {}, filterState: {}, ownState: {} },
    scope: { rootPath: ["ROOT_ID"], excluded: outside.map((chart) => chartId(dashboard, chart)) },
    cascadeParentIds: [],
  };
}
