import { type Checker, checkExpression, findNamed, listOf, missingColumn } from "./checker.ts";
import type { Chart, Dataset, Dimension } from "./dashboard.ts";
import type { ChartSpec } from "./dashboard-schema.ts";

type Count = readonly [least: number, most: number];
const NONE: Count = [0, 0];
const ONE: Count = [1, 1];
const OPTIONAL: Count = [0, 1];
const SOME: Count = [1, Number.POSITIVE_INFINITY];
const ONE_OR_TWO: Count = [1, 2];

const KEYS = ["by", "series", "metrics", "top", "grain", "stack", "breaks", "network"] as const;

/** How many values a type of chart takes for each key, if any. A pie has no `top`: its shares would not be of the whole. */
const SHAPES: Record<ChartSpec["type"], Partial<Record<(typeof KEYS)[number], Count>>> = {
  line: { by: ONE, series: OPTIONAL, metrics: SOME, top: OPTIONAL, grain: OPTIONAL },
  bar: { by: ONE, series: OPTIONAL, metrics: SOME, top: OPTIONAL, grain: OPTIONAL, stack: OPTIONAL },
  heatmap: { by: ONE, series: ONE, metrics: ONE, top: OPTIONAL },
  pie: { by: ONE, metrics: ONE },
  table: { by: SOME, metrics: SOME, top: OPTIONAL },
  number: { metrics: ONE },
  map: { by: SOME, metrics: ONE_OR_TWO, breaks: SOME, network: OPTIONAL },
  time_distance: { by: ONE_OR_TWO, series: ONE, metrics: [2, 2] },
};

export function resolveChart(spec: ChartSpec, dataset: Dataset, check: Checker, network?: Dataset): Chart | undefined {
  const { node } = dataset;
  checkShape(spec, dataset, check);
  if (spec.type === "map") checkMap(spec, [dataset, network], check);
  for (const key of ["where", "having"] as const) checkExpression(spec[key] ?? "", node, check.at(key));

  const dimensions = (key: "by" | "series" | "pick"): Dimension[] =>
    listOf(spec[key]).flatMap(
      (name, i) => findNamed(dataset.dimensions, name, check.at(key, i), missingColumn(node, name)) ?? [],
    );
  const by = dimensions("by");
  const [series] = dimensions("series");
  const [pick] = dimensions("pick");
  const [first, ...others] = listOf(spec.metrics).flatMap((name, i) => {
    const missing = { message: `model "${node.name}" has no metric "${name}"`, hint: 'Define it under "models".' };
    return findNamed(dataset.metrics, name, check.at("metrics", i), missing) ?? [];
  });
  if (!first) return undefined;

  const { unit = first.label, width = spec.type === "number" ? 3 : 6 } = spec;
  return { ...spec, unit, width, place: check.place, dataset, by, series, pick, network, metrics: [first, ...others] };
}

function checkShape(spec: ChartSpec, dataset: Dataset, check: Checker): void {
  for (const key of KEYS) {
    const [least, most] = SHAPES[spec.type][key] ?? NONE;
    const count = [spec[key] || []].flat().length;
    const names = ["no", "one name for", "two names for"][most];
    if (count < least) check.fault(`a ${spec.type} chart needs ${least > 1 ? `${names} ` : ""}"${key}"`);
    if (count > most) check.at(key).fault(`a ${spec.type} chart takes ${names} "${key}"`);
  }
  const used = [...listOf(spec.by), ...listOf(spec.series), ...listOf(spec.metrics)];
  const repeated = used.find((name, i) => used.indexOf(name) < i);
  if (repeated) check.fault(`the chart uses "${repeated}" twice`);
  if (spec.series && spec.type !== "time_distance" && listOf(spec.metrics).length > 1)
    check.at("metrics").fault('a chart with "series" takes one metric');
  if (spec.type === "line" && spec.top && !spec.series) check.at("top").fault('"top" on a line chart needs "series"');
  if (spec.grain && listOf(spec.by)[0] !== dataset.time) {
    check.at("grain").fault(`"grain" needs "by" to be the model's "time" column`);
  }
}

function checkMap({ breaks = [] }: ChartSpec, layers: readonly (Dataset | undefined)[], check: Checker): void {
  for (const layer of layers) {
    if (layer?.coordinates.length !== 0) continue;
    check.fault(`a map needs "coordinates" for model "${layer.node.name}"`, 'Name them under "models".');
  }
  const steps = new Set(breaks.slice(1).map((value, i) => Math.sign(value - (breaks[i] ?? 0))));
  if (steps.size > 1 || steps.has(0)) check.at("breaks").fault('"breaks" must rise or fall');
}
