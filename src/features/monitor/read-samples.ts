import { didYouMean } from "../../support/did-you-mean.ts";
import { HeadwayError } from "../../support/errors.ts";
import { type Cell, type Rows, records } from "../../support/rows.ts";
import type { GaugeSpec, Sample } from "./sampled-gauge.ts";

/** More series than this burden Prometheus, and mean that an id has become a label. */
const MAX_ROWS = 10_000;
const BOOLEANS: Readonly<Record<string, number>> = { true: 1, false: 0 };

/** One gauge's samples from the rows of its query. A null gives none. */
export function readSamples(rows: Rows, column: string, { labelNames, isAge }: GaugeSpec): Sample[] {
  const returned = rows.columns.map(({ name }) => name);
  const missing = [column, ...labelNames].find((name) => !returned.includes(name));
  if (missing)
    throw new HeadwayError({ message: `the query has no column "${missing}"`, hint: didYouMean(missing, returned) });
  if (rows.rows.length > MAX_ROWS) throw new HeadwayError(`the query has more than ${MAX_ROWS} rows`);

  const seen = new Set<string>();
  return records(rows).flatMap((row) => {
    const labels = Object.fromEntries(labelNames.map((name) => [name, row[name] ?? ""]));
    const series = JSON.stringify(labels);
    if (seen.has(series)) throw new HeadwayError(`two rows have the same labels, ${series}`);
    seen.add(series);

    const cell: Cell = row[column] ?? null;
    if (cell === null) return [];
    const value = isAge ? timeOf(cell) : (BOOLEANS[cell] ?? Number(cell.trim() || Number.NaN));
    if (!Number.isNaN(value) || cell === "NaN") return [{ labels, value }];
    throw new HeadwayError(`"${cell}" in ${column} is not a ${isAge ? "date or timestamp" : "number"}`);
  });
}

function timeOf(cell: string): number {
  const [, date, time = "T00:00"] = /^(\d{4}-\d\d-\d\d)(T[\d:.]+)?Z?$/.exec(cell) ?? [];
  return date ? Date.parse(`${date}${time}Z`) : Number.NaN;
}
