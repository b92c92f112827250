// Riverton is an invented town. Its routes cross at its centre.
export interface TownStop {
  readonly id: string;
  readonly name: string;
  readonly latitude: number;
  readonly longitude: number;
  /** From the first stop of the route. */
  readonly metres: number;
}

/** One direction of a route. Times are seconds into the day. */
export interface TownLine {
  readonly route: string;
  readonly direction: number;
  readonly stops: readonly TownStop[];
  readonly starts: readonly number[];
  readonly headway: number;
}

export interface TownOptions {
  /** One for each route, in seconds. */
  readonly headways: readonly number[];
  readonly stops: number;
  readonly firstStart: number;
  readonly lastStart: number;
}

export const SECONDS_BETWEEN_STOPS = 100;
const METRES_A_DEGREE = 111_195;
const CENTRE = { latitude: 51.2, longitude: 9.6 };
const STEMS = ["Mill", "Oak", "Bridge", "Castle", "Orchard", "Harbour", "Linden", "Quarry", "Meadow", "Abbey", "Ferry"];
const ENDINGS = ["Road", "Square", "Park", "Lane", "Gate", "Hill", "Green"];

export function townLines({ headways, stops: count, firstStart, lastStart }: TownOptions): TownLine[] {
  return headways.flatMap((headway, index) => {
    const stops = Array.from({ length: count }, (_, place) => stopOf(index, headways.length, place - (count >> 1)));
    const starts = Array.from(
      { length: Math.floor((lastStart - firstStart) / headway) + 1 },
      (_, n) => firstStart + n * headway,
    );
    const route = String(index + 1);
    return [stops, stops.toReversed()].map((inOrder, direction) => ({
      route,
      direction,
      headway,
      starts,
      stops: measured(inOrder),
    }));
  });
}

export function tripId({ route, direction }: TownLine, start: number): string {
  return `weekly:${route.padStart(4, "0")}:${direction}:${String(start).padStart(7, "0")}`;
}

export function clockOf(seconds: number): string {
  return [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((n) => String(Math.floor(n)).padStart(2, "0"))
    .join(":");
}

/** The files of a GTFS feed in which every trip runs every day from `first` to `last`. */
export function townTimetable(lines: readonly TownLine[], first: string, last: string): Record<string, string> {
  const stops = new Map(lines.flatMap((line) => line.stops).map((stop) => [stop.id, stop]));
  const shapeOf = ({ route, direction }: TownLine): string => `${route}_${direction}`;
  const trips = lines.flatMap((line) => line.starts.map((start) => ({ line, start, id: tripId(line, start) })));
  const files = {
    "agency.txt": [
      "agency_name,agency_url,agency_timezone",
      "Riverton Buses (synthetic),https://example.org,Europe/Berlin",
    ],
    "routes.txt": [
      "route_id,route_short_name,route_long_name,route_type",
      ...lines.flatMap(({ route, direction, stops }) =>
        direction ? [] : `${route},${route},${stops[0]?.name} - ${stops.at(-1)?.name},3`,
      ),
    ],
    "stops.txt": [
      "stop_id,stop_name,stop_lat,stop_lon",
      ...[...stops.values()].map((s) => `${s.id},${s.name},${s.latitude},${s.longitude}`),
    ],
    "calendar.txt": [
      "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
      `daily,1,1,1,1,1,1,1,${first.replaceAll("-", "")},${last.replaceAll("-", "")}`,
    ],
    "trips.txt": [
      "route_id,service_id,trip_id,direction_id,shape_id",
      ...trips.map(({ line, id }) => `${line.route},daily,${id},${line.direction},${shapeOf(line)}`),
    ],
    "stop_times.txt": [
      "trip_id,arrival_time,departure_time,stop_id,stop_sequence,shape_dist_traveled",
      ...trips.map(({ line, start, id }) =>
        line.stops
          .map((stop, place) => {
            const time = clockOf(start + place * SECONDS_BETWEEN_STOPS);
            return `${id},${time},${time},${stop.id},${place + 1},${stop.metres}`;
          })
          .join("\n"),
      ),
    ],
    "shapes.txt": [
      "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence,shape_dist_traveled",
      ...lines.flatMap((line) =>
        line.stops.map((s, place) => `${shapeOf(line)},${s.latitude},${s.longitude},${place},${s.metres}`),
      ),
    ],
  };
  return Object.fromEntries(Object.entries(files).map(([name, rows]) => [name, `${rows.join("\n")}\n`]));
}

/** `step` counts stops from the centre. A route bends a little as it goes. */
function stopOf(route: number, routes: number, step: number): Omit<TownStop, "metres"> {
  if (step === 0) return { id: "centre", name: "Town Hall", ...CENTRE };
  const angle = (Math.PI * (route + 0.2)) / routes + 0.22 * Math.sin(step / 2 + route);
  const degrees = (step * 480) / METRES_A_DEGREE;
  const number = route * 15 + step + 500;
  return {
    id: `S${route + 1}_${step + 50}`,
    name: `${STEMS[number % STEMS.length]} ${ENDINGS[number % ENDINGS.length]}`,
    latitude: Number((CENTRE.latitude + degrees * Math.sin(angle)).toFixed(5)),
    longitude: Number((CENTRE.longitude + (degrees * Math.cos(angle)) / 0.6266).toFixed(5)),
  };
}

function measured(stops: readonly Omit<TownStop, "metres">[]): TownStop[] {
  let metres = 0;
  return stops.map((stop, place) => {
    const { latitude, longitude } = stops[place - 1] ?? stop;
    metres += Math.round(METRES_A_DEGREE * Math.hypot(stop.latitude - latitude, (stop.longitude - longitude) * 0.6266));
    return { ...stop, metres };
  });
}
