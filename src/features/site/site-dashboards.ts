import type { Reader } from "../../engines/engine.ts";
import type { Problem } from "../../support/errors.ts";
import { SqlError } from "../../support/errors.ts";
import { inParallel } from "../../support/in-parallel.ts";
import { plural } from "../../support/plural.ts";
import { chartSql, isRanked, ROW_LIMIT } from "../dashboards/chart-sql.ts";
import type { Chart, Dashboard } from "../dashboards/dashboard.ts";
import type { StoredColumns } from "../dashboards/read-columns.ts";
import type { SiteChart, SiteDashboard } from "./site-data.ts";

/** Runs each chart's query. One that the database refuses becomes a warning, and says so on the page. */
export async function siteDashboards(
  dashboards: readonly Dashboard[],
  reader: Reader,
  columns: StoredColumns,
  warnings: Problem[],
): Promise<SiteDashboard[]> {
  const rowsOf = async (chart: Chart): Promise<Pick<SiteChart, "rows" | "note">> => {
    if (!columns.has(chart.dataset.node.id)) return { rows: [], note: "No data: its model is not built." };
    try {
      const { rows } = await reader.query(chartSql(chart, reader.dialect));
      if (rows.length === 0) return { rows, note: "No data: the model has no rows for this chart." };
      if (rows.length <= ROW_LIMIT) return { rows };
      return { rows: rows.slice(0, ROW_LIMIT), note: `Only the first ${plural(ROW_LIMIT, "row")} are drawn.` };
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      warnings.push({ place: chart.place, message: `chart "${chart.title}" cannot be drawn: ${error.message}` });
      return { rows: [], note: `Its query failed: ${error.message}` };
    }
  };

  return inParallel(dashboards, 1, async ({ name, title, description, charts }) => ({
    name,
    title,
    description,
    charts: await inParallel(charts, reader.threads, async (chart) => ({
      ...looksOf(chart),
      ...(await rowsOf(chart)),
    })),
  }));
}

function looksOf(chart: Chart): Omit<SiteChart, "rows"> {
  const { title, description, type, width, unit, stack, dataset, by, series, metrics } = chart;
  return {
    title,
    description,
    type,
    width,
    unit,
    stack,
    metrics,
    model: dataset.node.id,
    isRanked: isRanked(chart),
    isOverTime: dataset.time !== undefined && by[0]?.name === dataset.time,
    dimensions: [...by, ...(series ? [series] : [])].map(({ label }) => label),
  };
}
