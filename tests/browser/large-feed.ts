import { createHash } from "node:crypto";

const [ROUTES, STOPS] = [400, 50];
/** 08:00 UTC on Monday, 6 October 2025. */
const START = 1_759_737_600;

/** A number from 0 to 1 that looks random, so that the feed packs no better than a real one. */
const noise = (...seed) => createHash("md5").update(`${seed}`).digest().readUInt32BE() / 2 ** 32;
const word = (...seed) => Math.floor(noise(...seed) * 36 ** 6).toString(36);

/** A synthetic feed of 20,000 stops, and a poll that observed two trips in each direction at every one of them. */
export function largeFeed() {
  const [stops, routes, trips, times, entity] = [[], [], [], [], []];
  for (let route = 0; route < ROUTES; route++) {
    routes.push(`${route},${route},3`);
    let [lat, lon, heading] = [50 + 0.3 * noise(route, 1), 8 + 0.5 * noise(route, 2), 6.28 * noise(route, 3)];
    for (let n = 0; n < STOPS; n++) {
      heading += noise(route, n, 4) - 0.5;
      [lat, lon] = [lat + 0.003 * Math.sin(heading), lon + 0.0047 * Math.cos(heading)];
      stops.push(
        `${route}_${n},${word(route, n, 5)} Street / ${word(route, n, 6)} Road,${lat.toFixed(6)},${lon.toFixed(6)}`,
      );
    }
    for (let run = 0; run < 4; run++) {
      const tripId = `${route}_${run}`;
      trips.push(`${route},all,${tripId},${run % 2}`);
      const stopTimeUpdate = Array.from({ length: STOPS }, (_, n) => {
        const [stopId, planned] = [`${route}_${run % 2 ? STOPS - 1 - n : n}`, START + run * 300 + n * 70];
        const clock = new Date(planned * 1000).toISOString().slice(11, 19);
        times.push(`${tripId},${clock},${clock},${stopId},${n}`);
        const time = planned + Math.floor(60 * noise(tripId, n));
        return { stopId, arrival: { time }, departure: { time } };
      });
      entity.push({ id: tripId, tripUpdate: { trip: { tripId }, stopTimeUpdate } });
    }
  }
  const file = (name, header, rows) => ({ [`gtfs/large/2025-10-01/${name}.txt`]: [header, ...rows].join("\n") });
  const header = { gtfsRealtimeVersion: "2.0", timestamp: START + 5400 };
  return {
    ...file("agency", "agency_name,agency_url,agency_timezone", ["Synthetic,https://example.org,UTC"]),
    ...file("calendar_dates", "service_id,date,exception_type", ["all,20251006,1"]),
    ...file("stops", "stop_id,stop_name,stop_lat,stop_lon", stops),
    ...file("routes", "route_id,route_short_name,route_type", routes),
    ...file("trips", "route_id,service_id,trip_id,direction_id", trips),
    ...file("stop_times", "trip_id,arrival_time,departure_time,stop_id,stop_sequence", times),
    "gtfs_realtime/large/poll.json": JSON.stringify({ header, entity }),
  };
}
