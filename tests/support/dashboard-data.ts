import path from "node:path";
import { openWorkspace } from "../../src/compile/workspace.ts";
import { loadDashboards } from "../../src/features/dashboards/load-dashboards.ts";
import { makeWarehouse, ROOT } from "./project.ts";

/** Where the browser suites leave their screenshots, for a person to look at. */
export const SCREENSHOTS = path.join(ROOT, "target/screenshots");

/** The transit warehouse, built from the folder that `$HEADWAY_TEST_DATA` names, or else from the sample. */
export async function builtWarehouse() {
  const project = makeWarehouse();
  const data = path.resolve(process.env.HEADWAY_TEST_DATA || path.join(project.dir, "data"));
  const file = path.join(project.dir, "warehouse.duckdb");
  Object.assign(project.env, { HEADWAY_DATA: data, HEADWAY_DUCKDB_PATH: file });
  await project.ok("run");
  const { root, manifest, target } = await openWorkspace({ projectDir: project.dir, target: "duckdb", data });
  return { project, dashboards: loadDashboards(root, manifest), target: { ...target, path: file } };
}

/** Seoul's passengers, and those of an average day, from the fact table and the calendar rather than a chart's SQL. */
export async function seoulPassengers(project, condition = "true") {
  const [[total, days]] = await project.rows(`
    select sum(passengers), sum(day(last_day(month_start)))
    from (select month_start, sum(boardings + alightings) as passengers
          from marts.fct_seoul_ridership where ${condition} group by 1)`);
  return { total: shown(total), daily: shown(total / days) };
}

export function shown(number, digits = 0) {
  return number.toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits });
}
