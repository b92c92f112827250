import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { encodePoll } from "../../scripts/sample/realtime-poll.ts";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { readLines } from "../support/read-lines.ts";
import { startServe } from "../support/serving.ts";
import { LATITUDES, secondsOf, smallFeed } from "./gtfs-feed.ts";

const [SKIPPED, NO_DATA] = [1, 2];
const [ADDED, CANCELED, DUPLICATED] = [1, 3, 6];
const at = (clock) => Date.parse("2025-06-03T00:00:00+02:00") / 1000 + secondsOf(clock);
const utc = (time) => Date.parse(`${time}Z`) / 1000;

const update = (trip, stop_time_update = [], more = {}) => ({
  trip_update: { trip: typeof trip === "string" ? { trip_id: trip } : trip, stop_time_update, ...more },
});
const late = (stop_id, delay) => ({ stop_id, [stop_id === "A" ? "departure" : "arrival"]: { delay } });
const arrives = (stop_id, clock) => ({ stop_id, arrival: { time: at(clock) } });
const driving = (latitude) => ({
  vehicle: { trip: { trip_id: "gps" }, vehicle: { id: "7" }, position: { latitude, longitude: 8 } },
});
const starting = (trip_id, start_time, more) => update({ trip_id, route_id: "s", start_time, ...more }, [late("B", 5)]);

const TRIPS = [
  ...["carried", "nodata", "future", "cancelled", "bounds", "copied", "gps", "status"].map((id) => [id, id, "08:00"]),
  ["loop", "loop", "08:00", "ABA"],
  ["often", "often", "00:00", "AB"],
  ...["08:00", "08:10", "08:20", "08:30", "08:30"].map((start, i) => [`s${i + 1}`, "s", start, "AB"]),
  ["tonight", "s", "22:00", "AB"],
  ...[0, 1, 2, 3, 4].map((n) => [`h${n}`, "h", `08:${n}0`, "AB"]),
  ...[0, 1, 2].map((n) => [`m${n}`, "m", `08:${n}0`, "AB"]),
];
const POLLS = {
  ...Object.fromEntries(["07:55", "08:10", "08:15", "08:25", "08:40", "08:50"].map((clock) => [clock, []])),
  "08:00:00": [
    update("future", [
      arrives("A", "07:59"),
      { stop_id: "B", arrival: { time: at("08:02"), delay: 999 } },
      arrives("C", "08:02:01"),
    ]),
    driving(LATITUDES.A),
  ],
  "08:00:30": [driving(LATITUDES.A + 0.0001)],
  "08:01:30": [driving(50.0045)],
  "08:02:30": [driving(50.0135)],
  "08:02:40": [
    { vehicle: { trip: { trip_id: "status" }, vehicle: { id: "8" }, current_status: 1, current_stop_sequence: 2 } },
  ],
  "08:04:10": [driving(LATITUDES.C), update("cancelled", [late("A", 0)]), update("bounds", [late("A", 500)])],
  "08:20": [
    update("carried", [late("B", 60), { ...arrives("C", "08:15"), schedule_relationship: SKIPPED }]),
    update("nodata", [late("A", 30), { stop_id: "C", schedule_relationship: NO_DATA }]),
    update({ trip_id: "cancelled", schedule_relationship: CANCELED }),
    update("loop", [
      { stop_id: "A", stop_sequence: 1, departure: { delay: 1 } },
      { stop_sequence: 2, departure: { delay: 2 } },
      { stop_id: "A", stop_sequence: 3, arrival: { delay: 3 } },
    ]),
    update({ trip_id: "often", start_time: "08:01:00" }, [arrives("B", "08:04")]),
    update({ trip_id: "often", start_time: "08:11:00" }, [late("B", 0)]),
  ],
  "08:30": [
    update("bounds", [
      late("A", -60),
      late("B", -61),
      late("C", 300),
      late("D", 301),
      { stop_id: "E", arrival: { time: 0, delay: 190 } },
    ]),
    ...[starting("x1", "08:00:00"), starting("x2", "08:10:00"), update("s2")],
    ...[starting("x3", "08:20:00", { schedule_relationship: ADDED }), starting("x4", "08:30:00")],
    update("m0", [late("A", 0), late("B", 0)]),
    update("m1", [late("A", 0), { stop_id: "B", schedule_relationship: NO_DATA }]),
    update("m2", [late("A", 0), late("B", 0)]),
  ],
  "08:55": [
    ...[0, 480, 0, 0, 150].map((delay, n) => update(`h${n}`, [late("B", delay)])),
    update("copied", [late("E", 10)]),
    update({ trip_id: "copied", schedule_relationship: DUPLICATED }, [arrives("E", "08:53:20")], {
      trip_properties: { trip_id: "copy", start_date: "20250603", start_time: "08:45:00" },
    }),
  ],
};

