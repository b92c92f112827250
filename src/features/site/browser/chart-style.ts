import type { EChartsCoreOption } from "echarts/core";
import type { SiteMetric } from "../site-data.ts";
import { formatTick } from "./format.ts";

const DAY_MILLISECONDS = 86_400_000;

/** The stylesheet's colours, which a chart cannot inherit. */
export interface ChartStyle {
  readonly text: string;
  readonly muted: string;
  readonly line: string;
  readonly edge: string;
  readonly surface: string;
  readonly series: string[];
  readonly heat: string[];
}

export function chartStyle(): ChartStyle {
  const style = getComputedStyle(document.documentElement);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    text: colour("text"),
    muted: colour("muted"),
    line: colour("line"),
    edge: colour("edge"),
    surface: colour("surface"),
    series: colour("series").split(/\s+/),
    heat: colour("heat").split(/\s+/),
  };
}

export function baseOption({
  text,
  muted,
  line,
  surface,
  series,
}: ChartStyle): EChartsCoreOption & { grid: object; tooltip: object } {
  return {
    animation: false,
    useUTC: true,
    color: series,
    textStyle: { fontFamily: getComputedStyle(document.body).fontFamily, color: muted },
    tooltip: { confine: true, backgroundColor: surface, borderColor: line, textStyle: { color: text } },
    grid: { left: 4, right: 20, top: 12, bottom: 4, outerBoundsMode: "same", outerBoundsContain: "all" },
  };
}

export function legend({ text }: ChartStyle): object {
  return { type: "scroll", top: 0, itemGap: 16, textStyle: { color: text } };
}

export function axis(style: ChartStyle, name: string | undefined, label: object = {}): object {
  return {
    name,
    nameLocation: "middle",
    nameGap: 28,
    nameTextStyle: { color: style.muted },
    axisTick: { show: false },
    axisLine: { lineStyle: { color: style.line } },
    splitLine: { lineStyle: { color: style.line } },
    axisLabel: { color: style.muted, hideOverlap: true, ...label },
  };
}

export function valueAxis(style: ChartStyle, name: string, { format }: SiteMetric): object {
  const formatter = (value: number): string => formatTick(value, format);
  // Left to itself, the axis of a share of 95% would end at 120%.
  const max = (data: { max: number }): number | null =>
    format === "percent" && Math.abs(data.max - 0.9) < 0.1001 ? 1 : null;
  return { type: "value", max, minInterval: format === "integer" ? 1 : 0, ...axis(style, name, { formatter }) };
}

export function timeAxis(style: ChartStyle, name: string | undefined, keys: readonly (string | null)[]): object {
  const formatter = { year: "{yyyy}", month: "{MMM} {yyyy}", day: "{d} {MMM}", hour: "{HH}:{mm}" };
  const isDaily = keys.every((key) => !/T(?!00:00:00)/.test(key ?? ""));
  return { type: "time", minInterval: isDaily ? DAY_MILLISECONDS : 0, ...axis(style, name, { formatter }) };
}

/** Names down the side: first on top, none left out, and long ones cut. */
export function nameAxis(style: ChartStyle, names: readonly string[], width: number): object {
  const label = { color: style.text, interval: 0, hideOverlap: false, width: width * 0.36, overflow: "truncate" };
  return { type: "category", data: names, inverse: true, ...axis(style, undefined, label) };
}
