import type { EChartsCoreOption } from "echarts/core";
import type { SiteChart, SiteRow } from "../site-data.ts";
import { axis, baseOption, type ChartStyle, legend } from "./chart-style.ts";
import { html } from "./dom.ts";
import { formatKey, formatValue, numberOf } from "./format.ts";

/** The diagram opens on as many hours as leave each this many pixels. A slider shows the rest of the day. */
const HOUR_WIDTH = 400;

const clock = (hours: unknown): string => formatValue(hours, "clock");

/** Time runs to the right and distance upwards. Each trip has two lines: observed, and scheduled. */
export function timeDistance(chart: SiteChart, style: ChartStyle, width: number): EChartsCoreOption {
  const { rows, dimensions, metrics } = chart;
  const observedCell = dimensions.length;
  const trips = new Map<unknown, SiteRow[]>();
  for (const row of rows) trips.set(row[observedCell - 1], [...(trips.get(row[observedCell - 1]) ?? []), row]);

  // One series holds all trips, since hundreds of series are slow. An empty point lifts the pen between two trips.
  const [observed = [], scheduled = []] = metrics.map((_, i) =>
    [...trips.values()].flatMap((stops) => [
      ...stops.flatMap((row) => {
        const hours = numberOf(row[observedCell + i]);
        return hours === null ? [] : { value: [hours, Number(row[0])], row };
      }),
      { value: [], row: [] },
    ]),
  );
  const formatter = ({ data: { row } }: { data: { row: SiteRow } }): HTMLElement =>
    html(
      "div",
      {},
      html("b", {}, row.slice(1, observedCell).map(formatKey).join(" · ")),
      metrics.map(({ label }, i) => html("div", {}, `${label}: ${clock(row[observedCell + i])}`)),
    );

  const base = baseOption(style);
  const times = observed.flatMap(({ value }) => value[0] ?? []);
  return {
    ...base,
    color: [...style.series.slice(0, 1), style.muted],
    series: [
      { data: observed, lineStyle: { width: 1.75 }, symbol: "circle", symbolSize: 3.5, z: 3 },
      { data: scheduled, lineStyle: { width: 1, type: [4, 3], opacity: 0.6 }, symbol: "none" },
    ].map((line, i) => ({ ...line, type: "line", name: metrics[i]?.label, emphasis: { disabled: true } })),
    xAxis: {
      type: "value",
      min: floorOf,
      max: ceilingOf,
      ...axis(style, undefined, { formatter: clock }),
      interval: 0.25,
    },
    yAxis: { type: "value", ...axis(style, dimensions[0]) },
    dataZoom: {
      type: "slider",
      ...busiest(times, Math.max(1, Math.round(width / HOUR_WIDTH))),
      filterMode: "none",
      showDataShadow: false,
      brushSelect: false,
      showDetail: false,
      height: 16,
      bottom: 6,
      borderColor: style.line,
    },
    grid: { ...base.grid, top: 36, bottom: 32 },
    legend: legend(style),
    tooltip: { ...base.tooltip, formatter },
  };
}

const floorOf = ({ min }: { min: number }): number => Math.floor(min * 4) / 4;
const ceilingOf = ({ max }: { max: number }): number => Math.ceil(max * 4) / 4;

/** The `span` hours that hold the most of `times`. */
function busiest(times: readonly number[], span: number): object {
  const count = (start: number): number => times.filter((time) => time >= start && time < start + span).length;
  const [start] = [...new Set(times.map(Math.floor))].sort((a, b) => count(b) - count(a) || a - b);
  return start === undefined ? {} : { startValue: start, endValue: start + span };
}