/** JSON inside `response`, in camel case, with numbers as text and with fractions. */
const jsonPoll = (clock, trip) =>
  JSON.stringify({
    response: {
      entity: [
        {
          id: "1",
          tripUpdate: {
            stopTimeUpdate: { stopId: "007", arrival: { time: `${at(clock)}.9` } },
            trip: { tripId: trip, routeId: "r" },
          },
        },
      ],
      header: { gtfsRealtimeVersion: "1.0", timestamp: at(clock) + 0.5 },
    },
  });

const WHOLE = encodePoll(at("09:30"), POLLS["08:30"]);
const FILES = {
  ...smallFeed("gtfs/city/2025-01-01", TRIPS, {
    "frequencies.txt": ["trip_id,start_time,end_time,headway_secs", "often,08:00:00,08:50:00,600"],
  }),
  ...Object.fromEntries(
    Object.entries(POLLS).map(([clock, entities]) => [
      `gtfs_realtime/city/${at(clock)}`,
      encodePoll(at(clock), entities),
    ]),
  ),
  "gtfs_realtime/city/copy.pb.gz": gzipSync(encodePoll(at("08:30"), POLLS["08:30"])),
  "gtfs_realtime/city/bad/cut.pb": WHOLE.subarray(0, -3),
  "gtfs_realtime/city/bad/cut.pb.gz": gzipSync(WHOLE).subarray(0, -20),
  "gtfs_realtime/city/bad/empty.pb": "",
  "gtfs_realtime/city/bad/error.json": `{"timestamp": ${at("09:30")}, "status": 500}`,
  "gtfs_realtime/city/bad/page.pb": "<html><body>Bad gateway</body></html>",
  ...Object.fromEntries(
    ["08:00", "08:08", "08:30"].map((clock, n) => [`gtfs_realtime/bare/${n}.json`, jsonPoll(clock, `t${n}`)]),
  ),
  // In the night to 26 October, the clocks go back from 03:00 to 02:00.
  ...smallFeed("gtfs/autumn/2025-01-01", [
    ["night", "r", "26:30", "AB"],
    ["early", "r", "01:30", "BC"],
    ["morning", "r", "08:00", "CD"],
  ]),
  "gtfs_realtime/autumn/1": encodePoll(utc("2025-10-26T00:40"), [
    update({ trip_id: "night", start_date: "20251026" }, [
      { stop_id: "B", arrival: { time: utc("2025-10-26T00:32:10") } },
    ]),
    update("early", [{ stop_id: "C", arrival: { time: utc("2025-10-26T00:32:20") } }]),
  ]),
  "gtfs_realtime/autumn/2": encodePoll(utc("2025-10-26T07:10"), [update("morning", [late("D", 30)])]),
  ...smallFeed("gtfs/night/2025-01-01", [
    ["last", "n", "23:55", "AB"],
    ["missing", "n", "00:02", "AB"],
    ["second", "n", "00:04", "AB"],
  ]),
  "gtfs_realtime/night/1": encodePoll(at("23:58"), [
    update("last", [late("B", 0)]),
    update({ trip_id: "last again", route_id: "n", start_time: "23:55:00", schedule_relationship: ADDED }, [
      arrives("B", "23:57:20"),
    ]),
  ]),
  "gtfs_realtime/night/2": encodePoll(at("24:06"), [update("second", [late("B", 0)])]),
  "weather/city/hours.json": JSON.stringify({
    latitude: 50,
    longitude: 8,
    utc_offset_seconds: 7200,
    hourly_units: { time: "iso8601", temperature_2m: "°C", precipitation: "mm" },
    hourly: { time: ["2025-06-03T08:00", "2025-06-03T09:00"], temperature_2m: [11, 12], precipitation: [0, 3] },
  }),
};

