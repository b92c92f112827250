import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Manifest } from "../../compile/manifest.ts";
import { readYaml } from "../../project/parse-yaml.ts";
import { isLitter } from "../../project/project-files.ts";
import { collecting, type Problem, UsageError } from "../../support/errors.ts";
import { type Checker, checker } from "./checker.ts";
import type { Dashboard } from "./dashboard.ts";
import { type DashboardSpec, dashboardSchema } from "./dashboard-schema.ts";
import { resolveDashboard } from "./resolve-dashboard.ts";

type Definitions = Map<string, { readonly file: string; readonly value: unknown }>;

/** Reads dashboards/ and checks it against the manifest. Throws every fault in one list. */
export function loadDashboards(root: string, manifest: Manifest): Dashboard[] {
  const problems: Problem[] = [];
  const dashboards: Dashboard[] = [];
  const definitions: Definitions = new Map();
  for (const file of dashboardFiles(root)) {
    const yaml = collecting(problems, () => readYaml(path.join(root, file), dashboardSchema, file));
    if (!yaml) continue;
    const check = checker(yaml.placeOf, problems);
    const name = path.parse(file).name.normalize("NFC");
    if (dashboards.some((other) => other.name === name)) check.fault(`another dashboard file is named "${name}"`);
    checkAgreement(yaml.value, definitions, check);
    dashboards.push(resolveDashboard(name, yaml.value, manifest, check));
  }
  if (problems.length > 0) throw new UsageError(problems);
  return dashboards.sort((a, b) => a.order - b.order);
}

function dashboardFiles(root: string): string[] {
  const folder = path.join(root, "dashboards");
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((file) => ["dashboards", ...file.split(path.sep)].join("/"))
    .filter((file) => /\.ya?ml$/i.test(file) && !file.split("/").some(isLitter))
    .sort();
}

/** Superset keeps one dataset for a model, so dashboards that share a model must mean the same by each name. */
function checkAgreement(spec: DashboardSpec, definitions: Definitions, check: Checker): void {
  for (const [model, parts] of Object.entries(spec.models)) {
    for (const kind of ["dimensions", "metrics"] as const) {
      for (const [name, value] of Object.entries(parts[kind])) {
        const key = JSON.stringify([model, name]);
        const earlier = definitions.get(key) ?? { file: check.place.file, value };
        definitions.set(key, earlier);
        if (earlier.file === check.place.file || isDeepStrictEqual(earlier.value, value)) continue;
        const message = `${earlier.file} defines "${name}" of model "${model}" differently`;
        check.at("models", model, kind, name).fault(message, "Make them agree, or rename one.");
      }
    }
  }
}
