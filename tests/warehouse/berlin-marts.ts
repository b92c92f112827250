import { readdirSync } from "node:fs";
import path from "node:path";
import { vi } from "vitest";
import { withReader } from "../../src/engines/open.ts";
import { query } from "../../src/features/inspect/query.ts";
import { loadSettings } from "../../src/project/load-settings.ts";
import { isNumeric } from "../../src/support/column-type.ts";
import { ROOT } from "../support/project.ts";

const MARTS = readdirSync(path.join(ROOT, "models/marts/berlin"))
  .filter((file) => file.endsWith(".sql"))
  .map((file) => path.basename(file, ".sql"));

/** The values of `columns`, which are separated by spaces, in each row. */
export const pick = (rows, columns) => rows.map((row) => columns.split(" ").map((column) => row[column]));

function typed(cell, type) {
  if (cell === null) return null;
  if (type === "boolean") return cell === "true";
  return isNumeric(type) ? Number(cell) : cell;
}

/** Calls the runner in this process, with the project's environment. It spares the start of a command. */
export async function inProcess(project, use) {
  for (const name of new Set([...Object.keys(process.env), ...Object.keys(project.env)])) {
    vi.stubEnv(name, project.env[name]);
  }
  try {
    return await use({ projectDir: project.dir });
  } finally {
    vi.unstubAllEnvs();
  }
}

function objects({ columns, rows }) {
  return rows.map((row) => Object.fromEntries(columns.map(({ name, type }, index) => [name, typed(row[index], type)])));
}

/** Every Berlin mart's rows, in an order that only their values decide. */
export function readMarts(project) {
  const read = async (reader) => {
    const marts = {};
    for (const name of MARTS) {
      const { columns, rows } = await reader.query(`select * from marts.${name}`);
      marts[name] = objects({ columns, rows: rows.toSorted((a, b) => (a.join() < b.join() ? -1 : 1)) });
    }
    return marts;
  };
  return inProcess(project, (options) => withReader(loadSettings(options).target, read));
}

export async function runAnalysis(project, name, parameters) {
  const found = [];
  await inProcess(project, (options) =>
    query(options, name, { parameters, onRows: (rows) => found.push(...objects(rows)) }),
  );
  return found;
}
