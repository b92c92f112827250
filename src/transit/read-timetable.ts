import { quoteRelation } from "../engines/dialect.ts";
import type { Reader } from "../engines/engine.ts";
import { publishedAs, readState } from "../state/state.ts";
import { HeadwayError } from "../support/errors.ts";
import { type Cell, records } from "../support/rows.ts";
import { localTime, type Minute } from "./berlin-clock.ts";
import type { Edge } from "./fewest-hops.ts";
import type { Station } from "./find-station.ts";
import type { Hop, HopEnd } from "./rides-of.ts";

/** What journey planning reads from the marts. */
export interface Timetable {
  stations(): Promise<Station[]>;
  edges(): Promise<Edge[]>;
  /** All hops of the trips that may run between two instants, in running order. */
  hops(from: Minute, until: Minute): Promise<Hop[]>;
  /** The first and last planned departure in local time, if there is any. */
  period(): Promise<readonly [string, string] | undefined>;
}

/** Covers a change of the clocks and a train that runs early. */
const SLACK_MINUTES = 90;
/** No trip that started longer ago is still on its way. */
const LONGEST_TRIP_MINUTES = 3 * 24 * 60;

export async function readTimetable(reader: Reader): Promise<Timetable> {
  const state = await readState(reader);
  const mart = (name: string): string => {
    const built = [...state.built.values()].find(({ id, relation }) => id === name && publishedAs(state, relation));
    if (built) return quoteRelation(reader.dialect, built.relation);
    throw new HeadwayError({
      message: `${name} is not built in ${reader.label}`,
      hint: "Run `headway run` on a data folder with Berlin's files, and give `route` the same --data and --target.",
    });
  };
  const select = async (sql: string): Promise<Record<string, Cell>[]> => records(await reader.query(sql));
  const timestamp = (instant: Minute): string => `timestamp '${localTime(instant)}:00'`;

  return {
    async stations() {
      const stations = await select(`select eva, station_name from ${mart("dim_berlin_stations")} order by eva`);
      const names = await select(
        `select distinct eva, xml_name from ${mart("berlin_station_matches")} where eva is not null`,
      );
      return stations.map(({ eva, station_name }) => ({
        eva: Number(eva),
        name: String(station_name),
        aliases: names.flatMap((row) => (row.eva === eva && row.xml_name ? [row.xml_name] : [])),
      }));
    },
    async edges() {
      const rows = await select(`select * from ${mart("berlin_network_edges")} order by from_eva, to_eva`);
      return rows.map((row) => ({
        from: Number(row.from_eva),
        to: Number(row.to_eva),
        metres: Number(row.distance_metres),
        lines: String(row.line_names),
      }));
    },
    async hops(from, until) {
      const days = [from - LONGEST_TRIP_MINUTES, until + SLACK_MINUTES].map((end) => `cast(${timestamp(end)} as date)`);
      const nearby = `${mart("berlin_connections")} where trip_date between ${days.join(" and ")}`;
      // Ordered by a hash, so that ties fall the same way under any collation.
      const rows = await select(`
        select * from ${nearby} and trip_id in (
          select trip_id from ${nearby}
          group by trip_id
          having min(planned_departure_at) <= ${timestamp(until + SLACK_MINUTES)}
            and max(planned_arrival_at) + greatest(max(departure_delay_minutes), max(arrival_delay_minutes), 0)
              * interval '1' minute >= ${timestamp(from - SLACK_MINUTES)}
        )
        order by md5(trip_id), is_diverted, hop_number`);
      return rows.map(toHop);
    },
    async period() {
      const [row] = await select(`
        select min(planned_departure_at) as opens, max(planned_departure_at) as closes
        from ${mart("berlin_connections")} where not is_departure_unplanned`);
      return row?.opens && row.closes ? [row.opens, row.closes] : undefined;
    },
  };
}

function toHop(row: Record<string, Cell>): Hop {
  const end = (event: string, station: string, open: string): HopEnd => ({
    station: Number(row[station]),
    planned: String(row[`planned_${event}_at`]),
    delay: row[`${event}_delay_minutes`] === null ? undefined : Number(row[`${event}_delay_minutes`]),
    cancelled: row[`is_${event}_cancelled`] === "true",
    unplanned: row[`is_${event}_unplanned`] === "true",
    estimated: row[`is_${event}_estimated`] === "true",
    open: row[open] === "true",
  });
  return {
    trip: String(row.trip_id),
    diverted: row.is_diverted === "true",
    line: String(row.line_name),
    train: row.train_number ?? undefined,
    plannedPlatform: row.planned_departure_platform ?? undefined,
    changedPlatform: row.changed_departure_platform ?? undefined,
    departure: end("departure", "from_eva", "allows_boarding"),
    arrival: end("arrival", "to_eva", "allows_alighting"),
    continuesAs: row.continues_as_trip_id ?? undefined,
  };
}
