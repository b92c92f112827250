import type { Dashboard, Filter } from "../dashboards/dashboard.ts";
import { chartId, dashboardLayout } from "./dashboard-layout.ts";
import type { SupersetIds } from "./superset-ids.ts";

/** The part of a dashboard's address after `/superset/dashboard/`. Superset would read a bare number as an id. */
export function dashboardSlug({ name }: Dashboard): string {
  return name.replace(/[^\p{L}\p{N}_-]+/gu, "-").replace(/^\d+$/, "dashboard-$&");
}

export function dashboardAsset(dashboard: Dashboard, ids: SupersetIds): object {
  return {
    uuid: ids.dashboard(dashboard),
    dashboard_title: dashboard.title,
    description: dashboard.description ?? null,
    slug: dashboardSlug(dashboard),
    published: true,
    position: dashboardLayout(dashboard, ids),
    metadata: {
      color_scheme: "supersetColors",
      // A click would otherwise filter every model that has a column of the same name, whatever its city.
      cross_filters_enabled: false,
      native_filter_configuration: dashboard.filters.map((filter) => nativeFilter(dashboard, filter, ids)),
    },
  };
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
