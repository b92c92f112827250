import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse, writeFiles } from "../support/project.ts";
import { BELLEVUE, change, HBF, plan, stationFile, stop, TIERGARTEN, ZOO } from "./berlin-feed.ts";
import { pick, readMarts } from "./berlin-marts.ts";
import { testsThatDidNotPass } from "./seoul-records.ts";

const SELECT = ["--select", "+tag:berlin"];
const id = (trip, day = 14) => `${trip}-2510${day}0700-2`;
const departure = (stopId, category, attributes) => stop(stopId, `<tl c="${category}" n="1"/><dp ${attributes}/>`);
const atZoo = (snapshot, ...stops) =>
  plan(snapshot, "berlin_zoologischer_garten", "Berlin Zoologischer Garten", ...stops);
const changeAtZoo = (snapshot, ...stops) => change(snapshot, "berlin_zoologischer_garten", `eva="${ZOO}"`, ...stops);

// Only the 14th has change files with stops. The 15th has an error reply, and the 17th has an empty file.
const FILES = {
  ...stationFile([
    ["Berlin Zoologischer Garten", 52.5073, 13.3324, ZOO],
    ["Bellevue", 0, 0, BELLEVUE],
    ["Tiergarten", 525.1, 13.3, TIERGARTEN],
    ["Berlin Hauptbahnhof", 52.5, -181, HBF],
  ]),
  ...atZoo(
    "0800",
    departure(id(1), "ICE", 'pt="0800" hi="1"'),
    departure(id(2), "RE", 'pt="0805"'),
    departure(id(3), "RE", 'pt="0813" hi="0"'),
    departure(id(4), "RE", 'pt="0820"'),
  ),
  ...changeAtZoo(
    "0815",
    stop(id(1), '<dp ct="0840"/>'),
    stop(id(2), '<dp ct="0812"/>'),
    stop(id(3), '<dp ct="0815"/>'),
  ),
  // A later record without a time confirms nothing.
  ...changeAtZoo("0845", stop(id(1), '<dp cp="2"/>')),
  // One train is late beyond midnight. Another started on the 14th, but is in a plan file of the 15th.
  ...plan("2300", "bellevue", "Bellevue", departure(id(5), "S", 'pt="2358"')),
  ...change("2345", "bellevue", `eva="${BELLEVUE}"`, stop(id(5), '<dp ct="2510150008"/>')),
  ...atZoo("2510150100", departure(id(6), "NJ", 'pt="2510150130"')),
  ...atZoo("2510150800", departure(id(7, 15), "RE", 'pt="2510150800"')),
  ...atZoo("2510170800", departure(id(8, 17), "RB", 'pt="2510170800"')),
  "berlin/timetable_changes/2510170800/bellevue_change.xml": "<timetable />",
  "berlin/timetable_changes/2510150800/bellevue_change.xml":
    "<errorResponse><httpCode>429</httpCode><httpMessage>Too Many Requests</httpMessage></errorResponse>",
  "berlin/timetables/2510140900/bellevue_timetable.xml": '{"httpCode":"401","httpMessage":"Unauthorized"}',
};

