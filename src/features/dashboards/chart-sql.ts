import { type Dialect, quoteRelation } from "../../engines/dialect.ts";
import type { Chart, Dimension } from "./dashboard.ts";

/** The most rows that a chart draws. */
export const ROW_LIMIT = 10_000;

/** The chart is a ranking: its rows come largest first, not in the order of its axis. */
export function isRanked({ type, top, series }: Chart): boolean {
  return type === "pie" || type === "table" || (top !== undefined && !series);
}

/** The dimensions whose largest values `top` keeps. Null takes no place among them. */
export function rankedBy({ top, by, series }: Chart): readonly Dimension[] {
  if (top === undefined) return [];
  return series ? [series] : by;
}

/** The unfiltered query of a chart. It returns `by`, then `series`, then the metrics, and one row past the limit. */
export function chartSql(chart: Chart, dialect: Dialect): string {
  const { series, top, grain } = chart;
  // The line break ends a comment that the user's SQL may close with.
  const enclosed = (sql: string): string => `(${sql}\n)`;
  const sqlOf = ({ name, sql }: Dimension): string => (sql ? enclosed(sql) : dialect.identifier(name));
  const conditions = [enclosed(chart.where ?? "true"), ...rankedBy(chart).map((one) => `${sqlOf(one)} is not null`)];
  const from = `from ${quoteRelation(dialect, chart.dataset.node.relation)} where ${conditions.join(" and ")}`;

  const axes = chart.by.map((by) => (grain ? `cast(date_trunc('${grain}', ${sqlOf(by)}) as timestamp)` : sqlOf(by)));
  const keys = series ? [...axes, sqlOf(series)] : axes;
  const metrics = chart.metrics.map(({ sql }) => enclosed(sql));
  const positions = keys.map((_, i) => i + 1);
  const byKeys = positions.map((position) => `${position} nulls last`);
  const order = isRanked(chart) ? [`${keys.length + 1} desc nulls last`, ...byKeys] : byKeys;

  const lines = [`select ${[...keys, ...metrics].map((sql, i) => `${sql} as value_${i + 1}`).join(", ")} ${from}`];
  if (series && top) {
    const largest = `select ${sqlOf(series)} as kept, ${metrics[0]} as amount ${from} group by 1`;
    lines.push(
      `and ${sqlOf(series)} in (select kept from (${largest} order by 2 desc nulls last, 1 limit ${top}) ranked)`,
    );
  }
  if (keys.length > 0) lines.push(`group by ${positions.join(", ")} order by ${order.join(", ")}`);
  lines.push(`limit ${top && !series ? top : ROW_LIMIT + 1}`);
  return lines.join("\n");
}
