import { enclosed } from "../dashboards/chart-sql.ts";
import type { Chart, Metric } from "../dashboards/dashboard.ts";
import { mapClasses } from "../dashboards/map-classes.ts";

/** The largest point's radius in metres, for each degree of latitude that the map spans. */
const RADIUS_PER_DEGREE = 2400;

/** A deck.gl chart. It has no base map, so it needs no key and asks no tile server. */
export function mapParams({
  dataset,
  by,
  metrics,
  breaks = [],
}: Chart): { viz_type: string } & Record<string, unknown> {
  const [coloured, sized] = metrics;
  const [latitude, longitude, ...end] = dataset.coordinates.map(({ name }) => name);
  const start = { type: "latlong", latCol: latitude, lonCol: longitude };
  const shared = {
    mapbox_style: "",
    autozoom: true,
    viewport: { latitude: 0, longitude: 0, zoom: 1, bearing: 0, pitch: 0 },
    time_grain_sqla: null,
    legend_position: "tr",
    color_scheme_type: "color_breakpoints",
    color_breakpoints: mapClasses(breaks).map(({ above = "-Infinity", upTo = "Infinity", light }, id) => {
      const [r, g, b] = [1, 3, 5].map((at) => Number.parseInt(light.slice(at, at + 2), 16));
      return { id, minValue: above, maxValue: upTo, color: { r, g, b, a: 1 } };
    }),
    tooltip_contents: [
      ...by.map(({ name, label }) => ({ item_type: "column", column_name: name, verbose_name: label })),
      ...metrics.map(({ name, label }) => ({ item_type: "metric", metric_name: name, verbose_name: label })),
    ],
  };
  const names = metrics.map(({ name }) => name);

  // These charts have a control for one metric at most. But each column of the result becomes a field of its mark,
  // and the fields `metric` and `radius` set the colour and the size.
  if (end.length > 0) {
    return {
      viz_type: "deck_arc",
      ...shared,
      start_spatial: start,
      end_spatial: { type: "latlong", latCol: end[0], lonCol: end[1] },
      stroke_width: 2,
      metrics: [...names, field("metric", coloured.sql)],
    };
  }
  return {
    viz_type: "deck_scatter",
    ...shared,
    spatial: start,
    point_radius_fixed: { type: "metric", value: coloured.name },
    point_unit: "radius_m",
    min_radius: sized ? 2 : 5,
    max_radius: sized ? 13 : 5,
    metrics: [...names, ...(sized ? [field("radius", radius(sized, `"${latitude}"`))] : [])],
  };
}

function field(label: string, sqlExpression: string): object {
  return { expressionType: "SQL", label, hasCustomLabel: true, sqlExpression };
}

function radius({ sql }: Metric, latitude: string): string {
  const size = `greatest(${enclosed(sql)}, 0)`;
  const degrees = `greatest(max(max(${latitude})) over () - min(min(${latitude})) over (), 0.01)`;
  return `${RADIUS_PER_DEGREE} * ${degrees} * sqrt(1.0 * ${size} / nullif(max(${size}) over (), 0))`;
}