describe.each(ENGINES)("on $name", (engine) => {
  let project;
  let run;
  let warnings;
  let marts;
  const deliver = (files) => {
    writeFiles(path.join(project.dir, "data"), files);
    return project.cli("run", ...SELECT);
  };

  beforeAll(async () => {
    project = makeWarehouse(FILES, await engine.target());
    run = await project.ok("run", ...SELECT);
    warnings = testsThatDidNotPass(project);
    marts = await readMarts(project);
  });

  test("bad coordinates, a day without change files and error replies warn", () => {
    expect(warnings).toEqual([
      [expect.stringContaining("berlin_coordinates_are_in_range"), "warn", 3],
      [expect.stringContaining("berlin_days_have_change_files"), "warn", 1],
      [expect.stringContaining("berlin_files_are_not_error_replies"), "warn", 2],
    ]);
    expect(run.output).toMatch(/bellevue +429 +Too Many Requests/);
    expect(run.output).toMatch(/bellevue +401 +Unauthorized/);
    expect(pick(marts.dim_berlin_stations, "eva latitude longitude")).toEqual([
      [ZOO, 52.5073, 13.3324],
      [HBF, null, null],
      [BELLEVUE, null, null],
      [TIERGARTEN, null, null],
    ]);
  });

  test("a day without a change file has no delays, and is no part of an average", () => {
    expect(
      pick(marts.berlin_line_delays, "line_name departures avg_delay_minutes on_time_share cancelled_share"),
    ).toEqual([
      ["ICE", 1, 40, 0, 0],
      ["NJ", 1, null, null, null],
      ["RB", 1, 0, 1, 0],
      ["RE", 4, 3, 2 / 3, 0],
      ["S", 1, 10, 0, 0],
    ]);
    const columns = "service_date avg_delay_minutes weighted_mean_delay_minutes mean_of_daily_means_minutes";
    expect(pick(marts.berlin_station_daily_delays, columns)).toEqual([
      ["2025-10-14", 12.25, 9.8, 6.125],
      ["2025-10-15", null, 9.8, 6.125],
      ["2025-10-17", 0, 9.8, 6.125],
      ["2025-10-15", 10, 10, 10],
    ]);
    const unknown = marts.berlin_delays_hourly.filter((hour) => !hour.has_change_file);
    expect(pick(unknown, "hour_start on_time_departures departure_delay_minutes")).toEqual([
      ["2025-10-15T01:00:00", null, null],
      ["2025-10-15T08:00:00", null, null],
    ]);
    expect(pick(marts.berlin_cancellations_hourly, "cancelled_share").flat()).toEqual([0, 0, null, null, 0]);
  });

  test("the passengers' measures leave out a departure that nobody may board", () => {
    expect(marts.berlin_station_delays.find(({ eva }) => eva === ZOO)).toMatchObject({
      departures: 7,
      measured_departures: 5,
      avg_delay_minutes: 49 / 5,
      on_time_share: 3 / 5,
      passenger_departures: 6,
      avg_passenger_delay_minutes: 9 / 4,
      avg_passenger_reported_delay_minutes: 9 / 2,
      passenger_on_time_share: 3 / 4,
      forecast_share: 1 / 3,
    });
    expect(marts.berlin_line_delays[0]).toMatchObject({ passenger_departures: 0, avg_passenger_delay_minutes: null });
    expect(marts.berlin_station_daily_delays[0].avg_passenger_delay_minutes).toBe(3);
  });

  test("a time that was last reported before it came is a forecast", () => {
    const marks = pick(marts.fct_berlin_stops, "is_departure_forecast").flat();
    expect(marks).toEqual([true, false, false, null, true, null, null, null]);
  });

  test("a day's first change file, even an empty one, reaches the trips of the day before, and so does its loss", async () => {
    const file = "berlin/timetable_changes/2510151200/bellevue_change.xml";
    expect((await deliver({ [file]: "<timetable />" })).code).toBe(0);
    const filled = await readMarts(project);
    expect(pick(filled.berlin_line_delays, "on_time_share").flat()).toEqual([0, 1, 1, 3 / 4, 0]);
    await project.run(...SELECT, "--full-refresh");
    expect(await readMarts(project)).toEqual(filled);

    await deliver({ [file]: "<errorResponse><httpCode>500</httpCode></errorResponse>" });
    expect(await readMarts(project)).toEqual(marts);
  });

  test("a file that is no timetable, or whose only stop has no id, fails the run", async () => {
    const { code, output } = await deliver({
      "berlin/timetable_changes/2510141200/tiergarten_change.xml": "<html><body>Bad Gateway</body></html>",
      "berlin/timetables/2510141200/ostkreuz_timetable.xml": '<timetable><s><dp pt="2510141200"/></s></timetable>',
    });
    expect(code).toBe(1);
    expect(output).toMatch(/tiergarten +1 +not a timetable/);
    expect(output).toMatch(/ostkreuz +1 +not a timetable, or a stop has no id/);
  });
});
