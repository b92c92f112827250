import { createHash } from "node:crypto";
import type { Node } from "../../compile/manifest.ts";
import type { Chart, Dashboard } from "../dashboards/dashboard.ts";

export interface SupersetIds {
  readonly database: string;
  dataset(node: Node): string;
  dashboard(dashboard: Dashboard): string;
  chart(dashboard: Dashboard, chart: Chart): string;
  filter(dashboard: Dashboard, title: string): string;
}

/** Superset updates by UUID, so each is derived from names alone. Changing this would duplicate what users pushed. */
export function supersetIds(project: string): SupersetIds {
  return {
    database: uuidOf(project, "database"),
    dataset: (node) => uuidOf(project, "dataset", node.name),
    dashboard: (dashboard) => uuidOf(project, "dashboard", dashboard.name),
    chart: (dashboard, chart) => uuidOf(project, "chart", dashboard.name, chart.title),
    filter: (dashboard, title) => uuidOf(project, "filter", dashboard.name, title),
  };
}

/** A name-based UUID of version 8. */
function uuidOf(...names: string[]): string {
  const hex = createHash("sha256").update(JSON.stringify(names)).digest("hex");
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-8${hex.slice(13, 16)}-a${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
