import type { Chart, Dashboard } from "../dashboards/dashboard.ts";
import type { SupersetIds } from "./superset-ids.ts";

const ROW_WIDTH = 12;
/** In Superset's grid units of 8 pixels. */
const USUAL_HEIGHT = 60;
const HEIGHTS: Partial<Record<Chart["type"], number>> = { number: 22, map: 76, time_distance: 90 };
const NOTES_HEIGHT = { frame: 7, line: 3 };
const NOTE_LINE_LENGTH = 170;

interface Cell {
  readonly id: string;
  readonly type: "CHART" | "MARKDOWN";
  readonly meta: object;
}

/** Any number that is unique in the dashboard will do: the importer replaces it. */
export function chartId(dashboard: Dashboard, chart: Chart): number {
  return dashboard.charts.indexOf(chart) + 1;
}

/** Superset's `position` tree: the charts in rows, then the descriptions. */
export function dashboardLayout(dashboard: Dashboard, ids: SupersetIds): object {
  const chartRows = rowsOf(dashboard.charts).map((charts) => {
    const height = Math.max(...charts.map(({ type }) => HEIGHTS[type] ?? USUAL_HEIGHT));
    return charts.map((chart): Cell => {
      const meta = {
        uuid: ids.chart(dashboard, chart),
        chartId: chartId(dashboard, chart),
        width: chart.width,
        height,
      };
      return { id: `CHART-${meta.chartId}`, type: "CHART", meta };
    });
  });

  const parents = ["ROOT_ID", "GRID_ID"];
  const rows = [...chartRows, ...noteRows(dashboard)].map((cells, index) => ({ id: `ROW-${index + 1}`, cells }));
  const nodes = [
    { id: "ROOT_ID", type: "ROOT", children: ["GRID_ID"] },
    { id: "GRID_ID", type: "GRID", parents: ["ROOT_ID"], children: rows.map(({ id }) => id) },
    ...rows.flatMap(({ id, cells }) => [
      {
        id,
        type: "ROW",
        parents,
        children: cells.map((cell) => cell.id),
        meta: { background: "BACKGROUND_TRANSPARENT" },
      },
      ...cells.map((cell) => ({ ...cell, parents: [...parents, id], children: [] })),
    ]),
  ];
  return { DASHBOARD_VERSION_KEY: "v2", ...Object.fromEntries(nodes.map((node) => [node.id, node])) };
}

function rowsOf(charts: readonly Chart[]): Chart[][] {
  const rows: Chart[][] = [];
  for (const chart of charts) {
    const row = rows.at(-1);
    if (row && row.reduce((used, { width }) => used + width, chart.width) <= ROW_WIDTH) row.push(chart);
    else rows.push([chart]);
  }
  return rows;
}

/** Superset 6.1 shows neither a dashboard's description nor its charts', so they get a text box of their own. */
function noteRows(dashboard: Dashboard): Cell[][] {
  const parts: Pick<Chart, "title" | "description" | "if_empty">[] = [dashboard, ...dashboard.charts];
  const notes = parts.flatMap(({ title, description = "", if_empty = "" }) =>
    description || if_empty
      ? `- **${plainText(title)}:** ${plainText(`${description} ${if_empty && `If empty: ${if_empty}`}`.trim())}`
      : [],
  );
  const lines = notes.reduce((sum, note) => sum + Math.ceil(note.length / NOTE_LINE_LENGTH), 0);
  const meta = {
    code: notes.join("\n"),
    width: ROW_WIDTH,
    height: NOTES_HEIGHT.frame + lines * NOTES_HEIGHT.line,
  };
  return notes.length > 0 ? [[{ id: "MARKDOWN-notes", type: "MARKDOWN", meta }]] : [];
}

/** Markdown that shows exactly `text`, on one line. */
function plainText(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, "\\$&").replace(/\s+/g, " ");
}
