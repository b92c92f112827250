import { type Dialect, quoteRelation } from "../../engines/dialect.ts";
import type { Chart, Dataset, Dimension } from "./dashboard.ts";

/** The value that each of some dimensions must have, by the dimension's name. */
export type Picked = Readonly<Record<string, string | null>>;

type Rows = Pick<Chart, "dataset" | "where">;

/** The most rows that a chart draws. */
export function rowLimit({ type }: Pick<Chart, "type">): number {
  return type === "map" || type === "time_distance" ? 50_000 : 10_000;
}

/** The chart is a ranking: its rows come largest first, not in the order of its axis. */
export function isRanked({ type, top, series }: Chart): boolean {
  return type === "pie" || type === "table" || type === "map" || (top !== undefined && !series);
}

/** The dimensions whose largest values `top` keeps. Null takes no place among them. */
export function rankedBy({ top, by, series }: Chart): readonly Dimension[] {
  if (top === undefined) return [];
  return series ? [series] : by;
}

/** The dimensions that lead each row of a chart. */
export function keysOf({ type, by, series, dataset }: Chart): readonly Dimension[] {
  return [...by, ...(series ? [series] : []), ...(type === "map" ? dataset.coordinates : [])];
}

/** The query of a chart. It returns the keys, then the metrics, and one row past the limit. */
export function chartSql(chart: Chart, dialect: Dialect, picked: Picked = {}): string {
  const { series, top, grain, having } = chart;
  const from = fromWhere(chart, dialect, picked, rankedBy(chart));
  const keys = keysOf(chart).map((key, i) =>
    grain && i === 0 ? `cast(date_trunc('${grain}', ${sqlOf(key, dialect)}) as timestamp)` : sqlOf(key, dialect),
  );
  const metrics = chart.metrics.map(({ sql }) => enclosed(sql));
  const positions = keys.map((_, i) => i + 1);
  const byKeys = positions.map((position) => `${position} nulls last`);
  const order = isRanked(chart) ? [`${keys.length + 1} desc nulls last`, ...byKeys] : byKeys;

  const lines = [`select ${[...keys, ...metrics].map((sql, i) => `${sql} as value_${i + 1}`).join(", ")} ${from}`];
  if (series && top) {
    const name = sqlOf(series, dialect);
    const largest = `select ${name} as kept, ${metrics[0]} as amount ${from} group by 1`;
    lines.push(`and ${name} in (select kept from (${largest} order by 2 desc nulls last, 1 limit ${top}) ranked)`);
  }
  if (keys.length > 0) lines.push(`group by ${positions.join(", ")}`);
  if (having) lines.push(`having ${enclosed(having)}`);
  if (keys.length > 0) lines.push(`order by ${order.join(", ")}`);
  lines.push(`limit ${top && !series ? top : rowLimit(chart) + 1}`);
  return lines.join("\n");
}

/** The distinct places of the model under a map. */
export function networkSql(dataset: Dataset, dialect: Dialect, picked: Picked): string {
  const { coordinates } = dataset;
  const columns = coordinates.map((one) => sqlOf(one, dialect)).join(", ");
  const from = fromWhere({ dataset }, dialect, picked, coordinates);
  return `select distinct ${columns} ${from} order by ${columns} limit ${rowLimit({ type: "map" })}`;
}

/** The values of a dimension that a reader can pick, those with the most rows first. */
export function valuesSql(rows: Rows, column: string, dialect: Dialect, picked: Picked): string {
  const wanted = rows.dataset.dimensions.filter(({ name }) => name === column);
  const from = fromWhere(rows, dialect, picked, wanted);
  return `select ${wanted.map((one) => sqlOf(one, dialect))} as value_1, count(*) ${from} group by 1 order by 2 desc, 1`;
}

function fromWhere({ dataset, where }: Rows, dialect: Dialect, picked: Picked, known: readonly Dimension[]): string {
  const conditions = [
    enclosed(where ?? "true"),
    ...known.map((one) => `${sqlOf(one, dialect)} is not null`),
    ...Object.entries(picked).flatMap(([column, value]) =>
      dataset.dimensions
        .filter(({ name }) => name === column)
        .map((one) => `${sqlOf(one, dialect)} ${value === null ? "is null" : `= ${dialect.literal(value)}`}`),
    ),
  ];
  return `from ${quoteRelation(dialect, dataset.node.relation)} where ${conditions.join(" and ")}`;
}

function sqlOf({ name, sql }: Dimension, dialect: Dialect): string {
  return sql ? enclosed(sql) : dialect.identifier(name);
}

/** The line break ends a comment that the user's SQL may close with. */
export function enclosed(sql: string): string {
  return `(${sql}\n)`;
}
