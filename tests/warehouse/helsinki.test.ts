import { beforeAll, describe, expect, test } from "vitest";
import { makeWarehouse } from "../support/project.ts";
import { readLines } from "../support/read-lines.ts";
import { asLine, log, message } from "./helsinki-messages.ts";

const form = (second, options) => message(`2025-01-10T08:00:0${second}.250Z`, options);
const levels = { temporal_type: "ongoing", transport_mode: "tram", operator_id: 40, vehicle_number: "00009" };
const FORMS = [
  `2025-01-10T08:00:01.9+0000 ${asLine(form(1, { spd: 8.53, dl: -48, dir: "2", stop: 1130110 }))}`,
  asLine(form(2, { vehicle: "0018/00001", spd: null, dl: null, lat: null, long: null })),
  JSON.stringify(form(3, { dl: 30 })),
  JSON.stringify({ topic: form(4).topic, payload: JSON.stringify(form(4).payload) }),
  JSON.stringify({ topic: { ...levels, route_id: "1004" }, payload: form(5).payload }),
  asLine({
    ...form(6),
    topic: "/hfp/v1/journey/ongoing/bus/0018/00062/9993 1/2/Söderkulla/06:55/9208216/5/60;25/23/95/74",
  }),
  // None of these is a further position.
  asLine(form(3, { dl: null })),
  asLine(form(4)),
  asLine(form(7, { kind: "journey/upcoming" })),
  asLine({ ...form(8), topic: "/hfp/v2/deadrun/ongoing/vp/bus/0022/00001" }),
  asLine({ ...form(9), topic: "/hfp/v1/deadrun/ongoing/train/0090/06313" }),
  JSON.stringify({ topic: { ...levels, route_id: null }, payload: form(9).payload }),
  asLine(form(1, { event: "TLR" })),
  asLine(form(1, { event: "DEP", stop: 1130110, ttdep: "2025-01-10T07:59:00.000Z" })),
  asLine(form(9)).slice(0, -40),
];

const WINDOWS = [
  message("2025-02-10T10:00:00.000Z", { spd: 10, dl: -60 }),
  message("2025-02-10T10:00:29.999Z", { spd: 0, dl: 61 }),
  message("2025-02-10T10:00:30.000Z", { spd: null, dl: -180, vehicle: "0018/00001" }),
  message("2025-02-10T10:05:00.000Z", { spd: 20, dl: null }),
];

const ranked = (route, delays, mode = "bus") =>
  delays.map((dl, i) => message(`2025-03-10T10:00:0${i}Z`, { route, dl, mode, vehicle: `0022/0${route}` }));
const RANKING = [
  ...ranked("1001", [-20, -20, -20, -20, -20]),
  ...ranked("1002", [-20, 20, -20, 20, 20]),
  ...ranked("1003", [-100, -100, -100, -100, -100]),
  ...ranked("1004", [200, 200, 200, 200, 200]),
  ...ranked("1005", [-900, -900, -900, -900, null]),
  ...ranked("1006", [-500, -500, -500, -500, -500], "tram"),
];

const call = (time, options) => message(`2025-04-${time}Z`, { oday: "2025-04-10", ...options });
const DAY = [
  call("10T10:00:00", { event: "ARS", stop: 1, dl: -500, lat: 60.1, long: 25.1 }),
  call("10T10:00:20", { event: "DEP", stop: 1, dl: -30, lat: 60.3, long: 25.3 }),
  call("10T10:01:00", { dl: -10 }),
  call("10T11:02:00", { event: "DEP", stop: 2, dl: -150 }),
  call("10T11:03:00", { stop: 3, dl: -20, vehicle: "0022/00002" }),
  call("10T11:04:00", { event: "DEP", stop: 4, dl: null, vehicle: "0022/00002" }),
  call("11T00:30:00", { event: "DEP", stop: 1, dl: 90, lat: null, long: null, vehicle: "0022/00003" }),
];

const CLOCK_CHANGES = [
  ...["2025-03-30T00:59:59Z", "2025-03-30T01:00:00Z", "2025-10-26T00:30:00Z", "2025-10-26T01:30:00Z"].map((at) =>
    message(at),
  ),
  message("2025-10-26T01:31:00Z"),
  message("2025-10-26T01:32:00Z", { vehicle: "0022/00002" }),
  message("2025-10-26T22:30:00Z", { oday: null }),
];

