import { createHash } from "node:crypto";
import { strToU8, zipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { readLines } from "../support/read-lines.ts";

const ROUTES = "route_id,route_short_name,route_long_name,route_type,route_color\n";
const STOPS = "stop_id,stop_name,stop_code,stop_lat,stop_lon,parent_station\n";
const CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n";
const STOP_TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n";

const zip = (files) => zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])));
const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

const MARCH_ROUTES = `${ROUTES}r1,1,One,3,\nr2,2,Two,0,\n007,7,Seven,109,00FF00\n`;
const HISTORY = {
  "gtfs/city/2024-02-01/routes.txt": `\ufeff${ROUTES}r1,1,Uno,3,\n007,7,Seven,700,00FF00\n007,7,Seven,700,00FF00\n`,
  "gtfs/city/2024-03-01/routes.txt": MARCH_ROUTES,
  "gtfs/city/2024-03-01.zip": zip({
    "feed/routes.txt": MARCH_ROUTES,
    "feed/stops.txt": `${STOPS}s1,Alpha Square,A,60.001,25,\ns2,Beta, ,60.100,25.10,\ns3,Gamma,G2,61,26,s2\n`,
  }),
  "gtfs/city/2024-04-01/stops.txt": STOPS,
};
const OLDEST = below("gtfs/city/2024-01-01", {
  "routes.txt": `${ROUTES}r1,1,One,3,\nr2,2,Two,0,\n007,7,Seven,700,FF0000\n`,
  "stops.txt": `${STOPS}s1,Alpha,A,60,25,\ns2,Beta,,60.1,25.1,\ns3,Gamma,G1,61,26,\n`,
});

// 2025-06-02 is a Monday.
const TIMETABLES = {
  ...below("gtfs/town/2025-06-03", {
    "routes.txt": "route_id,route_long_name,route_type\nbus,Bus,3\nmetro,Metro,401\n",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\nold,Old,1,1\n",
    "trips.txt": "route_id,service_id,trip_id\nbus,week,early\nbus,week,night\nmetro,weekend,often\n",
    "stop_times.txt": `${STOP_TIMES}early,6:05:00,6:05:00,old,1\nearly,,,old,2\nearly,10:00:00,10:01:00,old,3
night,24:30:00,24:30:00,old,1\nnight,25:10:00,25:10:00,old,2\noften,0:00:00,0:00:00,old,1\noften,0:20:00,0:20:00,old,2\n`,
    "frequencies.txt":
      "trip_id,start_time,end_time,headway_secs\noften,8:00:00,10:00:00,1800\noften,23:30:00,24:31:00,1800\n",
    "calendar.txt": `${CALENDAR}week,1,1,1,1,1,0,0,20250602,20991231\nweekend,0,0,0,0,0,1,1,20250602,20991231\n`,
    "calendar_dates.txt": "service_id,date,exception_type\nweek,20250604,2\nweekend,20250604,1\nweekend,20250607,1\n",
  }),
  // Published on the 6th for service from the 9th, with exceptions as its only calendar.
  ...below("gtfs/town/2025-06-06", {
    "routes.txt": "route_id,route_long_name,route_type\nbus,Bus,3\nmetro,Metro,401\ntram,Tram,900\n",
    "stops.txt": `stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station
hall,Hall,2,3,1,\np1,Platform 1,2.1,3.1,0,hall\np2,Platform 2,2.2,3.2,0,hall\nfront,,,,4,p2\ndoor,Door,2,3,2,hall
lone,Lone,5,6,,\nidle,Idle,7,8,0,\nstray,Stray,9,10,0,unlisted\n`,
    "trips.txt": "route_id,service_id,trip_id\nbus,fair,b1\nbus,fair,b2\nmetro,fair,often\ntram,fair,t1\n",
    "stop_times.txt": `${STOP_TIMES}b1,7:00:00,7:00:00,p1,1\nb1,7:10:00,7:10:00,lone,2\nb2,8:00:00,8:00:00,p2,1
often,9:00:00,9:00:00,front,1\nt1,9:00:00,9:00:00,p1,1\nt1,9:05:00,9:05:00,stray,2\n`,
    "calendar_dates.txt": "service_id,date,exception_type\nfair,20250609,1\nfair,20250611,1\n",
  }),
  "gtfs/town/2025-06-10/routes.txt": "route_id,route_long_name,route_type\nbus,Bus,3\nodd,Odd,42\n",
  ...below("gtfs/endless/2025-01-01", {
    "routes.txt": "route_id,route_type\nr,4\n",
    "frequencies.txt": "trip_id,start_time,end_time,headway_secs\nu,23:00:00,1:00:00,600\n",
    "trips.txt": "route_id,service_id,trip_id\nr,daily,t\nr,forgotten,u\n",
    "calendar.txt": `${CALENDAR}daily,1,1,1,1,1,1,1,20250101,99991231\n`,
  }),
};

