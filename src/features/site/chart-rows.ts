import { deflateRawSync } from "node:zlib";
import type { Reader } from "../../engines/engine.ts";
import { plural } from "../../support/plural.ts";
import { chartSql, keysOf, networkSql, type Picked, rowLimit } from "../dashboards/chart-sql.ts";
import type { Chart } from "../dashboards/dashboard.ts";
import type { SiteChart, SiteRow, StoredRows } from "./site-data.ts";

/** More rows than this are packed. */
const PLAIN_ROWS = 200;
/** Five decimals of a degree are about a metre. */
const DECIMALS = 5;

/** The rows of one chart, and what a reader must know about those that are missing. */
export async function chartRows(
  chart: Chart,
  reader: Reader,
  picked: Picked,
): Promise<Pick<SiteChart<StoredRows>, "rows" | "network" | "note">> {
  const { rows } = await reader.query(chartSql(chart, reader.dialect, picked));
  const [keys, limit] = [keysOf(chart).length, rowLimit(chart)];
  const notes = rows.length > limit ? [`Only the first ${plural(limit, "row")} are drawn.`] : [];
  const empty = { rows: [], note: chart.if_empty ?? "No data for this chart." };
  const kept = rows.slice(0, limit);
  if (kept.every((row) => row.slice(keys).every((cell) => cell === null))) return empty;
  if (chart.type !== "map") return { rows: stored(kept), note: notes[0] };

  const names = chart.by.length;
  const placed = kept.filter((row) => row.slice(names, keys).every(isCoordinate));
  if (placed.length === 0) return { rows: [], note: "No data: none of the places has coordinates." };
  if (placed.length < kept.length)
    notes.push(`Not drawn: ${plural(kept.length - placed.length, "place")} without coordinates.`);
  // From south to north, the rows that share a stop's name and place lie close together, and pack to half the size.
  const south = (row: SiteRow): number => Math.min(Number(row[names]), Number(row[keys - 2]));
  placed.sort((a, b) => south(a) - south(b));
  const network = chart.network && (await reader.query(networkSql(chart.network, reader.dialect, picked))).rows;
  return {
    rows: stored(placed.map((row) => [...row.slice(0, names), ...row.slice(names).map(shortened)])),
    network:
      network &&
      stored(
        uncovered(
          network,
          placed.map((row) => row.slice(names, keys)),
        ),
      ),
    note: notes.join(" ") || undefined,
  };
}

/** The network without what the marks hide, and without the second direction of a line. */
function uncovered(network: readonly SiteRow[], marks: readonly SiteRow[]): SiteRow[] {
  const keyOf = (row: SiteRow): string => [`${row.slice(0, 2)}`, `${row.slice(2)}`].sort().join();
  const drawn = new Set(marks.map(keyOf));
  return network
    .filter((row) => row.every(isCoordinate) && !drawn.has(keyOf(row)) && drawn.add(keyOf(row)))
    .map((row) => row.map(shortened));
}

/** Latitudes and longitudes take turns. */
function isCoordinate(cell: string | null, index: number): boolean {
  return cell !== null && Math.abs(Number(cell)) <= (index % 2 ? 180 : 90);
}

function shortened(cell: string | null): string | null {
  return cell?.includes(".") ? String(Number(Number(cell).toFixed(DECIMALS))) : cell;
}

function stored(rows: readonly SiteRow[]): StoredRows {
  return rows.length > PLAIN_ROWS ? deflateRawSync(JSON.stringify(rows)).toString("base64") : rows;
}
