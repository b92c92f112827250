import { type Checker, checkExpression, findNamed, listOf, missingColumn } from "./checker.ts";
import type { Chart, Dataset, Dimension } from "./dashboard.ts";
import type { ChartSpec } from "./dashboard-schema.ts";

type Count = readonly [least: number, most: number];
const NONE: Count = [0, 0];
const ONE: Count = [1, 1];
const OPTIONAL: Count = [0, 1];
const SOME: Count = [1, Number.POSITIVE_INFINITY];

/** How many values each type of chart takes for each key. A pie has no `top`: its shares would not be of the whole. */
const SHAPES: Record<ChartSpec["type"], Record<"by" | "series" | "metrics" | "top" | "grain", Count>> = {
  line: { by: ONE, series: OPTIONAL, metrics: SOME, top: OPTIONAL, grain: OPTIONAL },
  bar: { by: ONE, series: OPTIONAL, metrics: SOME, top: OPTIONAL, grain: OPTIONAL },
  heatmap: { by: ONE, series: ONE, metrics: ONE, top: OPTIONAL, grain: NONE },
  pie: { by: ONE, series: NONE, metrics: ONE, top: NONE, grain: NONE },
  table: { by: SOME, series: NONE, metrics: SOME, top: OPTIONAL, grain: NONE },
  number: { by: NONE, series: NONE, metrics: ONE, top: NONE, grain: NONE },
};

export function resolveChart(spec: ChartSpec, dataset: Dataset, check: Checker): Chart | undefined {
  const { node } = dataset;
  checkShape(spec, dataset, check);
  if (spec.where) checkExpression(spec.where, node, check.at("where"));

  const dimensions = (key: "by" | "series"): Dimension[] =>
    listOf(spec[key]).flatMap(
      (name, i) => findNamed(dataset.dimensions, name, check.at(key, i), missingColumn(node, name)) ?? [],
    );
  const by = dimensions("by");
  const [series] = dimensions("series");
  const [first, ...others] = listOf(spec.metrics).flatMap((name, i) => {
    const missing = { message: `model "${node.name}" has no metric "${name}"`, hint: 'Define it under "models".' };
    return findNamed(dataset.metrics, name, check.at("metrics", i), missing) ?? [];
  });
  if (!first) return undefined;

  const { unit = first.label, width = spec.type === "number" ? 3 : 6 } = spec;
  return { ...spec, unit, width, place: check.place, dataset, by, series, metrics: [first, ...others] };
}

function checkShape(spec: ChartSpec, dataset: Dataset, check: Checker): void {
  for (const [key, [least, most]] of Object.entries(SHAPES[spec.type])) {
    const count = [spec[key as keyof ChartSpec] ?? []].flat().length;
    if (count < least) check.fault(`a ${spec.type} chart needs "${key}"`);
    if (count > most) check.at(key).fault(`a ${spec.type} chart takes ${most ? "one name for" : "no"} "${key}"`);
  }
  const used = [...listOf(spec.by), ...listOf(spec.series), ...listOf(spec.metrics)];
  const repeated = used.find((name, i) => used.indexOf(name) < i);
  if (repeated) check.fault(`the chart uses "${repeated}" twice`);
  if (spec.series && listOf(spec.metrics).length > 1)
    check.at("metrics").fault('a chart with "series" takes one metric');
  if (spec.type === "line" && spec.top && !spec.series) check.at("top").fault('"top" on a line chart needs "series"');
  if (spec.stack && spec.type !== "bar") check.at("stack").fault(`a ${spec.type} chart takes no "stack"`);
  if (spec.grain && listOf(spec.by)[0] !== dataset.time) {
    check.at("grain").fault(`"grain" needs "by" to be the model's "time" column`);
  }
}
