import type { Manifest } from "../../compile/manifest.ts";
import { type Checker, checkExpression, findNamed, missingColumn } from "./checker.ts";
import type { Dataset, Dimension } from "./dashboard.ts";
import type { ModelSpec } from "./dashboard-schema.ts";

/** Checks an entry of a dashboard's `models` against the model's described columns. */
export function resolveDataset(name: string, spec: ModelSpec, manifest: Manifest, check: Checker): Dataset | undefined {
  const models = manifest.nodes.filter((node) => node.kind !== "source");
  const node = findNamed(models, name, check, { message: `there is no model "${name}"` });
  if (!node) return undefined;
  if (node.config.materialized === "ephemeral") {
    return check.fault(`model "${name}" is ephemeral, so a chart cannot read it`, "Make it a table or a view.");
  }

  if (spec.time) {
    const column = findNamed(node.columns, spec.time, check.at("time"), missingColumn(node, spec.time));
    if (column?.type && !/^(date|timestamp)/.test(column.type)) {
      check.at("time").fault(`"time" must be a date or timestamp, but "${spec.time}" is ${column.type}`);
    }
  }

  const dimensions = new Map<string, Dimension>(
    node.columns.map(({ name }) => [name, { name, label: columnLabel(name) }]),
  );
  for (const [key, dimension] of Object.entries(spec.dimensions)) {
    const here = check.at("dimensions", key);
    if (typeof dimension === "string") {
      findNamed(node.columns, key, here, missingColumn(node, key));
      dimensions.set(key, { name: key, label: dimension });
    } else {
      if (dimensions.has(key)) here.fault(`computed dimension "${key}" has the name of a column`, "Rename it.");
      checkExpression(dimension.sql, node, here.at("sql"));
      dimensions.set(key, { name: key, ...dimension });
    }
  }

  const metrics = Object.entries(spec.metrics).map(([key, metric]) => {
    const here = check.at("metrics", key);
    if (dimensions.has(key)) here.fault(`metric "${key}" has the name of a column`, `Rename it: "total_${key}".`);
    checkExpression(metric.sql, node, here.at("sql"));
    return { name: key, ...metric };
  });

  const place = check.at("coordinates");
  const coordinates = (spec.coordinates ?? []).map((name, i) => {
    findNamed(node.columns, name, place.at(i), missingColumn(node, name));
    return { name, label: columnLabel(name) };
  });
  if (spec.coordinates && ![2, 4].includes(coordinates.length)) {
    place.fault('"coordinates" takes two columns for points, or four for lines', "Latitude comes before longitude.");
  }
  return { node, time: spec.time, coordinates, dimensions: [...dimensions.values()], metrics };
}

/** `hour_of_day` → `Hour of day`. */
export function columnLabel(column: string): string {
  return column.charAt(0).toUpperCase() + column.slice(1).replaceAll("_", " ");
}
