import { beforeAll, describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { readLines } from "../support/read-lines.ts";
import { smallFeed } from "./gtfs-feed.ts";

const TRIPS = [
  // Only the starts from 07:00 to 19:00 give headways: 4, 4, 12 and 700 minutes.
  ...["06:50", "07:00", "07:04", "07:08", "07:20", "19:00", "19:00:01"].map((start) => [
    `a${start}`,
    "a",
    start,
    "ABCDE",
    0,
  ]),
  ["back", "a", "07:02", "EDC", 1],
  // Without directions, each first stop has its own gaps: 30 minutes from A, and 10 from C.
  ...[
    ["07:00", "AB"],
    ["07:30", "AB"],
    ["07:05", "CB"],
    ["07:15", "CB"],
  ].map(([start, stops]) => [`b${start}`, "b", start, stops]),
  ["f", "f", "00:00", "DE", 0],
];
const FEED = smallFeed("gtfs/city/2025-01-01", TRIPS, {
  "frequencies.txt": ["trip_id,start_time,end_time,headway_secs", "f,23:40:00,24:10:00,600"],
  "routes.txt": ["x,3"],
  "calendar_dates.txt": ["service_id,date,exception_type", "extra,20250604,1"],
  "trips.txt": ["blank,x,extra,0", "bent,x,extra,1,bend", "renumbered,x,extra,1,bend", "owl,x,extra,0"],
  "stop_times.txt": [
    // B is a quarter of the way. Its line is there twice, and nobody boards at D.
    ...["blank,10:00:00,10:00:00,A,1", "blank,,,B,2", "blank,,,B,2", "blank,,,D,3,1", "blank,10:20:00,10:20:00,E,4"],
    // The distances are in miles, along a shape that goes on to D and comes back.
    ...["bent,11:00:00,11:00:00,A,1,,0", "bent,,,B,2,,0.6218", "bent,11:08:00,11:08:00,C,3,,2.4872"],
    ...[
      "renumbered,12:00:00,12:00:00,A,10,,0",
      "renumbered,12:01:00,12:01:00,B,20,,0.6218",
      "renumbered,12:08:00,12:08:00,C,30,,2.4872",
    ],
    ...["owl,23:50:00,23:50:00,A,1", "owl,00:05:00,00:06:00,B,2", "owl,00:10:00,00:10:00,C,3"],
  ],
  "shapes.txt": [
    "shape_id,shape_pt_sequence,shape_pt_lat,shape_pt_lon,shape_dist_traveled",
    ...["bend,30,50.018,8,2.4872", "bend,4,50,8,0", "bend,20,50.027,8,1.8654", "bend,25,0,0,"],
  ],
});

describe.each(ENGINES)("on $name", (engine) => {
  let project;
  const lines = (sql) => readLines(project, sql);
  beforeAll(async () => {
    project = makeWarehouse(FEED, await engine.target());
    await project.ok("run", "--select", "+tag:gtfs");
  });

  test("a route has its trips, span, hours, distance, peak and headways", async () => {
    expect(
      await lines(`select route_id, direction_id, trip_count, first_departure_seconds, last_arrival_seconds, service_seconds,
        distance_metres, peak_vehicles, cast(mean_headway_seconds as integer), max_headway_seconds
        from marts.gtfs_route_service where service_date = date '2025-06-03'`),
    ).toEqual([
      "a|0|7|24600|68881|3360|28021|2|10800|42000",
      "a|1|1|25320|25560|240|2002|1||",
      "b||4|25200|27120|480|4004|1|1200|1800",
      "f|0|3|85200|86520|360|3003|1||",
    ]);
  });

  test("a year has two distinct days, and hours pass 23", async () => {
    expect(
      await lines("select same_as_date, count(distinct service_date) from marts.gtfs_route_service group by 1"),
    ).toEqual(["2025-01-01|364", "2025-06-04|1"]);
    expect(
      await lines(
        "select service_hour, trip_count from marts.gtfs_hourly_service where route_id = 'f' and service_date = date '2025-12-31'",
      ),
    ).toEqual(["23|2", "24|1"]);
  });

  test("a last stop, a stop without pickup and a repeated line are no departures", async () => {
    expect(
      await lines(`select stop_id, departure_count, route_count, last_departure_seconds from marts.gtfs_stop_service
        where service_date = date '2025-06-04'`),
    ).toEqual(["A|13|3|85800", "B|11|2|86760", "C|9|2|68641", "D|11|2|86400", "E|1|1|25320"]);
    // From 07:00 to 19:00, A has seven departures.
    expect(
      await lines(
        "select cast(mean_headway_seconds as integer) from marts.gtfs_stop_service where stop_id = 'A' and service_date = date '2025-06-03'",
      ),
    ).toEqual(["7200"]);
    expect(
      await lines(
        "select trip_count, route_count from marts.gtfs_segment_service where from_stop_id = 'A' and service_date = date '2025-06-03'",
      ),
    ).toEqual(["9|2"]);
  });

  test("blank times are interpolated by distance, and marked", async () => {
    expect(
      await lines(
        "select trip_id, stop_id, arrival_seconds - 36000 from staging.int_gtfs__stop_times where is_interpolated",
      ),
    ).toEqual(["bent|B|3720", "blank|B|300", "blank|D|900"]);
  });

  test("a pattern is its stops, however they are numbered, and is measured along its shape", async () => {
    expect(
      await lines(`select p.trip_count, p.distance_metres, s.stop_id, s.distance_metres from marts.gtfs_route_patterns as p
        join marts.gtfs_pattern_stops as s on s.pattern_key = p.pattern_key where p.shape_id = 'bend'`),
    ).toEqual(["2|4003|A|0", "2|4003|B|1001", "2|4003|C|4003"]);
  });

  test("the next departures include a trip of the day before", async () => {
    const rows = await project.rows(
      "gtfs_next_departures",
      ...["feed=city", "stop=Stop B", "at=2025-06-05 00:00:00"].flatMap((p) => ["--param", p]),
    );
    expect(rows.slice(0, 2)).toEqual([
      ["2025-06-05T00:06:00", "x", "Stop C", "Stop B", false, "owl"],
      ["2025-06-05T06:52:00", "a", "Stop E", "Stop B", false, "a06:50"],
    ]);
  });

  test("a corrected file and a new version are taken up, and the change in service is shown", async () => {
    const file = "gtfs/city/2025-01-01/stop_times.txt";
    const next = smallFeed("data/gtfs/city/2025-09-01", TRIPS.slice(1, -1));
    project.write({ ...next, [`data/${file}`]: FEED[file].replace("00:05:00,00:06:00", "00:05:00,00:07:00") });
    await project.ok("run", "--select", "+tag:gtfs", "--no-tests");
    expect(await lines("select max(last_departure_seconds) from marts.gtfs_stop_service where stop_id = 'B'")).toEqual([
      "86820",
    ]);
    expect((await project.rows("gtfs_service_changes", "--param", "feed=city")).map((row) => row.slice(1, 6))).toEqual([
      ["f", 21, 0, 0.7, 0],
      ["a", 56, 49, 7, 6.1],
    ]);
  });
});
