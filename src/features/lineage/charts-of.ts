import { quoteRelation } from "../../engines/dialect.ts";
import { DIALECTS } from "../../engines/dialects.ts";
import { chartSql, networkSql } from "../dashboards/chart-sql.ts";
import type { Chart, Dashboard, Dataset } from "../dashboards/dashboard.ts";
import { expressionColumns } from "../dashboards/expression-columns.ts";
import { type ColumnRef, isSame } from "./scope.ts";

export interface ChartRef {
  /** The name of its file. */
  readonly dashboard: string;
  readonly chart: string;
}

/** Gives a function that finds the charts whose queries name a column. */
export function chartFinder(dashboards: readonly Dashboard[]): (column: ColumnRef) => ChartRef[] {
  const uses = dashboards.flatMap((dashboard) =>
    dashboard.charts.map((chart) => ({
      columns: columnsRead(chart, dashboard),
      ref: { dashboard: dashboard.name, chart: chart.title },
    })),
  );
  return ({ model, column }) =>
    uses.flatMap(({ columns, ref }) =>
      columns.some((one) => one.model === model && isSame(one.column, column)) ? ref : [],
    );
}

function columnsRead(chart: Chart, { pick }: Dashboard): ColumnRef[] {
  const { duckdb } = DIALECTS;
  const { dataset, network } = chart;
  const picked = Object.fromEntries([pick?.column, chart.pick?.name].flatMap((name) => (name ? [[name, null]] : [])));
  const namedIn = (sql: string, { node }: Dataset): ColumnRef[] =>
    expressionColumns(sql.replaceAll(quoteRelation(duckdb, node.relation), "")).map((column) => ({
      model: node.id,
      column,
    }));
  return [
    ...namedIn(chartSql(chart, duckdb, picked), dataset),
    ...(network ? namedIn(networkSql(network, duckdb, picked), network) : []),
  ];
}
