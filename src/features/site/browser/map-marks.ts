import type { MapClass } from "../../dashboards/map-classes.ts";
import type { SiteChart, SiteRow } from "../site-data.ts";
import { chartStyle } from "./chart-style.ts";
import { html } from "./dom.ts";
import { formatKey, formatTick, formatValue, numberOf } from "./format.ts";
import { type Place, projection } from "./map-view.ts";

export interface Mark {
  readonly place: Place;
  readonly colour: string;
  /** A point's diameter or a line's width, in pixels. */
  readonly size: number;
  /** Absent for the network under the map. */
  readonly tooltip?: () => HTMLElement;
}

/** The least and the usual largest size of a mark. Beyond `crowd` marks, the largest shrinks. */
const SIZES = { point: { least: 4, usual: 24, crowd: 600 }, line: { least: 1.25, usual: 6, crowd: 3000 } };

/** What a map draws, from the bottom up, and the legend that explains it. */
export function mapMarks(
  chart: SiteChart,
  { isLines, classes }: NonNullable<SiteChart["map"]>,
): { marks: Mark[]; legend: HTMLElement } {
  const { rows, network = [], dimensions, unit, metrics } = chart;
  const [coloured, sized] = metrics;
  const [names, keys] = [dimensions.length - (isLines ? 4 : 2), dimensions.length];
  const degrees = rows.map((row) => row.slice(names, keys).map(Number));
  const project = projection(degrees);

  const { edge } = chartStyle();
  const theme = document.documentElement.dataset.theme === "dark" ? "dark" : "light";
  const classOf = (row: SiteRow): MapClass | undefined => {
    const value = numberOf(row[keys]);
    return value === null ? undefined : classes.find(({ upTo = Number.POSITIVE_INFINITY }) => value <= upTo);
  };

  // A point's area, and a line's width, follow the metric.
  const { least, usual, crowd } = SIZES[isLines ? "line" : "point"];
  const most = usual * Math.max(0.4, Math.min(1, Math.sqrt(crowd / rows.length)));
  const largest = rows.reduce((max, row) => Math.max(max, numberOf(row[keys + 1]) ?? 0), 0);
  const sizeOf = (value: number): number =>
    sized
      ? Math.max(least, most * (Math.max(0, value) / largest || 0) ** (isLines ? 1 : 0.5))
      : Math.max(least, most / 2.5);

  const marks = rows.map((row, i) => ({
    place: project(degrees[i] ?? []),
    colour: classOf(row)?.[theme] ?? edge,
    size: sizeOf(numberOf(row[keys + 1]) ?? 0),
    strength: classOf(row)?.strength ?? -1,
    tooltip: () =>
      html(
        "div",
        {},
        html("b", {}, row.slice(0, names).map(formatKey).join(" · ")),
        metrics.map(({ label, format }, n) => html("div", {}, `${label}: ${formatValue(row[keys + n], format)}`)),
      ),
  }));
  // Strong lines lie over quiet ones, and small points over large ones.
  marks.sort((a, b) =>
    isLines ? a.strength - b.strength || a.size - b.size : b.size - a.size || a.strength - b.strength,
  );
  const under = network.map((row) => ({ place: project(row.map(Number)), colour: edge, size: row.length > 2 ? 1 : 3 }));

  const entry = (text: string, colour: string, size: number): HTMLElement => {
    const style = `background: ${colour}; width: ${isLines ? 18 : size}px; height: ${size}px`;
    return html("span", {}, html("i", { style }), text);
  };
  const tick = (value: number): string => formatTick(value, coloured.format);
  const colours = classes.map(({ above, upTo, [theme]: colour }) => {
    const text =
      above === undefined
        ? `≤ ${tick(upTo ?? 0)}`
        : upTo === undefined
          ? `> ${tick(above)}`
          : `${tick(above)} to ${tick(upTo)}`;
    return entry(text, colour, isLines ? 4 : 11);
  });
  const examples = [...new Set([largest / 4, largest].map((value) => Number(value.toPrecision(1))))].filter(
    (value) => value >= Math.min(1, largest / 2),
  );
  const legend = html(
    "div",
    { class: "legend" },
    html(
      "p",
      {},
      html("b", {}, unit),
      colours,
      marks.some(({ strength }) => strength < 0) && entry("unknown", edge, isLines ? 4 : 11),
    ),
    sized &&
      html(
        "p",
        {},
        html("b", {}, sized.label),
        examples.map((value) => entry(formatTick(value, sized.format), edge, sizeOf(value))),
      ),
  );
  return { marks: [...under, ...marks], legend };
}
