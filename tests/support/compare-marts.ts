import { expect, vi } from "vitest";
import { quoteRelation } from "../../src/engines/dialect.ts";
import { withReader } from "../../src/engines/open.ts";
import { loadSettings } from "../../src/project/load-settings.ts";

/** Sums of doubles depend on the order in which an engine adds them up. */
const TOLERANCE = 1e-9;

/** A target of a test's project, as its command would see it. */
export function targetIn(project, name = project.env.HEADWAY_TARGET) {
  for (const variable of Object.keys(process.env)) if (!(variable in project.env)) vi.stubEnv(variable, undefined);
  for (const [variable, value] of Object.entries(project.env)) vi.stubEnv(variable, value);
  try {
    const { target } = loadSettings({ projectDir: project.dir, target: name });
    const { PGHOST: host, PGPORT: port, PGUSER: user, PGPASSWORD: password, PGDATABASE: database } = project.env;
    return target.type === "postgres" ? { host, user, password, database, ...target, port: Number(port) } : target;
  } finally {
    vi.unstubAllEnvs();
  }
}

/** Name → `{ columns, rows }` for everything in the schema `marts` of a project's target, the rows sorted. */
export function readMarts(project, targetName) {
  return withReader(targetIn(project, targetName), async (reader) => {
    const marts = {};
    for (const relation of (await reader.relations()).filter(({ schema }) => schema === "marts")) {
      const { columns, rows } = await reader.query(`select * from ${quoteRelation(reader.dialect, relation)}`);
      marts[relation.name] = { columns, rows: sorted(columns, rows) };
    }
    return marts;
  });
}

/** The same marts, columns, types and rows. Unless `exactly`, doubles may differ in their last digits. */
export function expectSameMarts(actual, expected, { exactly = false } = {}) {
  expect(Object.keys(actual).sort()).toEqual(Object.keys(expected).sort());
  for (const [name, { columns, rows }] of Object.entries(expected)) {
    expect.soft(actual[name].columns, `the columns of ${name}`).toEqual(columns);
    expect.soft(actual[name].rows.length, `the rows of ${name}`).toBe(rows.length);
    const same = (cell, other, i) => cell === other || (!exactly && columns[i].type === "double" && near(cell, other));
    const at = rows.findIndex((row, n) => !row.every((cell, i) => same(cell, actual[name].rows[n]?.[i], i)));
    const named = (row) => row && Object.fromEntries(columns.map((column, i) => [column.name, row[i]]));
    expect.soft(named(actual[name].rows[at]), `row ${at + 1} of ${name}`).toEqual(named(rows[at]));
  }
}

function near(a, b) {
  return a !== null && b !== null && Math.abs(a - b) <= TOLERANCE * Math.max(1, Math.abs(a));
}

/** Doubles count last, so that their last digits do not decide the order. */
function sorted(columns, rows) {
  const keyOf = (row) => JSON.stringify([row.filter((_, i) => columns[i].type !== "double"), row]);
  return rows
    .map((row) => ({ row, key: keyOf(row) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ row }) => row);
}
