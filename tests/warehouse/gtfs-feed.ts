import { clockOf } from "../../scripts/sample/riverton-network.ts";

/** Five stops in a line to the north, 1,000.75 m apart. */
export const LATITUDES = { A: 50, B: 50.009, C: 50.018, D: 50.027, E: 50.036 };

export const secondsOf = (clock) =>
  [...clock.split(":"), 0].slice(0, 3).reduce((sum, part) => sum * 60 + Number(part), 0);

/**
 * A feed whose trips run every day of 2025. Each trip is `[id, route, start, stops, direction]`, and takes two minutes
 * from stop to stop. `more` adds files, or lines to them.
 */
export function smallFeed(folder, trips, more = {}) {
  const calls = trips.flatMap(([id, , start, stops = "ABCDE"]) =>
    [...stops].map((stop, i) => {
      const time = clockOf(secondsOf(start) + 120 * i);
      return `${id},${time},${time},${stop},${i + 1}`;
    }),
  );
  const files = {
    "agency.txt": ["agency_name,agency_timezone", "Buses,Europe/Berlin"],
    "stops.txt": [
      "stop_id,stop_name,stop_lat,stop_lon",
      ...Object.entries(LATITUDES).map(([id, at]) => `${id},Stop ${id},${at},8`),
    ],
    "routes.txt": ["route_id,route_type", ...new Set(trips.map(([, route]) => `${route},3`))],
    "trips.txt": [
      "trip_id,route_id,service_id,direction_id,shape_id",
      ...trips.map(([id, route, , , direction = ""]) => `${id},${route},daily,${direction}`),
    ],
    "stop_times.txt": [
      "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,shape_dist_traveled",
      ...calls,
    ],
    "calendar.txt": [
      "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
      "daily,1,1,1,1,1,1,1,20250101,20251231",
    ],
  };
  for (const [name, lines] of Object.entries(more)) files[name] = [...(files[name] ?? []), ...lines];
  return Object.fromEntries(
    Object.entries(files).map(([name, lines]) => [`${folder}/${name}`, `${lines.join("\n")}\n`]),
  );
}