describe.each(ENGINES)("on $name", (engine) => {
  let project;
  let output;
  const lines = (sql) => readLines(project, sql);
  const visits = (trip) =>
    lines(
      `select stop_number, time_source, delay_seconds from marts.fct_stop_visits where feed_id = 'city' and trip_id = '${trip}'`,
    );
  beforeAll(async () => {
    project = makeWarehouse(FILES, await engine.target());
    ({ output } = await project.ok("run", "--vars", "{gtfs_realtime_time_zones: {bare: Asia/Kolkata}}"));
  });

  test("a delay carries over a skipped stop, ends at NO_DATA and never goes backwards", async () => {
    expect(await visits("carried")).toEqual(["1||", "2|reported|60", "3||", "4|propagated|60", "5|propagated|60"]);
    expect(await visits("nodata")).toEqual(["1|reported|30", "2|propagated|30", "3||", "4||", "5||"]);
  });

  test("a prediction, an arrival at the first stop and a cancelled trip are no observations", async () => {
    expect(await visits("future")).toEqual(["1||", "2|reported|0", "3||", "4||", "5||"]);
    expect(await visits("cancelled")).toEqual(["1||", "2||", "3||", "4||", "5||"]);
  });

  test("the last value counts, and on time is from 60 s early to 300 s late", async () => {
    expect(
      await lines("select stop_number, delay_seconds, is_on_time from marts.fct_stop_visits where trip_id = 'bounds'"),
    ).toEqual(["1|-60|true", "2|-61|false", "3|300|true", "4|301|false", "5|190|true"]);
    expect(
      await lines(
        "select on_time_visits, early_visits, late_visits from marts.gtfs_route_reliability where route_id = 'bounds'",
      ),
    ).toEqual(["3|1|1"]);
  });

  test("a stop is found by its sequence if it has no id, or is visited twice", async () => {
    expect(await visits("loop")).toEqual(["1|reported|1", "2|reported|2", "3|reported|3"]);
  });

  test("a trip is matched by its start only if that is certain, and one that was due is missed", async () => {
    expect(
      await lines(
        "select trip_id, match_method, scheduled_trip_id, schedule_relationship from marts.fct_trips_performed where route_id = 's'",
      ),
    ).toEqual([
      "s2|trip_id|s2|scheduled",
      "s3||s3|not_seen",
      "s4||s4|not_seen",
      "s5||s5|not_seen",
      "x1|start_time|s1|scheduled",
      "x2|none||scheduled",
      "x3|none||added",
      "x4|none||scheduled",
    ]);
    expect(
      await lines(`select route_id, scheduled_trips, cancelled_trips, added_trips, not_seen_trips from marts.gtfs_route_trips
        where route_id in ('s', 'cancelled', 'copied', 'often')`),
    ).toEqual(["cancelled|1|1|0|0", "copied|1|0|1|0", "often|2|0|0|0", "s|5|0|1|3"]);
  });

  test("a frequency trip and a copy are timed from their own start", async () => {
    expect(
      await lines(`select trip_id, scheduled_time_utc, delay_seconds, headway_seconds, scheduled_headway_seconds
        from marts.fct_stop_visits where route_id in ('often', 'copied') and time_source is not null`),
    ).toEqual([
      "copied|2025-06-03T06:08:00|10||",
      "copy|2025-06-03T06:53:00|20|2710|",
      "often|2025-06-03T06:03:00|60||",
      "often|2025-06-03T06:13:00|0|540|600",
    ]);
  });

  test("positions alone give visits and speeds", async () => {
    expect(await visits("gps")).toEqual(["1|position|30", "2|position|0", "3|position|10", "4||", "5||"]);
    expect(await visits("status")).toEqual(["1||", "2|position|40", "3||", "4||", "5||"]);
    const speeds = await project.rows(
      "select speed_kmh, scheduled_speed_kmh from marts.gtfs_segment_speeds where route_id = 'gps' order by from_stop_id",
    );
    // 1,001 m in 90 s, and 1,001 m in 130 s. Each was to take 120 s.
    expect(speeds).toEqual(
      [
        [40.04, 30.03],
        [27.72, 30.03],
      ].map((row) => row.map((kmh) => expect.closeTo(kmh, 2))),
    );
    expect(
      await lines("select vehicle_id, count(*), max(stop_status) from marts.fct_vehicle_locations group by 1"),
    ).toEqual(["7|5|", "8|1|stopped_at"]);
  });

  test("headways of 1080, 120, 600 and 750 s against 600 s give each measure", async () => {
    const [row] = await project.query("select * from marts.gtfs_route_reliability where route_id = 'h'");
    expect(row).toMatchObject({
      hour_of_day: 8,
      headway_count: 4,
      bunched_headways: 1,
      big_gaps: 1,
      wait_assessment: 0.75,
      // 2,103,300 / 5,100 - 300
      excess_wait_seconds: expect.closeTo(112.412, 3),
      // The deviations are 480, -480, 0 and 150, and their standard deviation is 399.03.
      regularity: expect.closeTo(0.66505, 5),
      due_visits: 10,
      observed_visits: 5,
    });
  });

  test("there is no headway across an unobserved bus or a gap in the polls", async () => {
    expect(await lines("select stop_id, headway_seconds from marts.fct_stop_visits where trip_id = 'm2'")).toEqual([
      "A|600",
      "B|",
    ]);
    expect(
      await lines(
        "select trip_id, stop_id, actual_time_utc, hour_of_day, delay_seconds, headway_seconds from marts.fct_stop_visits where feed_id = 'bare'",
      ),
    ).toEqual([
      "t0|007|2025-06-03T06:00:00|11||",
      "t1|007|2025-06-03T06:08:00|11||480",
      "t2|007|2025-06-03T06:30:00|12||",
    ]);
    expect(output).toMatch(/no timetable with a time zone.*\n.*\n.*\n\s+bare /);
  });

  test("a bus that the feed sends twice is no bunching", async () => {
    expect(
      await lines(`select t.trip_id, t.is_twin, v.headway_seconds from marts.fct_stop_visits as v
        join marts.fct_trips_performed as t on t.trip_key = v.trip_key where v.feed_id = 'night' and v.service_date = date '2025-06-03'
        and v.stop_id = 'B'`),
    ).toEqual(["last again|true|", "last|false|"]);
  });

  test("the gap since yesterday is a headway, but is compared with none of today's", async () => {
    expect(
      await lines(`select headway_count, headway_seconds_sum, compared_headways from marts.gtfs_route_reliability
        where feed_id = 'night' and service_date = date '2025-06-04'`),
    ).toEqual(["1|540|0"]);
  });

  test("a service day starts 12 hours before noon, and the nearest day wins over start_date", async () => {
    expect(
      await lines(`select trip_id, service_date, scheduled_time_utc, hour_of_day, delay_seconds from marts.fct_stop_visits
        where feed_id = 'autumn' and time_source is not null`),
    ).toEqual([
      "early|2025-10-26|2025-10-26T00:32:00|2|20",
      "morning|2025-10-26|2025-10-26T07:02:00|8|30",
      "night|2025-10-25|2025-10-26T00:32:00|2|10",
    ]);
  });

  test("bad files are rejected and counted, and a copy counts once", async () => {
    expect(output).toContain("gtfs_realtime/city/bad/cut.pb: 5 files could not be read and went to the rejects");
    expect(await lines("select count(*) from raw.gtfs_realtime_polls_rejects")).toEqual(["5"]);
    expect(
      await lines(`select poll_count, cast(hours_recorded as integer), seen_trips, matched_trips, not_seen_trips
        from marts.gtfs_realtime_coverage where feed_id = 'city'`),
    ).toEqual(["15|1|25|22|3"]);
  });

  test("delays stand beside the weather of their hour", async () => {
    expect(
      await lines(
        "select hour_start_utc, delay_count, cast(precipitation_mm as integer) from marts.delays_by_weather where place = 'city'",
      ),
    ).toEqual(["2025-06-03T05:00:00|1|0", "2025-06-03T06:00:00|32|3"]);
  });

  test("serve shows the feed's age, match rate and punctuality", async () => {
    const service = await startServe(project, "--vars", "{gtfs_realtime_time_zones: {bare: Asia/Kolkata}}");
    await service.until({
      'realtime_matched_share{feed_id="city"}': 22 / 25,
      'realtime_on_time_share{feed_id="city"}': 30 / 33,
    });
    const age = (await service.metrics())['realtime_feed_age_seconds{feed_id="city"}'];
    expect(Math.abs(Date.now() / 1000 - age - at("08:55"))).toBeLessThan(100);
  });
});
