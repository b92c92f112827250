import { readdirSync } from "node:fs";
import path from "node:path";
import { vi } from "vitest";
import { withReader } from "../../src/engines/open.ts";
import { isNumeric } from "../../src/project/column-type.ts";
import { loadSettings } from "../../src/project/load-settings.ts";
import { ROOT } from "../support/project.ts";

const MARTS = readdirSync(path.join(ROOT, "models/marts/berlin"))
  .filter((file) => file.endsWith(".sql"))
  .map((file) => path.basename(file, ".sql"));

function typed(cell, type) {
  if (cell === null) return null;
  if (type === "boolean") return cell === "true";
  return isNumeric(type) ? Number(cell) : cell;
}

/** Every Berlin mart's rows as objects, in an order that only their values decide. It spares a command for each. */
export async function readMarts(project) {
  for (const name of new Set([...Object.keys(process.env), ...Object.keys(project.env)])) {
    vi.stubEnv(name, project.env[name]);
  }
  const marts = {};
  await withReader(loadSettings({ projectDir: project.dir }).target, async (reader) => {
    for (const name of MARTS) {
      const { columns, rows } = await reader.query(`select * from marts.${name}`);
      marts[name] = rows
        .toSorted((a, b) => (a.join() < b.join() ? -1 : 1))
        .map((row) => Object.fromEntries(columns.map(({ name, type }, index) => [name, typed(row[index], type)])));
    }
  }).finally(() => vi.unstubAllEnvs());
  return marts;
}
