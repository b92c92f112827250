import type { Duckdb } from "../embedded/duckdb.ts";
import { quoteRelation, type Relation, relationKey } from "../engines/dialect.ts";
import { duckdbDialect } from "../engines/duckdb/dialect.ts";
import type { Change, Reader, StateEntry } from "../engines/engine.ts";
import { isTime } from "../support/column-type.ts";
import { doubleQuoted } from "../support/sql-quotes.ts";

const SCOPE = "touched";
const MAX_SPANS = 64;

/** Where the last patch changed a table in DuckDB. It spares `publish` from reading all the other rows. */
export interface Touched {
  /** The table's versions before and after. */
  readonly from: string;
  readonly to: string;
  /** A date or timestamp. In each row that was added or removed, it lies in one of the spans. */
  readonly column: string;
  readonly spans: readonly (readonly [first: string, last: string])[];
}

export async function readTouched(reader: Reader): Promise<Map<string, Touched>> {
  return new Map([...(await reader.readState(SCOPE))].map(([key, json]) => [key, JSON.parse(json)]));
}

/** No entry if a few spans of time cannot describe the patch. An older entry may stay, since it names its versions. */
export async function touchedEntries(
  duckdb: Duckdb,
  { relation, added, removal }: Extract<Change, { kind: "patch" }>,
  versions: Pick<Touched, "from" | "to">,
): Promise<StateEntry[]> {
  const quoted = (table: Relation): string => quoteRelation(duckdbDialect, table);
  const { columns } = await duckdb.query(`from ${quoted(relation)} limit 0`);
  const time = (removal?.columns ?? columns.map(({ name }) => name))
    .flatMap((wanted) => columns.filter(({ name }) => name === wanted))
    .find(isTime);
  if (!time) return [];

  const times = [added, ...(removal ? [removal.keys] : [])].map(
    (table) => `select try_cast(${doubleQuoted(time.name)} as ${time.type}) as t from ${quoted(table)}`,
  );
  // A span is a run of slots of some 17 seconds. Null and infinite times have no slot.
  const { rows } = await duckdb.query(`
    select min(low)::text, max(high)::text, run from (
      select min(t) as low, max(t) as high, epoch_us(t) >> 24 as slot, slot - row_number() over (order by slot) as run
      from (${times.join(" union all ")}) group by slot
    ) group by run limit ${MAX_SPANS + 1}`);
  if (rows.length > MAX_SPANS || rows.some((row) => row.includes(null))) return [];
  const spans = rows.map(([first, last]) => [first, last]);
  return [
    { scope: SCOPE, key: relationKey(relation), value: JSON.stringify({ ...versions, column: time.name, spans }) },
  ];
}