describe.each(ENGINES)("on $name", (engine) => {
  let project;
  const lines = (sql) => readLines(project, sql);
  const KEYS = "select route_id, valid_from, route_key from marts.dim_routes where feed_id = 'city'";
  let keysBefore: string[];
  let firstRun: { output: string };

  beforeAll(async () => {
    project = makeWarehouse({ ...HISTORY, ...TIMETABLES }, await engine.target());
    firstRun = await project.ok("run", "--select", "+tag:gtfs");
    keysBefore = await lines(KEYS);
    project.write(below("data", OLDEST));
    await project.ok("run", "--select", "+tag:gtfs");
  });

  test("a route's history takes in an older version, closes when it leaves and opens anew when it returns", async () => {
    expect(
      await lines(`select route_id, route_long_name, transport_mode, route_color, valid_from, valid_to, is_current
        from marts.dim_routes where feed_id = 'city'`),
    ).toEqual([
      "007|Seven|bus|00FF00|2024-01-01|2024-03-01|false",
      "007|Seven|train|00FF00|2024-03-01||true",
      "r1|One|bus||2024-01-01|2024-02-01|false",
      "r1|One|bus||2024-03-01||true",
      "r1|Uno|bus||2024-02-01|2024-03-01|false",
      "r2|Two|tram||2024-01-01|2024-02-01|false",
      "r2|Two|tram||2024-03-01||true",
    ]);
  });

  test("a route's history is found by its id or by the number on its sign", async () => {
    for (const route of ["r1", "1"]) {
      const rows = await project.rows("gtfs_route_history", "--param", "feed=city", "--param", `route=${route}`);
      expect(rows.map(([id, , , , name]) => `${id} ${name}`)).toEqual(["r1 One", "r1 Uno", "r1 One"]);
    }
  });

  test("a key follows from feed, id and start alone", async () => {
    const keys = await lines(KEYS);
    expect(keysBefore.filter((key) => !keys.includes(key))).toEqual([expect.stringMatching(/^007\|2024-02-01/)]);
    expect(keys).toContain(`r1|2024-02-01|${createHash("md5").update("4:city2:r110:2024-02-01").digest("hex")}`);
  });

  test("a version without stops.txt says nothing, and one with only a header closes every stop", async () => {
    expect(await lines("select stop_id, valid_from, valid_to from marts.dim_stops where feed_id = 'city'")).toEqual([
      "s1|2024-01-01|2024-03-01",
      "s1|2024-03-01|2024-04-01",
      "s2|2024-01-01|2024-04-01",
      "s3|2024-01-01|2024-03-01",
      "s3|2024-03-01|2024-04-01",
    ]);
  });

  test("the change log has each kind of change, and a thousandth of a degree of latitude is 111.2 m", async () => {
    expect(
      await lines(`select changed_on, entity_id, change_type, old_value, new_value, moved_metres
        from marts.gtfs_changes where feed_id = 'city' and not is_first_version`),
    ).toEqual([
      "2024-02-01|r1|renamed|1 One|1 Uno|",
      "2024-02-01|r2|removed|||",
      "2024-03-01|007|type_changed|700|109|",
      "2024-03-01|r1|renamed|1 Uno|1 One|",
      "2024-03-01|r2|added|||",
      "2024-03-01|s1|moved|||111.2",
      "2024-03-01|s1|renamed|Alpha|Alpha Square|",
      "2024-03-01|s3|code_changed|G1|G2|",
      "2024-03-01|s3|parent_changed||s2|",
      "2024-04-01|s1|removed|||",
      "2024-04-01|s2|removed|||",
      "2024-04-01|s3|removed|||",
    ]);
  });

  test("hubs gather platforms and boarding areas, in the latest version that has stop times", async () => {
    expect(
      await lines(`select feed_id, version_date, stop_id, stop_name, latitude, longitude, route_count, stop_count, transport_modes
        from marts.gtfs_stop_hubs`),
    ).toEqual([
      "town|2025-06-06|hall|Hall|2|3|3|3|bus, metro, tram",
      "town|2025-06-06|lone|Lone|5|6|1|1|bus",
      "town|2025-06-06|unlisted|Stray|9|10|1|1|tram",
    ]);
  });

  test("trips follow calendars, exceptions and frequencies until the next timetable's first day", async () => {
    expect(
      await lines(`select service_date, route_name, trip_count, trips_past_midnight, first_departure_time, last_arrival_time
        from marts.gtfs_scheduled_trips where feed_id = 'town'`),
    ).toEqual([
      "2025-06-02|Bus|2|1|06:05:00|25:10:00",
      "2025-06-03|Bus|2|1|06:05:00|25:10:00",
      "2025-06-04|Metro|7|2|08:00:00|24:50:00",
      "2025-06-05|Bus|2|1|06:05:00|25:10:00",
      "2025-06-06|Bus|2|1|06:05:00|25:10:00",
      "2025-06-07|Metro|7|2|08:00:00|24:50:00",
      "2025-06-08|Metro|7|2|08:00:00|24:50:00",
      "2025-06-09|Bus|2|0|07:00:00|08:00:00",
      "2025-06-09|Metro|1|0|09:00:00|09:00:00",
      "2025-06-09|Tram|1|0|09:00:00|09:05:00",
      "2025-06-11|Bus|2|0|07:00:00|08:00:00",
      "2025-06-11|Metro|1|0|09:00:00|09:00:00",
      "2025-06-11|Tram|1|0|09:00:00|09:05:00",
    ]);
  });

  test("an endless calendar is cut off, and trips count without stop times", async () => {
    expect(
      await lines(`select count(*), max(trip_count), count(first_departure_time), min(transport_mode)
        from marts.gtfs_scheduled_trips where feed_id = 'endless'`),
    ).toEqual(["1100|1|0|ferry"]);
  });

  test("what looks like a mistake in a feed warns", () => {
    expect(firstRun.output).toMatch(/gtfs_file_lists_nothing[\s\S]*2024-04-01 .* stops.txt/);
    expect(firstRun.output).toMatch(/gtfs_route_type_is_unknown/);
    expect(firstRun.output).toMatch(/gtfs_served_stop_is_not_listed/);
    expect(firstRun.output).toMatch(/gtfs_trip_has_no_calendar/);
    expect(firstRun.output).toMatch(/gtfs_frequency_ends_before_it_starts/);
  });
});
