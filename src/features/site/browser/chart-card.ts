import { BarChart, HeatmapChart, LineChart, PieChart } from "echarts/charts";
import { GridComponent, LegendComponent, TooltipComponent, VisualMapContinuousComponent } from "echarts/components";
import { init, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";
import type { SiteChart } from "../site-data.ts";
import { chartOption } from "./chart-option.ts";
import { type Child, html, prose, table } from "./dom.ts";
import { formatKey, formatValue } from "./format.ts";
import { hrefOf } from "./links.ts";

use([BarChart, HeatmapChart, LineChart, PieChart, SVGRenderer]);
use([GridComponent, LegendComponent, TooltipComponent, VisualMapContinuousComponent]);

const LEAST_HEIGHT = 320;
const NAME_HEIGHT = 20;

/** One chart with its title. `left` aborts when the reader leaves the page. */
export function chartCard(chart: SiteChart, left: AbortSignal): HTMLElement {
  return html(
    "section",
    { class: `card chart ${chart.type}`, style: `--width: ${chart.width}` },
    html("h2", {}, chart.title),
    chart.description && html("p", { class: "muted" }, prose(chart.description)),
    chart.note && html("p", { class: chart.rows.length > 0 ? "notice" : "empty" }, prose(chart.note)),
    chart.rows.length > 0 && body(chart, left),
    html("a", { class: "model-link", href: hrefOf("models", chart.model) }, chart.model),
  );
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
  const numbers = html("details", {}, html("summary", {}, "Numbers"));
  numbers.addEventListener("toggle", () => numbers.append(dataTable(chart)), { once: true });
  return [plot(chart, left), numbers];
}

function plot(chart: SiteChart, left: AbortSignal): HTMLElement {
  const namesDownTheSide = new Set(chart.rows.map((row) => row[chart.type === "heatmap" ? 1 : 0])).size;
  const grows = chart.type === "heatmap" || (chart.type === "bar" && chart.isRanked);
  const height = Math.max(LEAST_HEIGHT, grows ? 90 + namesDownTheSide * NAME_HEIGHT : 0);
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
