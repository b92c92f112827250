import { CENTRAL_STOPS, type Route, type Stop } from "./helsinki-network.ts";

export interface FeedOptions {
  readonly routes: readonly Route[];
  /** The first service day, as YYYY-MM-DD. Service lasts to the end of that year. */
  readonly date: string;
  /** A route's departures in each direction on a weekday. A weekend day has every second one. */
  readonly departures: number;
}

const FIRST_DEPARTURE = 5.5 * 3600;
const LAST_DEPARTURE = 24.5 * 3600;

/** The files of one version of a synthetic GTFS feed, by name. Metro routes run by frequency. */
export function gtfsFeed({ routes, date, departures }: FeedOptions): Record<string, string> {
  const trips = ["route_id,service_id,trip_id,trip_headsign,direction_id"];
  const stopTimes = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"];
  const frequencies = ["trip_id,start_time,end_time,headway_secs"];
  const spacing = Math.floor((LAST_DEPARTURE - FIRST_DEPARTURE) / (departures - 1) / 60) * 60;
  for (const route of routes) {
    for (const [service, step] of [
      ["weekday", 1],
      ["weekend", 2],
    ] as const) {
      for (const [direction, stops] of [route.stops, route.stops.toReversed()].entries()) {
        const byFrequency = route.mode === "metro";
        for (let run = 0; run < (byFrequency ? 1 : departures); run += step) {
          const id = `${route.id}_${service}_${direction}_${run}`;
          const start = FIRST_DEPARTURE + run * spacing;
          trips.push(`${route.id},${service},${id},${stops.at(-1)?.name},${direction}`);
          stopTimes.push(
            ...stops.map((stop, place) => stopTime(id, stop, place, start + place * route.secondsBetweenStops)),
          );
          if (byFrequency) frequencies.push(`${id},${clock(start)},${clock(LAST_DEPARTURE)},${600 * step}`);
        }
      }
    }
  }
  const [year, first] = [date.slice(0, 4), date.replaceAll("-", "")];
  const files = {
    "agency.txt": [
      "agency_id,agency_name,agency_url,agency_timezone",
      "S,Synthetic,https://example.org,Europe/Helsinki",
    ],
    "routes.txt": ["\ufeffroute_id,agency_id,route_short_name,route_long_name,route_type", ...routes.map(routeLine)],
    "stops.txt": ["stop_id,stop_code,stop_name,stop_lat,stop_lon,location_type,parent_station", ...stopLines(routes)],
    "trips.txt": trips,
    "stop_times.txt": stopTimes,
    "frequencies.txt": frequencies,
    "calendar.txt": [
      "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
      `weekday,1,1,1,1,1,0,0,${first},${year}1231`,
      `weekend,0,0,0,0,0,1,1,${first},${year}1231`,
    ],
    "calendar_dates.txt": ["service_id,date,exception_type", `weekday,${year}1225,2`, `weekend,${year}1225,1`],
  };
  return Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, `${lines.join("\n")}\n`]));
}

function routeLine({ id, label, stops, routeType }: Route): string {
  return `${id},S,${label},${stops[0]?.name} - ${stops.at(-1)?.name},${routeType}`;
}

/** The central stops lie in stations. HSL writes "no parent" as a space. */
function stopLines(routes: readonly Route[]): string[] {
  const stops = new Map(routes.flatMap((route) => route.stops).map((stop) => [stop.id, stop]));
  return [...stops.values()].flatMap(({ id, name, latitude, longitude }) => {
    const place = `"${name}",${latitude.toFixed(6)},${longitude.toFixed(6)}`;
    if (!CENTRAL_STOPS.some((central) => central.id === id)) return [`${id},H${id.slice(2)},${place},0, `];
    return [`${id}_station,,${place},1, `, `${id},H${id.slice(2)},${place},0,${id}_station`];
  });
}

/** Only some stops are timed. */
function stopTime(trip: string, stop: Stop, place: number, seconds: number): string {
  const time = place % 3 === 2 ? "" : clock(seconds);
  return `${trip},${time},${time},${stop.id},${place + 1}`;
}

function clock(seconds: number): string {
  return `${Math.floor(seconds / 3600)}:${String((seconds / 60) % 60).padStart(2, "0")}:00`;
}
