import { beforeAll, describe, expect, test } from "vitest";
import { route } from "../../src/transit/route.ts";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import * as feed from "./berlin-feed.ts";
import { inProcess, pick, readMarts, runAnalysis } from "./berlin-marts.ts";

const { HBF, BELLEVUE, TIERGARTEN, ZOO, KOEPENICK, YORCK_S2 } = feed;
const built = {};

describe.each(ENGINES)("on $name", (engine) => {
  let project;
  let run;
  let marts;
  const stop = (trip) => marts.fct_berlin_stops.find(({ stop_id }) => stop_id.startsWith(`${trip}-`));
  const analysis = (name, parameters) => runAnalysis(project, name, parameters);
  const plan = async (request) => (await inProcess(project, (options) => route(options, request))).join("\n");

  beforeAll(async () => {
    // The copies of the 08:00 snapshots would break the ties at Yorckstraße if they voted.
    project = makeWarehouse({ ...feed.FEED, ...(await feed.packed(feed.only(/2510140800/))) }, await engine.target());
    run = await project.ok("run", "--select", "+tag:berlin");
    marts = await readMarts(project);
    built[engine.name] = marts;
  });

  test("a station with several numbers goes by its main one", () => {
    expect(marts.dim_berlin_stations).toHaveLength(feed.STATIONS.length);
    expect(marts.dim_berlin_stations).toContainEqual(
      expect.objectContaining({ eva: HBF, station_name: "Berlin Hauptbahnhof", latitude: 52.5256, longitude: 13.3695 }),
    );
    expect(stop(300).eva).toBe(HBF);
  });

  test.for(feed.NAME_CASES)("the file %s, named %s, is station %s by %s", ([slug, , eva, method]) => {
    expect(marts.berlin_station_matches.filter((match) => match.file_slug === slug)).toMatchObject([{ eva, method }]);
  });

  test("an unmatched name warns, and its stops are kept", () => {
    expect(run.output).toContain("berlin_station_names_are_matched");
    expect(run.output).toContain("Ahrensfelde Nord");
    expect(stop(206)).toMatchObject({ eva: null, station_name: "Ahrensfelde Nord" });
    // Similar enough, but equally so to two stations.
    const tied = marts.berlin_station_matches.find((match) => match.file_slug === "h");
    expect(tied.score).toBeGreaterThan(0.75);
    expect(tied.closest_station_name).toBe("Betriebswerk Nord");
  });

  test("each attribute goes by majority, a tie to the later snapshot, and a copy has no vote", () => {
    expect(stop(1)).toMatchObject({ planned_departure_platform: "1", train_number: "11", eva: YORCK_S2 });
    expect(stop(2)).toMatchObject({ planned_departure_platform: "2", snapshot_at: "2025-10-14T09:00:00" });
    expect(run.output).not.toContain("berlin_copies_of_a_file_agree");
  });

  test("changes merge attribute by attribute", () => {
    expect(stop(-11)).toMatchObject({
      trip_id: "-11-2510140600",
      stop_index: 7,
      arrival_delay_minutes: 1,
      departure_delay_minutes: 6,
      planned_departure_platform: "1",
      changed_departure_platform: "2",
      change_snapshot_at: "2025-10-14T06:30:00",
    });
    expect(stop(14)).toMatchObject({ departure_delay_minutes: null, is_cancelled: false });
  });

  test("a cancellation can be revoked, and a cancelled departure has no delay", () => {
    expect(stop(12)).toMatchObject({ is_cancelled: false, cancelled_at: null, departure_delay_minutes: -1 });
    expect(stop(13)).toMatchObject({
      is_cancelled: true,
      is_arrival_cancelled: false,
      changed_departure_at: "2025-10-14T07:50:00",
      departure_delay_minutes: null,
    });
  });

  test("a change with planned times is a stop, and one without is counted as an orphan", () => {
    expect(stop(17)).toMatchObject({
      is_unplanned: true,
      stop_index: 100,
      train_number: "99",
      departure_delay_minutes: 2,
    });
    expect([stop(18), stop(19)]).toEqual([undefined, undefined]);
    expect(pick(marts.berlin_orphan_changes, "file_slug orphan_stops cancelled_orphan_stops")).toEqual([
      ["berlin-k_penick", 2, 1],
    ]);
  });

  test("delays are right across midnight and both changes of the clocks", () => {
    const found = feed.CLOCK_CASES.map(([due, at], index) => [due, at, stop(100 + index).departure_delay_minutes]);
    expect(found).toEqual(feed.CLOCK_CASES);
    expect(stop(107).arrival_delay_minutes).toBe(130);
  });

  test("a station's delays are over its planned departures that ran", () => {
    // 6, -1, 5 and 10 minutes, and two without a report. The first slips into the peak, and the third out of it.
    expect(marts.berlin_station_delays.find(({ eva }) => eva === KOEPENICK)).toMatchObject({
      departures: 6,
      avg_delay_minutes: 20 / 6,
      avg_reported_delay_minutes: 5,
      avg_positive_delay_minutes: 7,
      reported_share: 4 / 6,
      on_time_share: 4 / 6,
      cancelled_share: 1 / 7,
      peak_departures: 3,
      avg_daily_peak_departures: 1.5,
    });
  });

  test("a delay counts on the day it happened, and the two means differ", () => {
    const days = marts.berlin_station_daily_delays.filter(({ eva }) => eva === KOEPENICK);
    expect(
      pick(days, "service_date events avg_delay_minutes weighted_mean_delay_minutes mean_of_daily_means_minutes"),
    ).toEqual([
      ["2025-10-14", 10, 1.1, 1.75, 3.7],
      ["2025-10-15", 1, 10, 1.75, 3.7],
      ["2025-10-16", 1, 0, 1.75, 3.7],
    ]);
  });

  test("a bus is not the line that it replaces", () => {
    expect(pick(marts.berlin_line_delays, "line_name departures departure_delay_minutes")).toEqual(
      expect.arrayContaining([
        ["Bus S5", 1, 0],
        ["RE1", 1, 0],
        ["S3", 5, 20],
        ["S5", 4, 6],
      ]),
    );
    expect(marts.dim_berlin_trains.find(({ train_key }) => train_key === stop(21).train_key)).toMatchObject({
      operator_code: "08",
      line_name: "S5",
      is_rail: true,
    });
  });

  test("cancellations count by the hour due and by the hour announced", () => {
    const hours = marts.berlin_cancellations_hourly.filter((hour) => hour.cancelled_stops + hour.announced_stops > 0);
    expect(pick(hours, "hour_start cancelled_stops cancelled_trains announced_stops announced_trains")).toEqual([
      ["2025-10-14T05:00:00", 0, 0, 1, 1],
      ["2025-10-14T07:00:00", 1, 1, 2, 1],
      ["2025-10-14T08:00:00", 2, 1, 0, 0],
    ]);
  });

  test("the time dimension has every stop's hour", () => {
    const hours = new Map(marts.dim_berlin_time.map((hour) => [hour.hour_start, hour]));
    expect(marts.fct_berlin_stops.filter(({ scheduled_hour }) => !hours.has(scheduled_hour))).toEqual([]);
    expect(hours.get("2025-10-19T17:00:00")).toMatchObject({ iso_weekday: 7, is_weekend: true, is_peak: true });
  });

  test("edges come from paths: none by bus, and none over a missing file or an unlisted station", () => {
    expect(pick(marts.berlin_network_edges, "from_eva to_eva line_names")).toEqual([
      [ZOO, TIERGARTEN, "S5"],
      [HBF, ZOO, "RE1"],
      [HBF, BELLEVUE, "S5"],
      [BELLEVUE, TIERGARTEN, "S5"],
      [TIERGARTEN, ZOO, "S5"],
    ]);
  });

  test("connections estimate the calls that no file has, and put an added stop in its place", () => {
    const hops = (trip, diverted = false) =>
      marts.berlin_connections
        .filter((hop) => hop.trip_id === `${trip}-2510140800` && hop.is_diverted === diverted)
        .map(
          (hop) => `${hop.is_departure_estimated ? "~" : ""}${hop.planned_departure_at.slice(11, 16)} ${hop.from_eva}`,
        );
    expect(hops(21)).toEqual([`~08:02 ${HBF}`, `08:05 ${BELLEVUE}`, `08:07 ${TIERGARTEN}`]);
    expect(hops(27)).toEqual([`10:00 ${HBF}`, `~10:03 ${BELLEVUE}`, `~10:07 ${TIERGARTEN}`]);
    expect(hops(28)).toEqual([`11:00 ${HBF}`]);
    expect(hops(28, true)).toEqual([`11:00 ${HBF}`, `11:04 ${BELLEVUE}`]);
  });

  test("the analyses answer by name, place and hour", async () => {
    const find = (name) => analysis("berlin_find_station", { name });
    expect(await find("hauptbanhof")).toMatchObject([{ eva: HBF, latitude: 52.5256, longitude: 13.3695 }]);
    expect(await find("YORCKSTRAßE")).toMatchObject([{ eva: YORCK_S2, score: 1 }]);
    expect(await find("'); select 1 --")).toEqual([]);
    // Nearer to Bellevue in degrees, but a degree of longitude is the shorter one.
    expect(await analysis("berlin_nearest_station", { latitude: "52.528", longitude: "13.357" })).toMatchObject([
      { eva: HBF },
    ]);
    expect(await analysis("berlin_cancellations_in_hour", { hour: "2025-10-14 08:30" })).toMatchObject([
      { cancelled_stops: 2, cancelled_trains: 1 },
    ]);
    expect(await analysis("berlin_station_average_delay", { name: "Kopenick" })).toMatchObject([
      { eva: KOEPENICK, avg_delay_minutes: 3.33 },
    ]);
  });

  test("route prints the fewest hops, or the earliest arrival leg by leg", async () => {
    const trip = { from: "Berlin Hbf", to: "tiergarten" };
    expect(await plan(trip)).toMatch(/^Berlin Hauptbahnhof\n→ Bellevue +S5\n→ Tiergarten +S5\n2 hops$/);
    expect(await plan({ ...trip, at: "2025-10-14 08:10" })).toMatch(
      /^~08:12 +Berlin Hauptbahnhof +→ +08:17 +Tiergarten +S5, no. 5001\nArrives/,
    );
    const actual = await project.ok("route", trip.from, trip.to, "--at", "2025-10-14 08:10", "--actual");
    expect(actual.stdout).toMatch(/^08:20 .* 08:24 +Berlin Zoologischer Garten +RE1.*\n~08:27 .* 08:30 +Tiergarten/);
    expect(actual.stdout).toContain("Arrives 2025-10-14 08:30, 20 minutes after 08:10, with 1 change.");
  });

  if (engine !== ENGINES[0]) {
    test(`the marts equal those on ${ENGINES[0].name}`, () => expect(marts).toEqual(built[ENGINES[0].name]));
    return;
  }

  const at = "2025-10-14 08:00";
  test.for([
    [{ from: "Belevue" }, 2, 'Did you mean "Bellevue"?'],
    [{ at: "2025-03-30 02:30" }, 2, "is not a time on Berlin's clocks"],
    [{ actual: true }, 2, "--actual needs --at"],
    [{}, 1, "no train in the data comes to Ahrensfelde"],
    [{ at: "2024-01-01 08:00" }, 1, "nothing leaves Bellevue within 24 hours"],
    [{ at, actual: true }, 1, "cancellations or delays break"],
    [{ at, minTransfer: 6 }, 1, "leaves 6 minutes to change"],
    [{ at, from: "Berlin Hbf", estimates: false }, 1, "needs an estimated time"],
  ])("route refuses %j with exit code %i: %s", async ([request, exitCode, message]) => {
    await expect(plan({ from: "Bellevue", to: "Ahrensfelde", ...request })).rejects.toMatchObject({
      exitCode,
      message: expect.stringContaining(message),
    });
  });
});
