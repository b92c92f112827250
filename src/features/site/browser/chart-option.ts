import type { EChartsCoreOption } from "echarts/core";
import type { SiteChart, SiteRow } from "../site-data.ts";
import { axis, baseOption, type ChartStyle, chartStyle, legend, nameAxis, timeAxis, valueAxis } from "./chart-style.ts";
import { html } from "./dom.ts";
import { formatKey, formatTick, formatValue, numberOf } from "./format.ts";
import { timeDistance } from "./time-distance.ts";

/** Up to this many points, a line shows each one, so that a lone reading is not invisible. */
const MARKED_POINTS = 60;
/** Below this many pixels, a chart has room for fewer labels. */
const NARROW = 440;

/** The ECharts settings for a chart that is `width` pixels wide. */
export function chartOption(chart: SiteChart, width: number): EChartsCoreOption {
  const style = chartStyle();
  if (chart.type === "time_distance") return timeDistance(chart, style, width);
  const draw = chart.type === "pie" ? pie : chart.type === "heatmap" ? heatmap : linesOrBars;
  return draw(chart, style, width);
}

function linesOrBars(chart: SiteChart, style: ChartStyle, width: number): EChartsCoreOption {
  const { rows, metrics, dimensions, isRanked } = chart;
  const keys = isRanked ? distinct(rows, 0) : withoutGaps(distinct(rows, 0));
  const onTimeAxis = chart.isOverTime && chart.type === "line";
  const groups =
    dimensions.length > 1
      ? distinct(rows, 1).map((key) => ({ name: formatKey(key), rows: rows.filter((row) => row[1] === key), cell: 2 }))
      : metrics.map(({ label }, i) => ({ name: label, rows, cell: i + 1 }));

  const series = groups.map(({ name, rows, cell }, i) => {
    const values = new Map(rows.map((row) => [row[0], numberOf(row[cell])]));
    const { format } = metrics[i] ?? metrics[0];
    const valueFormatter = (value: unknown): string => formatValue(value, format);
    return {
      name,
      type: chart.type,
      data: keys.map((key) => (onTimeAxis ? [key, values.get(key) ?? null] : (values.get(key) ?? null))),
      showSymbol: keys.length <= MARKED_POINTS,
      showAllSymbol: true,
      symbol: "circle",
      symbolSize: 5,
      stack: chart.stack ? "all" : undefined,
      barMaxWidth: isRanked ? 24 : 56,
      itemStyle: { borderRadius: chart.stack ? 0 : 2 },
      tooltip: { valueFormatter },
    };
  });

  const names = keys.map(formatKey);
  const values = valueAxis(style, chart.unit, metrics[0]);
  const along = onTimeAxis
    ? timeAxis(style, dimensions[0], keys)
    : { type: "category", data: names, ...axis(style, dimensions[0]) };
  const base = baseOption(style);
  const hasLegend = series.length > 1 || dimensions.length > 1;
  return {
    ...base,
    series,
    xAxis: isRanked ? { ...values, splitNumber: width < NARROW ? 3 : 5 } : along,
    yAxis: isRanked ? nameAxis(style, names, width) : values,
    grid: { ...base.grid, top: hasLegend ? 36 : 12 },
    legend: { ...legend(style), show: hasLegend, icon: "circle", itemWidth: 10 },
    tooltip: { ...base.tooltip, trigger: "axis", axisPointer: { type: chart.type === "bar" ? "shadow" : "line" } },
  };
}

function heatmap(
  { rows, metrics: [metric], dimensions, unit }: SiteChart,
  style: ChartStyle,
  width: number,
): EChartsCoreOption {
  const totals = new Map<string | null | undefined, number>();
  for (const [, key, value] of rows) totals.set(key, (totals.get(key) ?? 0) + Number(value));
  const across = withoutGaps(distinct(rows, 0));
  const down = distinct(rows, 1).sort((a, b) => (totals.get(b) ?? 0) - (totals.get(a) ?? 0));
  const values = rows.map((row) => numberOf(row[2]));
  // A string that a formatter returns is read as HTML; an element is not.
  const formatter = ({ dataIndex }: { dataIndex: number }): HTMLElement => {
    const [x, y, value] = rows[dataIndex] ?? [];
    const place = `${formatKey(y)}, ${dimensions[0]?.toLowerCase()} ${formatKey(x)}: `;
    return html("span", {}, place, html("b", {}, formatValue(value, metric.format)));
  };
  const [min, max] = [Math.min(0, ...values.map(Number)), Math.max(...values.map(Number))];
  const base = baseOption(style);
  return {
    ...base,
    series: {
      type: "heatmap",
      data: rows.map(([x = null, y = null], i) => [across.indexOf(x), down.indexOf(y), values[i]]),
      itemStyle: { borderColor: style.surface, borderWidth: 1 },
    },
    xAxis: { type: "category", data: across.map(formatKey), ...axis(style, dimensions[0]) },
    yAxis: nameAxis(style, down.map(formatKey), width),
    grid: { ...base.grid, top: 36 },
    tooltip: { ...base.tooltip, formatter },
    visualMap: {
      min,
      max,
      orient: "horizontal",
      top: 0,
      right: 8,
      itemWidth: 10,
      itemHeight: 100,
      hoverLink: false,
      text: [formatTick(max, metric.format), `${unit}:  ${formatTick(min, metric.format)}`],
      textStyle: { color: style.muted },
      inRange: { color: style.heat },
    },
  };
}

function pie({ rows, metrics: [metric] }: SiteChart, style: ChartStyle, width: number): EChartsCoreOption {
  const formatter = ({ name, percent }: { name: string; percent: number }): string => `${name}  ${percent.toFixed(1)}%`;
  const isNarrow = width < NARROW;
  const radius = Math.min(120, width * 0.2);
  const base = baseOption(style);
  return {
    ...base,
    series: {
      type: "pie",
      name: metric.label,
      radius: [radius * 0.6, radius],
      percentPrecision: 4,
      minShowLabelAngle: isNarrow ? 12 : 7,
      data: rows.map(([key, value]) => ({ name: formatKey(key), value: numberOf(value) })),
      label: { color: style.text, formatter, alignTo: isNarrow ? "edge" : "none", edgeDistance: 0 },
      labelLine: { length: 10, length2: 8 },
      itemStyle: { borderColor: style.surface, borderWidth: 1 },
    },
    tooltip: { ...base.tooltip, valueFormatter: (value: unknown) => formatValue(value, metric.format) },
  };
}

function distinct(rows: readonly SiteRow[], cell: number): (string | null)[] {
  return [...new Set(rows.map((row) => row[cell] ?? null))];
}

/** An hour without rows keeps its place on the axis, so that its neighbours do not seem to touch. */
function withoutGaps(keys: (string | null)[]): (string | null)[] {
  if (!keys.every((key) => /^(0|-?[1-9]\d?)$/.test(key ?? ""))) return keys;
  const first = Math.min(...keys.map(Number));
  return Array.from({ length: Math.max(...keys.map(Number)) - first + 1 }, (_, i) => String(first + i));
}
