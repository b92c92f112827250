import { existsSync } from "node:fs";
import path from "node:path";
import type { Manifest } from "../compile/manifest.ts";

/** Throws if a dashboard is malformed or names a model, column or metric that does not exist. */
export async function checkDashboards(root: string, manifest: Manifest): Promise<void> {
  if (!existsSync(path.join(root, "dashboards"))) return;
  const { loadDashboards } = await import("./load-dashboards.ts");
  loadDashboards(root, manifest);
}
