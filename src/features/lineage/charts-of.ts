import { quoteRelation } from "../../engines/dialect.ts";
import { DIALECTS } from "../../engines/dialects.ts";
import { chartSql } from "../dashboards/chart-sql.ts";
import type { Dashboard } from "../dashboards/dashboard.ts";
import { expressionColumns } from "../dashboards/expression-columns.ts";
import { type ColumnRef, isSame } from "./scope.ts";

export interface ChartRef {
  /** The name of its file. */
  readonly dashboard: string;
  readonly chart: string;
}

/** Gives a function that finds the charts whose query names a column. */
export function chartFinder(dashboards: readonly Dashboard[]): (column: ColumnRef) => ChartRef[] {
  const uses = dashboards.flatMap(({ name, charts }) =>
    charts.map((chart) => {
      const { id, relation } = chart.dataset.node;
      const { duckdb } = DIALECTS;
      const sql = chartSql(chart, duckdb).replaceAll(quoteRelation(duckdb, relation), "");
      return { id, names: expressionColumns(sql), ref: { dashboard: name, chart: chart.title } };
    }),
  );
  return ({ model, column }) =>
    uses.flatMap(({ id, names, ref }) => (id === model && names.some((name) => isSame(name, column)) ? ref : []));
}
