import { cpSync, existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { UsageError } from "../support/errors.ts";
import { packageRoot } from "../support/package-root.ts";
import { PROJECT_FOLDERS } from "./project-files.ts";

const IGNORED = "target/\n*.duckdb\n.*.duckdb.lock\n";
const SHARED = ["profiles.yml", "schemas"];
const WAREHOUSE = [...PROJECT_FOLDERS, "dashboards", "monitoring", "collectors.yml", "monitor.yml", "project.yml"];

/** Makes a project that runs at once: a minimal one, or a copy of the transit warehouse. It overwrites nothing. */
export function initProject(folder: string, { transit = false }: { transit?: boolean } = {}): void {
  const home = packageRoot();
  const starter = path.join(home, "starter");
  const parts = [
    ...SHARED.map((name) => ({ name, from: home })),
    ...(transit
      ? WAREHOUSE.map((name) => ({ name, from: home }))
      : readdirSync(starter).map((name) => ({ name, from: starter }))),
  ];
  if (existsSync(folder) && !statSync(folder).isDirectory()) throw new UsageError(`${folder} is a file, not a folder`);
  const taken = parts.filter(({ name }) => existsSync(path.join(folder, name))).map(({ name }) => name);
  if (taken.length) {
    throw new UsageError({ message: `${folder} already has ${taken.join(", ")}`, hint: "Name a new or empty folder." });
  }
  mkdirSync(folder, { recursive: true });
  for (const { name, from } of parts) cpSync(path.join(from, name), path.join(folder, name), { recursive: true });
  if (!existsSync(path.join(folder, ".gitignore"))) writeFileSync(path.join(folder, ".gitignore"), IGNORED);
}