describe("Helsinki's events", () => {
  const project = makeWarehouse({
    "helsinki/hfp/forms.dump": FORMS.join("\n"),
    "helsinki/hfp/year=2025/rest.txt": log([...WINDOWS, ...RANKING, ...DAY, ...CLOCK_CHANGES]),
  });
  const lines = (sql) => readLines(project, sql);
  const STOPS = `select busy_rank, stop_name, latitude, longitude, arrival_count, departure_count, vehicle_count
    from marts.helsinki_busiest_stops where operating_day = date '2025-04-10'`;
  let firstRun: { output: string };

  beforeAll(async () => {
    firstRun = await project.ok("run");
  });

  test("every form of line gives one position, in km/h and with late positive, also without GTFS", async () => {
    expect(
      await lines(`select event_at_utc, vehicle_id, transport_mode, route_id, direction_id, stop_id, speed_kmh, delay_seconds, route_key
        from marts.fct_helsinki_vehicle_positions where operating_day = date '2025-01-10'`),
    ).toEqual([
      "2025-01-10T08:00:01.25|22/1|bus|1001|1|1130110|30.708|48|",
      "2025-01-10T08:00:02.25|18/1|bus|1001|0||||",
      "2025-01-10T08:00:03.25|22/1|bus|1001|0||18|-30|",
      "2025-01-10T08:00:04.25|22/1|bus|1001|0||18|0|",
      "2025-01-10T08:00:05.25|40/9|tram|1004|0||18|0|",
      "2025-01-10T08:00:06.25|18/62|bus|9993 1|0||18|0|",
    ]);
  });

  test("a stop event has the payload's stop, and a traffic light request is none", async () => {
    expect(
      await lines(`select event_type, stop_id, scheduled_departure_utc
        from marts.fct_helsinki_stop_events where operating_day = date '2025-01-10'`),
    ).toEqual(["DEP|1130110|2025-01-10T07:59:00"]);
  });

  test("a cut-off line is rejected with a warning", async () => {
    expect(firstRun.output).toContain("forms.dump");
    expect(await lines("select _file, line from raw.helsinki_events_rejects")).toEqual(["helsinki/hfp/forms.dump|15"]);
  });

  test("a window includes its start and not its end, and early counts as off", async () => {
    const windows = await lines(`select window_end_utc, active_vehicles, position_count, avg_speed_kmh,
        on_time_1min_count, on_time_2min_count, on_time_3min_count, on_time_3min_share
      from marts.helsinki_fleet_windows where cast(window_end_utc as date) = date '2025-02-10'`);
    expect(windows).toHaveLength(20);
    expect([0, 1, 9, 10, 11, 19].map((index) => windows[index])).toEqual([
      "2025-02-10T10:00:30|1|2|18|1|2|2|1",
      "2025-02-10T10:01:00|2|3|18|1|2|3|1",
      "2025-02-10T10:05:00|2|3|18|1|2|3|1",
      "2025-02-10T10:05:30|2|2|72|0|0|1|1",
      "2025-02-10T10:06:00|1|1|72|0|0|0|",
      "2025-02-10T10:10:00|1|1|72|0|0|0|",
    ]);
  });

  test("the best and worst route of each mode need five known delays", async () => {
    expect(
      await lines(`select route_id, avg_delay_seconds, avg_abs_delay_seconds, is_ranked, is_best, is_worst
        from marts.helsinki_route_windows where window_end_utc = timestamp '2025-03-10 10:05:00'`),
    ).toEqual([
      "1001|20|20|true|true|false",
      "1002|-4|20|true|false|false",
      "1003|100|100|true|false|false",
      "1004|-200|200|true|false|true",
      "1005|900|900|false|false|false",
      "1006|500|500|true|true|true",
    ]);
  });

  test("a route's day runs past midnight, and its punctuality is that of departures", async () => {
    expect(
      await lines(`select operating_day, vehicle_count, stop_count, vehicles_per_stop, avg_delay_seconds, departure_count,
          avg_departure_delay_seconds, departure_on_time_1min_count, departure_on_time_2min_count, departure_on_time_3min_share
        from marts.helsinki_route_days where operating_day between date '2025-04-01' and date '2025-04-30'`),
    ).toEqual(["2025-04-10|3|4|0.75|15|4|30|1|2|1"]);
  });

  test("stops are ranked by departures, and placed where the vehicles were", async () => {
    expect(await lines(STOPS)).toEqual([
      "1|1|60.2|25.2|1|2|2",
      "2|2|60|25|0|1|1",
      "2|4|60|25|0|1|1",
      "4|3|60|25|0|0|1",
    ]);
  });

  test("local hours skip one in spring and repeat one in autumn", async () => {
    expect(
      await lines(`select hour_start_utc, local_date, local_hour, active_vehicles from marts.helsinki_fleet_hours
        where cast(hour_start_utc as date) in (date '2025-03-30', date '2025-10-26')`),
    ).toEqual([
      "2025-03-30T00:00:00|2025-03-30|2|1",
      "2025-03-30T01:00:00|2025-03-30|4|1",
      "2025-10-26T00:00:00|2025-10-26|3|1",
      "2025-10-26T01:00:00|2025-10-26|3|2",
      "2025-10-26T22:00:00|2025-10-27|0|1",
    ]);
    expect(await lines("select max(operating_day) from marts.fct_helsinki_vehicle_positions")).toEqual(["2025-10-27"]);
  });

  test("a late event corrects its ten windows, and writes nothing else", async () => {
    project.write({
      "data/helsinki/hfp/late.txt": log([message("2025-02-10T10:00:10Z", { vehicle: "0012/00005", spd: 20 })]),
    });
    const { output } = await project.ok("run");
    expect(output).toContain("fct_helsinki_vehicle_positions (incremental, 1 row,");
    expect(output).toContain("helsinki_fleet_windows (incremental, 10 rows,");
    expect(
      await lines(`select window_end_utc, active_vehicles, avg_speed_kmh from marts.helsinki_fleet_windows
        where window_end_utc in (timestamp '2025-02-10 10:05:00', timestamp '2025-02-10 10:05:30')`),
    ).toEqual(["2025-02-10T10:05:00|3|36", "2025-02-10T10:05:30|2|72"]);
  });

  test("GTFS versions that come later give stored events the route and stop of their day", async () => {
    project.write({
      "data/gtfs/hsl/2025-02-10/routes.txt": "route_id,route_long_name,route_type\n1001,Winter,3\n",
      "data/gtfs/hsl/2025-04-10/routes.txt": "route_id,route_long_name,route_type\n1001,Spring,3\n",
      "data/gtfs/hsl/2025-04-10/stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n1,Tori,61,26\n",
      "data/gtfs/hsl/2025-04-11/routes.txt": "route_id,route_long_name,route_type\n",
      "data/gtfs/other/2020-01-01/routes.txt": "route_id,route_long_name,route_type\n1001,Elsewhere,3\n",
    });
    await project.ok("run");
    const expected = [
      "2025-01-10|",
      "2025-02-10|Winter",
      "2025-03-10|Winter",
      "2025-03-30|Winter",
      "2025-04-10|Spring",
    ];
    for (const mart of ["fct_helsinki_vehicle_positions", "helsinki_route_days"]) {
      expect(
        await lines(`select distinct operating_day, r.route_long_name
          from marts.${mart} as f left join marts.dim_routes as r using (route_key) where f.route_id = '1001'`),
      ).toEqual([...expected, "2025-10-26|", "2025-10-27|"]);
    }
    expect(await lines("select count(stop_key) from marts.fct_helsinki_stop_events")).toEqual(["3"]);
    expect((await lines(STOPS))[0]).toBe("1|Tori|61|26|1|2|2");
  });

  test("a topic that runs on into the next message and a bad time fail a small file's load", async () => {
    const good = asLine(message("2025-12-01T10:00:00Z"));
    project.write({
      "data/helsinki/hfp/bad.txt": `${good}\n${good.slice(0, 50)}${good}\n${asLine(message("soon"))}\n`,
    });
    const { code, output } = await project.cli("run");
    expect(code).toBe(1);
    expect(output).toContain("bad.txt");
    expect(await lines("select max(operating_day) from marts.fct_helsinki_vehicle_positions")).toEqual(["2025-10-27"]);
  });
});
