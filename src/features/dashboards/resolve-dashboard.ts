import type { Manifest } from "../../compile/manifest.ts";
import { type Checker, findNamed, listOf, missingColumn } from "./checker.ts";
import type { Dashboard, Dataset } from "./dashboard.ts";
import type { DashboardSpec } from "./dashboard-schema.ts";
import { resolveChart } from "./resolve-chart.ts";
import { resolveDataset } from "./resolve-dataset.ts";
import { resolveFilter } from "./resolve-filter.ts";

/** Ties every name in one definition to the manifest. The result is whole only if `check` noted no fault. */
export function resolveDashboard(name: string, spec: DashboardSpec, manifest: Manifest, check: Checker): Dashboard {
  const models = Object.entries(spec.models).map(([name, model]) => ({
    name,
    dataset: resolveDataset(name, model, manifest, check.at("models", name)),
  }));
  const datasetOf = (name: string, here: Checker): Dataset | undefined => {
    const missing = {
      message: `model "${name}" is not under "models" in this file`,
      hint: "Add it, with its metrics.",
    };
    return findNamed(models, name, here, missing)?.dataset;
  };

  const charts = spec.charts.flatMap((chart, i) => {
    const dataset = datasetOf(chart.model, check.at("charts", i, "model"));
    const network = chart.network ? datasetOf(chart.network, check.at("charts", i, "network")) : undefined;
    return (dataset && resolveChart(chart, dataset, check.at("charts", i), network)) ?? [];
  });

  const datasets = models.flatMap(({ dataset }) => dataset ?? []);
  const filters = spec.filters.flatMap((filter, i) => {
    const named = listOf(filter.models).map((name, n) => datasetOf(name, check.at("filters", i, "models", n)));
    // A missing model is reported once, not again for each filter that it leaves without a column.
    if (named.includes(undefined) || datasets.length < models.length) return [];
    return resolveFilter(filter, datasets, check.at("filters", i));
  });

  const column = spec.pick;
  const picked = datasets.map(({ node, dimensions }) =>
    column ? findNamed(dimensions, column, check.at("pick"), missingColumn(node, column)) : undefined,
  );
  const pick = picked[0] && { title: picked[0].label, column: picked[0].name, datasets };

  for (const key of ["charts", "filters"] as const) {
    const titles = spec[key].map(({ title }) => title);
    for (const [i, title] of titles.entries()) {
      if (titles.indexOf(title) < i) check.at(key, i, "title").fault(`two ${key} have the title "${title}"`);
    }
  }
  return { name, title: spec.title, description: spec.description, order: spec.order, pick, filters, charts };
}
