import { type Checker, findNamed, listOf, missingColumn } from "./checker.ts";
import type { Dataset, Filter } from "./dashboard.ts";
import type { FilterSpec } from "./dashboard-schema.ts";

/** Finds the datasets that a filter acts on, and checks that each has its column. */
export function resolveFilter(spec: FilterSpec, all: readonly Dataset[], check: Checker): Filter {
  const { title, column } = spec;
  const names = listOf(spec.models);
  const named = names.flatMap((name) => all.filter(({ node }) => node.name === name));

  if (spec.type === "period") {
    if (column) check.at("column").fault(`a period filter takes no "column"`, `It acts on each model's "time".`);
    const datasets = spec.models ? named : all.filter(({ time }) => time);
    for (const { node, time } of named) if (!time) check.at("models").fault(`model "${node.name}" has no "time"`);
    if (datasets.length === 0) check.fault(`a period filter needs a model with a "time" column`);
    return { title, datasets };
  }

  if (!column) {
    check.fault(`filter "${title}" needs "column"`, 'For a filter on dates, write "type: period".');
    return { title, datasets: [] };
  }
  const here = check.at("column");
  for (const { node, dimensions } of named) findNamed(dimensions, column, here, missingColumn(node, column));
  if (spec.models) return { title, column, datasets: named };

  const everyDimension = all.flatMap(({ dimensions }) => dimensions);
  findNamed(everyDimension, column, here, { message: `no model of this dashboard has a column "${column}"` });
  return { title, column, datasets: all.filter(({ dimensions }) => dimensions.some(({ name }) => name === column)) };
}
