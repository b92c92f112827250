import type { Node } from "../../compile/manifest.ts";
import type { Column } from "../../support/rows.ts";
import type { Dataset, Metric } from "../dashboards/dashboard.ts";
import { columnLabel } from "../dashboards/resolve-dataset.ts";

export const D3_FORMATS: Readonly<Record<Metric["format"], string>> = {
  integer: ",.0f",
  decimal: ",.1f",
  percent: ".1%",
  // Superset has no format for hours after midnight.
  clock: ".1f",
};

/** Portable types that Superset would misjudge under their own name. */
const TYPE_NAMES: Readonly<Record<string, string>> = {
  double: "DOUBLE PRECISION",
  timestamptz: "TIMESTAMP WITH TIME ZONE",
};

/** The columns and metrics of a model's dataset, from all `views` that dashboards have of it. `stored` are its columns in the warehouse. */
export function datasetAsset(node: Node, views: readonly Dataset[], stored: readonly Column[]): object {
  const time = views.find((view) => view.time)?.time;
  const dimensions = views.flatMap((view) => view.dimensions);
  const names = new Set([...stored, ...dimensions].map(({ name }) => name));

  const columns = [...names].map((name) => {
    const described = node.columns.find((column) => column.name === name);
    const defined = dimensions.find((one) => one.name === name && (one.sql || one.label !== columnLabel(name)));
    const type = defined?.sql ? "text" : (stored.find((column) => column.name === name)?.type ?? described?.type);
    return {
      column_name: name,
      verbose_name: defined?.label ?? columnLabel(name),
      description: described?.description ?? null,
      expression: defined?.sql ?? null,
      type: type ? (TYPE_NAMES[type] ?? type.toUpperCase()) : null,
      is_dttm: /^(date|timestamp)/.test(type ?? "") || views.some((view) => view.time === name),
      groupby: true,
      filterable: true,
    };
  });

  const metrics = new Map(views.flatMap((view) => view.metrics).map((metric) => [metric.name, metric]));
  return {
    description: node.description ?? null,
    main_dttm_col: time ?? null,
    filter_select_enabled: true,
    columns,
    metrics: [...metrics.values()].map(({ name, label, sql, format }) => ({
      metric_name: name,
      verbose_name: label,
      expression: sql,
      d3format: D3_FORMATS[format],
    })),
  };
}
