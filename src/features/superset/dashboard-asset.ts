import type { Chart, Dashboard, Filter } from "../dashboards/dashboard.ts";
import { chartId, dashboardLayout } from "./dashboard-layout.ts";
import type { SupersetIds } from "./superset-ids.ts";

/** The list holds 1,000 values at most, so typing must search the warehouse. */
const SELECT = { multiSelect: true, searchAllOptions: true, creatable: false, sortAscending: true };

/** The site's first colours. Superset's own first and third look alike to some colour-blind readers. */
const COLOURS = ["#1f6cc5", "#eb9a1c", "#3fbf9f", "#8f2d56"];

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
      label_colors: metricColours(dashboard),
      // A click would otherwise filter every model that has a column of the same name, whatever its city.
      cross_filters_enabled: false,
      native_filter_configuration: [
        ...pickers(dashboard, ids),
        ...dashboard.filters.map((filter) => nativeFilter(dashboard, filter, ids)),
      ],
    },
  };
}

function metricColours({ charts }: Dashboard): object {
  const compared = charts.filter(({ type, metrics }) => (type === "line" || type === "bar") && metrics.length > 1);
  return Object.fromEntries(
    compared.flatMap(({ metrics }) => metrics.slice(0, COLOURS.length).map(({ name }, i) => [name, COLOURS[i]])),
  );
}

/** A picker is a filter that always has one value. That of a chart acts on that chart alone. */
function pickers(dashboard: Dashboard, ids: SupersetIds): object[] {
  const picker = (filter: Filter, charts?: readonly Chart[]): object => ({
    ...nativeFilter(dashboard, filter, ids, charts),
    requiredFirst: true,
    controlValues: { ...SELECT, multiSelect: false, enableEmptyFilter: true, defaultToFirstItem: true },
  });
  return [
    ...(dashboard.pick ? [picker(dashboard.pick)] : []),
    ...dashboard.charts.flatMap((chart) => {
      const { pick, title, dataset } = chart;
      return pick ? picker({ title: `${title}: ${pick.label}`, column: pick.name, datasets: [dataset] }, [chart]) : [];
    }),
  ];
}

function nativeFilter(dashboard: Dashboard, filter: Filter, ids: SupersetIds, charts = dashboard.charts): object {
  const { title, column, datasets } = filter;
  const { pick } = dashboard;
  const [source] = datasets;
  const idOf = (title: string): string => `NATIVE_FILTER-${ids.filter(dashboard, title)}`;
  const outside = dashboard.charts.filter((chart) => !charts.includes(chart) || !datasets.includes(chart.dataset));
  return {
    id: idOf(title),
    type: "NATIVE_FILTER",
    name: title,
    filterType: column ? "filter_select" : "filter_time",
    targets: [column && source ? { datasetUuid: ids.dataset(source.node), column: { name: column } } : {}],
    controlValues: column ? SELECT : {},
    defaultDataMask: { extraFormData: {}, filterState: {}, ownState: {} },
    scope: { rootPath: ["ROOT_ID"], excluded: outside.map((chart) => chartId(dashboard, chart)) },
    cascadeParentIds: pick && column && filter !== pick ? [idOf(pick.title)] : [],
  };
}
