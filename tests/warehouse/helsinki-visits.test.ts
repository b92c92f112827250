import { beforeAll, describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { readLines } from "../support/read-lines.ts";
import { log, message } from "./helsinki-messages.ts";

const DAY = "2025-05-05";
const at = (time) => `${DAY}T${time}Z`;

/** The events of one vehicle at one stop, each as "TYPE time" or "TYPE time timetable-time". */
function calls(stop, events, options = {}) {
  return events.map((text) => {
    const [event, time, planned] = text.split(" ");
    const timetable = planned && { ttarr: at(`${planned}:00`), ttdep: at(`${planned}:00`) };
    return message(at(time), { event, stop, dl: -7, ...timetable, ...options });
  });
}

const positions = (options) => [0, 1, 2, 3, 4].map((second) => message(at(`12:00:0${second}`), options));
const NOT_IN_SERVICE = { desi: "000", dl: -900 };

const FIRST = [
  ...calls("arr-then-ars", ["ARR 09:59:58 10:00", "DEP 10:01:05.900 10:00"]),
  ...calls("arr-only", ["DUE 10:09:00 10:11", "ARR 10:10:00 10:11", "DEP 10:10:30 10:11"]),
  ...calls("passed", ["DEP 11:00:00.002 10:59"]),
  ...calls("passed-same-instant", ["DEP 10:15:00", "PAS 10:15:00"]),
  ...calls("pass-withdrawn", ["DEP 10:17:00 10:17"]),
  ...calls("passed-then-stopped", ["PAS 10:18:00 10:19", "DEP 10:18:01 10:19", "ARS 10:18:30 10:19"]),
  ...calls("passed-then-stopped", ["DEP 10:19:10 10:19"]),
  ...calls("long-wait", ["ARR 10:20:00 10:40", "ARS 10:30:00 10:40", "DEP 10:35:00 10:40", "ARS 10:36:00 10:40"]),
  ...calls("long-wait", ["DEP 10:40:20 10:40"]),
  ...calls("loop", ["PAS 08:00:00 08:00", "DEP 08:00:01 08:00", "ARR 08:03:00 08:03", "DEP 08:03:30 08:03"]),
  ...calls("loop-no-timetable", ["ARR 08:10:00", "ARS 08:10:05", "DEP 08:10:30", "ARR 08:12:00", "ARR 08:40:00"]),
  ...calls("terminus", ["ARS 08:50:00 08:50"]),
  ...calls("terminus", ["ARS 08:51:00 08:55", "DEP 08:55:00 08:55"], { dir: "2", start: "11:55" }),
  ...calls("two-vehicles", ["ARR 09:00:00 09:00", "DEP 09:00:10 09:00"]),
  ...calls("two-vehicles", ["ARS 09:00:00 09:00", "PAS 09:00:05 09:00"], { vehicle: "0022/00002" }),
  ...calls(null, ["DEP 09:30:00 09:30"], { route: "1002" }),
  ...calls("depot", ["ARS 09:40:00", "DEP 09:40:30"], { route: "1009X", vehicle: "0022/00009", ...NOT_IN_SERVICE }),
  ...positions({ route: "1001", dl: -10, stop: "seen-only" }),
  ...positions({ route: "1003", desi: "3", dl: -70, vehicle: "0022/00003" }),
  ...positions({ route: "1001", vehicle: "0022/00008", ...NOT_IN_SERVICE }),
  ...positions({ route: "1009X", vehicle: "0022/00009", ...NOT_IN_SERVICE }),
  message(at("13:00:00"), { mode: "metro", route: "31M1", desi: "M1", vehicle: "0050/00001", stop: "metro" }),
  message(at("13:00:00"), { mode: "ferry", route: "1019", desi: "19", vehicle: "0060/00001", stop: "ferry" }),
  ...[
    { lat: 0, long: 0 },
    { lat: 91, long: 25 },
    { lat: 60, long: -181 },
    { lat: 0, long: 25 },
  ].map((place, i) => message(`2025-05-06T10:00:0${i}Z`, { stop: i < 3 ? "nowhere" : null, ...place })),
];

/** These land in a later run, each in another hour than the event whose meaning it changes. */
const LATER = [...calls("arr-then-ars", ["ARS 10:00:03 10:00"]), ...calls("passed", ["PAS 10:59:59.998 10:59"])];

describe.each(ENGINES)("Helsinki's measures on $name", (engine) => {
  let project: ReturnType<typeof makeWarehouse>;
  let firstRun: { output: string };
  let stopsAtFirst: string[];
  const lines = (sql) => readLines(project, sql);
  const STOPS = `select stop_id, arrival_count, departure_count, avg_departure_delay_seconds, busy_rank
    from marts.helsinki_busiest_stops where operating_day = date '${DAY}'`;

  beforeAll(async () => {
    const draft = log(calls("pass-withdrawn", ["PAS 10:16:59 10:17"]));
    project = makeWarehouse({ "helsinki/hfp/1.txt": log(FIRST), "helsinki/hfp/2.txt": draft }, await engine.target());
    firstRun = await project.ok("run", "--select", "+tag:helsinki");
    stopsAtFirst = await lines(STOPS);
    project.write({ "data/helsinki/hfp/2.txt": log(LATER) });
    const { output } = await project.ok("run", "--select", "+tag:helsinki");
    expect(output).toContain("int_helsinki__stop_visits (incremental, 3 rows,");
  });

  test("a visit gives at most one arrival and one departure, whose delay is measured against the timetable", async () => {
    expect(await lines(STOPS)).toEqual([
      "arr-only|1|1|-30|4",
      "arr-then-ars|1|1|65|4",
      "depot|0|0||",
      "ferry||||",
      "long-wait|1|1|20|4",
      "loop-no-timetable|3|1|7|1",
      "loop|1|1|30|4",
      "metro||||",
      "pass-withdrawn|0|1|0|9",
      "passed-same-instant|0|0||10",
      "passed-then-stopped|1|1|10|4",
      "passed|0|0||10",
      "seen-only|0|0||10",
      "terminus|2|1|0|3",
      "two-vehicles|2|1|10|2",
    ]);
  });

  test("before the later file, the ARR was the arrival and only the other DEP was a departure", () => {
    expect(stopsAtFirst).toEqual(
      expect.arrayContaining(["arr-then-ars|1|1|65|4", "passed|0|1|60|9", "pass-withdrawn|0|0||10"]),
    );
  });

  test("the facts keep every event, with the vehicle's own delay", async () => {
    expect(
      await lines(`select stop_id, event_type, delay_seconds, is_in_service from marts.fct_helsinki_stop_events
        where stop_id in ('passed', 'depot')`),
    ).toEqual(["depot|ARS|900|false", "depot|DEP|900|false", "passed|DEP|7|true", "passed|PAS|7|true"]);
  });

  test("a route's departures are null only if its mode sends no stop events", async () => {
    expect(
      await lines(`select route_id, route_label, is_in_service, position_count, departure_count, departure_delay_sum_seconds,
          departure_on_time_1min_count, departure_on_time_2min_share
        from marts.helsinki_route_days where operating_day = date '${DAY}'`),
    ).toEqual([
      "1001|1|true|5|9|112|8|1",
      "1002|1|true|0|1|0|1|1",
      "1003|3|true|5|0|0|0|",
      "1009X|000|false|5|1|900|0|0",
      "1019|19|true|1||||",
      "31M1|M1|true|1||||",
    ]);
  });

  test("runs that are not in service are on the road, but neither are ranked nor change a route's rank", async () => {
    const window = `window_end_utc = timestamp '${DAY} 12:05:00'`;
    expect(
      await lines(`select route_id, route_label, avg_delay_seconds, is_in_service, is_ranked, is_best, is_worst
        from marts.helsinki_route_windows where ${window}`),
    ).toEqual([
      "1001|1|10|true|true|true|false",
      "1003|3|70|true|true|false|true",
      "1009X|000|900|false|false|false|false",
    ]);
    expect(await lines(`select active_vehicles from marts.helsinki_fleet_windows where ${window}`)).toEqual(["4"]);
  });

  test("coordinates of 0,0 or out of range are null with a warning, and their messages are kept", async () => {
    expect(firstRun.output).toContain("helsinki_coordinates_are_possible");
    const nextDay = "operating_day = date '2025-05-06'";
    expect(
      await lines(`select latitude, longitude from marts.fct_helsinki_vehicle_positions where ${nextDay}`),
    ).toEqual(["0|25", "|", "|", "|"]);
    expect(
      await lines(`select stop_id, latitude, departure_count, busy_rank
        from marts.helsinki_busiest_stops where ${nextDay}`),
    ).toEqual(["nowhere|||1"]);
  });
});

test("other limits for being on time are refused, since the columns are named after theirs", async () => {
  const project = makeWarehouse({});
  const { code, output } = await project.cli("run", "--vars", "{helsinki_on_time_minutes: [2, 5]}");
  expect(code).toBe(2);
  expect(output).toContain("helsinki_on_time_minutes can only be [1, 2, 3]");
  await project.ok("compile", "--vars", "{helsinki_on_time_minutes: [1, 2, 3]}");
});
