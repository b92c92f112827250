import type { Reader } from "../../engines/engine.ts";
import { type Problem, SqlError } from "../../support/errors.ts";
import { inParallel } from "../../support/in-parallel.ts";
import { isRanked, keysOf, type Picked, valuesSql } from "../dashboards/chart-sql.ts";
import type { Chart, Dashboard } from "../dashboards/dashboard.ts";
import { hasFiles } from "../dashboards/has-files.ts";
import { mapClasses } from "../dashboards/map-classes.ts";
import type { StoredColumns } from "../dashboards/read-columns.ts";
import { chartRows } from "./chart-rows.ts";
import type { SiteChart, SiteDashboard, SitePicker, StoredRows } from "./site-data.ts";

/** The most values that a picker offers. The file holds the rows of each. */
const PICK_LIMIT = 24;

interface Warehouse {
  readonly reader: Reader;
  readonly columns: StoredColumns;
  readonly rowCounts: ReadonlyMap<string, number | undefined>;
  readonly warnings: Problem[];
}

interface Offer {
  readonly picker?: SitePicker;
  /** One `undefined` if there is nothing to pick. */
  readonly values: readonly (string | undefined)[];
}

const NO_OFFER: Offer = { values: [undefined] };

/** Runs each chart's query. If any has data, what the warehouse has no data for is left out. */
export async function siteDashboards(dashboards: readonly Dashboard[], warehouse: Warehouse): Promise<SiteDashboard[]> {
  const { columns, rowCounts } = warehouse;
  const built = dashboards
    .flatMap(({ charts }) => charts.map(({ dataset }) => dataset.node))
    .filter(({ id }) => columns.has(id));
  const withRows = built.filter(({ id }) => rowCounts.get(id) !== 0);
  const isShown = ({ dataset: { node } }: Chart): boolean =>
    built.length === 0 || (built.includes(node) && hasFiles(node, withRows));
  const all = await inParallel(dashboards, 1, (one) =>
    siteDashboard({ ...one, charts: one.charts.filter(isShown) }, warehouse),
  );
  const filled = all.filter(({ charts }) => charts.some(({ rows, isFailed }) => rows.length > 0 || isFailed));
  return filled.length > 0 ? filled : all;
}

async function siteDashboard(dashboard: Dashboard, warehouse: Warehouse): Promise<SiteDashboard> {
  const { name, title, description, pick, charts } = dashboard;
  // A chart whose values cannot be read reports that when it asks for its rows.
  const offers = await inParallel(pick ? charts : [], warehouse.reader.threads, (chart) =>
    valuesOf(chart, pick?.column ?? "", {}, warehouse).catch(ignoreSqlError),
  );
  const { picker, values } = offerOf(pick?.title, [...new Set(offers.flat())]);
  const parts = values.flatMap((dashboardValue) => charts.map((chart) => ({ chart, dashboardValue })));
  const drawn = await inParallel(parts, warehouse.reader.threads, async ({ chart, dashboardValue }) => {
    const versions = await siteCharts(chart, pickedOf(pick?.column, dashboardValue), warehouse);
    return versions.map((version) => ({ ...version, dashboardValue }));
  });
  return { name, title, description, picker, charts: drawn.flat() };
}

/** A chart for each value of its picker. A query that the database refuses becomes a warning, and says so on the page. */
async function siteCharts(chart: Chart, picked: Picked, warehouse: Warehouse): Promise<SiteChart<StoredRows>[]> {
  const { reader, columns, warnings } = warehouse;
  const { pick, place, title, dataset, network } = chart;
  const looks = looksOf(chart);
  if (!columns.has(dataset.node.id)) return [{ ...looks, rows: [], note: "No data: its model is not built." }];
  const drawable = { ...chart, network: network && columns.has(network.node.id) ? network : undefined };
  try {
    const { picker, values } = pick
      ? offerOf(pick.label, await valuesOf(chart, pick.name, picked, warehouse))
      : NO_OFFER;
    return await inParallel(values, 1, async (value) => ({
      ...looks,
      picker,
      value,
      ...(await chartRows(drawable, reader, { ...picked, ...pickedOf(pick?.name, value) })),
    }));
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    if (!warnings.some((warning) => warning.place === place))
      warnings.push({ place, message: `chart "${title}" cannot be drawn: ${error.message}` });
    return [{ ...looks, rows: [], isFailed: true, note: `Its query failed: ${error.message}` }];
  }
}

async function valuesOf(
  chart: Chart,
  column: string,
  picked: Picked,
  { reader, columns }: Warehouse,
): Promise<string[]> {
  if (!columns.has(chart.dataset.node.id)) return [];
  const { rows } = await reader.query(valuesSql(chart, column, reader.dialect, picked));
  return rows.flatMap(([value]) => value ?? []);
}

function ignoreSqlError(error: unknown): string[] {
  if (error instanceof SqlError) return [];
  throw error;
}

function offerOf(label: string | undefined, values: readonly string[]): Offer {
  if (!label || values.length === 0) return NO_OFFER;
  const note = values.length > PICK_LIMIT ? `The ${PICK_LIMIT} of ${values.length} with the most data.` : undefined;
  return { picker: { label, note }, values: values.slice(0, PICK_LIMIT) };
}

/** With nothing to offer, a picker still sets a condition, so that no chart mixes its values. */
function pickedOf(column: string | undefined, value: string | undefined): Picked {
  return column === undefined ? {} : { [column]: value ?? null };
}

function looksOf(chart: Chart): Omit<SiteChart, "rows" | "network"> {
  const { title, description, type, width, unit, stack, dataset, by, metrics, breaks } = chart;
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
    dimensions: keysOf(chart).map(({ label }) => label),
    map: breaks && { isLines: dataset.coordinates.length > 2, classes: mapClasses(breaks) },
  };
}
