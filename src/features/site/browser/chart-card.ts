import { BarChart, HeatmapChart, LineChart, PieChart } from "echarts/charts";
import {
  DataZoomSliderComponent,
  GridComponent,
  LegendComponent,
  TooltipComponent,
  VisualMapContinuousComponent,
} from "echarts/components";
import { init, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import { inflateSync, strFromU8, strToU8 } from "fflate";
import type { SiteChart, SiteRow, StoredRows } from "../site-data.ts";
import { chartOption } from "./chart-option.ts";
import { type Child, html, prose, table } from "./dom.ts";
import { formatKey, formatValue, numberOf } from "./format.ts";
import { hrefOf } from "./links.ts";
import { mapPlot } from "./map-plot.ts";
import { picked } from "./picker.ts";

use([BarChart, HeatmapChart, LineChart, PieChart, SVGRenderer]);
use([DataZoomSliderComponent, GridComponent, LegendComponent, TooltipComponent, VisualMapContinuousComponent]);

const LEAST_HEIGHT = 320;
const DIAGRAM_HEIGHT = 480;
const NAME_HEIGHT = 20;
/** The most rows that a map lists under "Numbers". */
const LISTED_PLACES = 1000;

/** One chart with its title, from a version for each value of its picker. `left` aborts when the card is removed. */
export function chartCard(versions: readonly SiteChart<StoredRows>[], left: AbortSignal): Child {
  const [chart] = versions;
  if (!chart) return undefined;
  const values = versions.map(({ value }) => value);
  return html(
    "section",
    { class: `card chart ${chart.type}`, style: `--width: ${chart.width}` },
    html("h2", {}, chart.title),
    chart.description && html("p", { class: "muted" }, prose(chart.description)),
    picked(chart.picker, values, left, (value, replaced) => {
      const { rows, network, note, ...looks } = versions[values.indexOf(value)] ?? chart;
      if (rows.length === 0) return html("p", { class: "empty" }, prose(note));
      const shown = { ...looks, rows: unpacked(rows), network: unpacked(network ?? []) };
      return [note && html("p", { class: "notice" }, prose(note)), body(shown, replaced)];
    }),
    html("a", { class: "model-link", href: hrefOf("models", chart.model) }, chart.model),
  );
}

function unpacked(rows: StoredRows): readonly SiteRow[] {
  return typeof rows === "string" ? JSON.parse(strFromU8(inflateSync(strToU8(atob(rows), true)))) : rows;
}

function body(chart: SiteChart, left: AbortSignal): Child {
  if (chart.type === "table") return dataTable(chart);
  if (chart.type === "number") {
    const value = formatValue(chart.rows[0]?.[0], chart.metrics[0].format);
    return html(
      "p",
      { class: "figure" },
      html("strong", { style: `--length: ${value.length}` }, value),
      html("span", { class: "muted" }, chart.unit),
    );
  }
  const rows = chart.map ? highest(chart) : chart.rows;
  const summary = rows.length < chart.rows.length ? `Numbers (the highest ${formatValue(rows.length)})` : "Numbers";
  const numbers = html("details", {}, html("summary", {}, summary));
  numbers.addEventListener("toggle", () => numbers.append(dataTable({ ...chart, rows })), { once: true });
  return [chart.map ? mapPlot(chart, chart.map, left) : plot(chart, left), numbers];
}

function highest({ rows, dimensions }: SiteChart): SiteRow[] {
  const value = (row: SiteRow): number => numberOf(row[dimensions.length]) ?? -Number.MAX_VALUE;
  return rows.toSorted((a, b) => value(b) - value(a)).slice(0, LISTED_PLACES);
}

function plot(chart: SiteChart, left: AbortSignal): HTMLElement {
  const namesDownTheSide = new Set(chart.rows.map((row) => row[chart.type === "heatmap" ? 1 : 0])).size;
  const grows = chart.type === "heatmap" || (chart.type === "bar" && chart.isRanked);
  const height = Math.max(
    chart.type === "time_distance" ? DIAGRAM_HEIGHT : LEAST_HEIGHT,
    grows ? 90 + namesDownTheSide * NAME_HEIGHT : 0,
  );
  const element = html("div", {
    class: "plot",
    role: "img",
    "aria-label": chart.title,
    style: `min-height: ${height}px`,
  });

  // The observer's first call comes once the element is on the page and has a width.
  let drawing: ReturnType<typeof init> | undefined;
  const observer = new ResizeObserver(() => {
    drawing ??= init(element, undefined, { renderer: "svg" });
    drawing.resize();
    drawing.setOption(chartOption(chart, element.clientWidth));
  });
  observer.observe(element);
  left.addEventListener("abort", () => {
    observer.disconnect();
    drawing?.dispose();
  });
  return element;
}

function dataTable({ dimensions, metrics, rows }: SiteChart): HTMLElement {
  return table(
    [...dimensions.map((title) => ({ title })), ...metrics.map(({ label }) => ({ title: label, class: "amount" }))],
    rows.map((row) => [
      ...dimensions.map((_, i) => formatKey(row[i])),
      ...metrics.map(({ format }, i) => formatValue(row[dimensions.length + i], format)),
    ]),
  );
}
