import { isRanked, rankedBy, rowLimit } from "../dashboards/chart-sql.ts";
import type { Chart } from "../dashboards/dashboard.ts";
import { D3_FORMATS } from "./dataset-asset.ts";
import { mapParams } from "./map-params.ts";

type Params = { readonly viz_type: string } & Readonly<Record<string, unknown>>;

const GRAINS = {
  minute: { time_grain_sqla: "PT1M" },
  hour: { time_grain_sqla: "PT1H" },
  day: { time_grain_sqla: "P1D", x_axis_time_format: "%d %b" },
  week: { time_grain_sqla: "P1W", x_axis_time_format: "%d %b" },
  month: { time_grain_sqla: "P1M", x_axis_time_format: "%b %Y" },
  year: { time_grain_sqla: "P1Y", x_axis_time_format: "%Y" },
};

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
    linear_color_scheme: "superset_seq_1",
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
    label_line: true,
    show_labels_threshold: 2,
    show_legend: false,
    number_format: D3_FORMATS[metric.format],
  }),
  table: ({ by, metrics }) => ({
    viz_type: "table",
    query_mode: "aggregate",
    groupby: by.map(({ name }) => name),
    metrics: metrics.map(({ name }) => name),
    timeseries_limit_metric: metrics[0].name,
    order_desc: true,
    // By default a table reads its cells as HTML, and a name that looks like a tag vanishes.
    allow_render_html: false,
    show_cell_bars: false,
    column_config: { [metrics[0].name]: { showCellBars: true } },
  }),
  number: ({ metrics: [metric], unit }) => ({
    viz_type: "big_number_total",
    metric: metric.name,
    // Superset 6 reads the first, and 4.1 and 5 the second.
    subtitle: unit,
    subheader: unit,
    header_font_size: 0.3,
    y_axis_format: D3_FORMATS[metric.format],
  }),
  map: mapParams,
  time_distance: timeDistance,
};

/** The form data from which Superset queries and draws a chart. */
export function chartParams(chart: Chart): Params {
  return {
    row_limit: rowLimit(chart),
    adhoc_filters: filters(chart),
    ...largest(chart),
    ...BY_TYPE[chart.type](chart),
  };
}

function filters(chart: Chart): object[] {
  const { dataset, where, having } = chart;
  const simple = (subject: string, operator: string, comparator: string | null): object => {
    return { clause: "WHERE", expressionType: "SIMPLE", subject, operator, comparator };
  };
  return [
    // A dashboard's period filter acts only through this open range.
    ...(dataset.time ? [simple(dataset.time, "TEMPORAL_RANGE", "No filter")] : []),
    ...rankedBy(chart).map(({ name }) => simple(name, "IS NOT NULL", null)),
    ...(where ? [{ clause: "WHERE", expressionType: "SQL", sqlExpression: where }] : []),
    ...(having ? [{ clause: "HAVING", expressionType: "SQL", sqlExpression: having }] : []),
  ];
}

/** A series limit ranks under the dashboard's filters. Unlike a row limit, it keeps series whole and draws no warning. */
function largest(chart: Chart): object {
  const { type, top, metrics, having } = chart;
  if (!top) return {};
  const order = { timeseries_limit_metric: metrics[0].name, order_desc: true };
  // A series limit ranks before `having` applies, and so would keep too few.
  if (isRanked(chart) && (type === "bar" || having)) return { ...order, row_limit: top };
  return { ...order, limit: top, series_columns: rankedBy(chart).map(({ name }) => name) };
}

function axes({ by: [by], series, metrics, grain, stack, unit }: Chart): object {
  return {
    x_axis: by?.name,
    groupby: series ? [series.name] : [],
    metrics: metrics.map(({ name }) => name),
    ...(grain ? GRAINS[grain] : { time_grain_sqla: null }),
    x_axis_sort: series || metrics.length > 1 ? "name" : by?.name,
    x_axis_sort_asc: true,
    sort_series_type: "name",
    sort_series_ascending: true,
    stack: stack ? "Stack" : null,
    truncateXAxis: true,
    x_axis_title: by?.label,
    x_axis_title_margin: 30,
    y_axis_title: unit,
    y_axis_title_margin: 45,
    y_axis_title_position: "Left",
    // A fixed number of decimals would label the ticks 0.5 and 1 alike.
    y_axis_format: metrics[0].format === "percent" ? ".1~%" : "SMART_NUMBER",
    show_legend: metrics.length > 1 || series !== undefined,
    rich_tooltip: true,
    showTooltipTotal: Boolean(stack),
    showTooltipPercentage: false,
  };
}

/** Rankings lie on their side, since upright bars drop the labels that do not fit. */
function ranking({ metrics: [metric] }: Chart): object {
  return {
    orientation: "horizontal",
    xAxisForceCategorical: true,
    x_axis_sort: metric.name,
    x_axis_title: "",
    y_axis_title_margin: 30,
  };
}

/** Superset breaks a line wherever another series has a point. Trips share their stops, so distance runs across. */
function timeDistance(chart: Chart): Params {
  const [observed, scheduled] = chart.metrics;
  const [distance] = chart.by;
  return {
    viz_type: "mixed_timeseries",
    x_axis: distance?.name,
    time_grain_sqla: null,
    metrics: [observed.name],
    groupby: [chart.series?.name],
    seriesType: "line",
    markerEnabled: true,
    markerSize: 2,
    metrics_b: [scheduled?.name],
    groupby_b: [chart.series?.name],
    adhoc_filters_b: filters(chart),
    row_limit_b: rowLimit(chart),
    seriesTypeB: "scatter",
    markerSizeB: 3,
    x_axis_title: distance?.label,
    x_axis_title_margin: 30,
    y_axis_title: `Hour of day. Lines: ${observed.label}. Dots: ${scheduled?.label}.`,
    y_axis_title_margin: 45,
    y_axis_title_position: "Left",
    y_axis_format: ".2~f",
    truncateXAxis: true,
    truncateYAxis: true,
    show_legend: false,
    rich_tooltip: false,
  };
}
