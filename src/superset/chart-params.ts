import { isRanked, ROW_LIMIT } from "../dashboards/chart-sql.ts";
import type { Chart } from "../dashboards/dashboard.ts";
import { D3_FORMATS } from "./dataset-asset.ts";

export type Params = { readonly viz_type: string } & Readonly<Record<string, unknown>>;

const GRAINS = { minute: "PT1M", hour: "PT1H", day: "P1D", week: "P1W", month: "P1M", year: "P1Y" };

const BY_TYPE: Readonly<Record<Chart["type"], (chart: Chart) => Params>> = {
  line: (chart) => ({ viz_type: "echarts_timeseries_line", ...axes(chart), markerEnabled: true, markerSize: 4 }),
  bar: (chart) => ({ viz_type: "echarts_timeseries_bar", ...axes(chart), ...(isRanked(chart) && ranking(chart)) }),
  heatmap: ({ by, series, metrics: [metric] }) => ({
    viz_type: "heatmap_v2",
    x_axis: by[0]?.name,
    groupby: series?.name,
    metric: metric.name,
    sort_x_axis: "alpha_asc",
    sort_y_axis: "value_asc",
    normalize_across: "heatmap",
    linear_color_scheme: "schemeBlues",
    legend_type: "continuous",
    show_legend: true,
    show_percentage: false,
    xscale_interval: -1,
    yscale_interval: 1,
    y_axis_format: D3_FORMATS[metric.format],
  }),
  pie: ({ by, metrics: [metric] }) => ({
    viz_type: "pie",
    groupby: by.map(({ name }) => name),
    metric: metric.name,
    sort_by_metric: true,
    donut: true,
    innerRadius: 40,
    label_type: "key_percent",
    show_labels_threshold: 2,
    show_legend: false,
    number_format: D3_FORMATS[metric.format],
  }),
  table: ({ by, metrics, top }) => ({
    viz_type: "table",
    query_mode: "aggregate",
    groupby: by.map(({ name }) => name),
    metrics: metrics.map(({ name }) => name),
    timeseries_limit_metric: metrics[0].name,
    order_desc: true,
    row_limit: top ?? ROW_LIMIT,
    table_timestamp_format: "smart_date",
    show_cell_bars: true,
  }),
  number: ({ metrics: [metric], unit }) => ({
    viz_type: "big_number_total",
    metric: metric.name,
    subtitle: unit,
    y_axis_format: D3_FORMATS[metric.format],
  }),
};

/** The form data from which Superset queries and draws a chart. */
export function chartParams(chart: Chart): Params {
  return { row_limit: ROW_LIMIT, adhoc_filters: filters(chart), ...largest(chart), ...BY_TYPE[chart.type](chart) };
}

function filters({ dataset, where }: Chart): object[] {
  // A dashboard's period filter acts only through this open range.
  const period = {
    expressionType: "SIMPLE",
    subject: dataset.time,
    operator: "TEMPORAL_RANGE",
    comparator: "No filter",
  };
  const condition = { expressionType: "SQL", sqlExpression: where };
  return [...(dataset.time ? [period] : []), ...(where ? [condition] : [])].map((one) => ({ ...one, clause: "WHERE" }));
}

/** Superset's series limit ranks under the dashboard's filters, and keeps each series whole. */
function largest({ series, top, metrics: [metric] }: Chart): object {
  if (!series || !top) return {};
  return { series_columns: [series.name], limit: top, timeseries_limit_metric: metric.name, order_desc: true };
}

function axes({ by: [by], series, metrics, grain, unit, dataset }: Chart): object {
  const overTime = by?.name === dataset.time;
  return {
    x_axis: by?.name,
    groupby: series ? [series.name] : [],
    metrics: metrics.map(({ name }) => name),
    time_grain_sqla: grain ? GRAINS[grain] : null,
    xAxisForceCategorical: !overTime,
    x_axis_sort: series ? "name" : by?.name,
    x_axis_sort_asc: true,
    x_axis_title: by?.label,
    x_axis_title_margin: 30,
    y_axis_title: unit,
    y_axis_title_margin: 55,
    y_axis_title_position: "Left",
    y_axis_format: D3_FORMATS[metrics[0].format],
    show_legend: metrics.length > 1 || series !== undefined,
    rich_tooltip: true,
    showTooltipTotal: false,
    showTooltipPercentage: false,
  };
}

/** Rankings lie on their side, since upright bars drop the labels that do not fit. */
function ranking({ metrics: [metric], top }: Chart): object {
  return {
    orientation: "horizontal",
    row_limit: top,
    timeseries_limit_metric: metric.name,
    order_desc: true,
    x_axis_sort: metric.name,
    x_axis_sort_asc: true,
    x_axis_title: "",
    y_axis_title_margin: 30,
  };
}
