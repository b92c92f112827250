import { zipSync } from "fflate";
import iconv from "iconv-lite";
import { beforeAll, describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";

const SELECT = ["--select", "+tag:weather"];
const METRIC = "time,temperature_2m (°C),precipitation (mm)";
const KMA = "지점,지점명,일시,기온(°C),강수량(mm)";

const lines = (...all) => `${all.join("\n")}\n`;
const csv = (offset, ...rest) =>
  lines(
    "latitude,longitude,elevation,utc_offset_seconds,timezone",
    `50.0,10.0,NaN,${offset},Europe/Berlin`,
    "",
    ...rest,
  );
const reply = (offset, time, temperature_2m, precipitation, units = ["°C", "mm"]) => ({
  hourly: { time, temperature_2m, precipitation },
  hourly_units: { temperature_2m: units[0], precipitation: units[1] },
  utc_offset_seconds: offset,
  daily: { time: ["2025-01-01"], precipitation_sum: [99] },
});
const json = (...parts) => JSON.stringify(reply(...parts));
const at = (...clock) => clock.map((time) => `2025-01-01T${time}`);

const FILES = {
  "tables/a.csv": csv(
    7200,
    ...[METRIC, "2025-01-01T09:00,30,30", ""],
    ...[METRIC, "2025-01-01T02:00,40,40", "2025-01-01T02:15,40,40", ""],
    ...[METRIC, "2025-01-01T02:00,1.5,0.2", "2025-01-01T03:00,2.5,NaN", "2025-01-01T04:00,NaN,NaN", ""],
    ...["time,precipitation_sum (mm)", "2025-01-01,50"],
  ),
  "joined/a.csv":
    csv(3600, METRIC, "2025-01-01T01:00,1,0", "2025-01-01T02:00,2,0") +
    csv(-3600, "time,precipitation (inch),temperature_2m (°F)", "2025-01-01T01:00,0.1,50", "2025-01-01T02:00,0,32"),
  "excel/a.csv": iconv.encode(csv(0, METRIC, "2025-01-01T00:00,1,0", "2025-01-01T01:00,2,0"), "windows-1252"),
  "unix/a.json": json(-18_000, [1_735_689_600, 1_735_693_200], [14, null], [0.5, null], ["°F", "inch"]),
  "overlap/1.json": json(0, at("00:00", "01:00", "02:00"), [1, 2, 3], [0, 0, 0]),
  "overlap/2.zip": zipSync({ "in.json": Buffer.from(json(3600, at("02:00", "03:00"), [20, null], [1, null])) }),
  "overlap/error.csv": '{"error":true,"reason":"Daily API request limit exceeded"}',
  "overlap/days.json": JSON.stringify({ latitude: 50, utc_offset_seconds: 0, daily: { time: ["2025-01-01"] } }),
  "half/1.json": json(0, at("00:00", "02:00", "01:00"), [1, 3, 2], [1, 1, 1]),
  "half/2.json": json(19_800, at("06:00", "07:00"), [5, 6], [2, 2]),
  "several/a.csv": lines(
    ...["location_id,latitude,longitude,utc_offset_seconds", "0,50,10,3600", "1,35,139,32400", ""],
    ...[`location_id,${METRIC}`, "0,2025-01-01T01:00,1,0", "0,2025-01-01T02:00,2,0"],
    ...["1,2025-01-01T01:00,9,9", "1,2025-01-01T02:00,9,9"],
  ),
  "several/b.json": JSON.stringify([
    reply(0, at("02:00"), [3], [0]),
    { ...reply(3600, at("05:00"), [9], [9]), location_id: 1 },
  ]),
  "seoul/march.csv": iconv.encode(
    lines(
      KMA,
      "90,속초,2025-03-31 18:00,9,9",
      ...["19:00,1,", "20:00,2,", "21:00,3,", "22:00,4,", "23:00,5,"].map((rest) => `108,서울,2025-03-31 ${rest}`),
    ),
    "cp949",
  ),
  "seoul/april.csv": lines(
    KMA,
    ...["00:00,6,4.5", "01:00,7,", "02:00,,0.5"].map((rest) => `108,서울,2025-04-01 ${rest}`),
  ),
  "hourly_winter/a.csv": lines(
    KMA,
    ...["10:00,1,", "11:00,2,1", "12:00,3,2"].map((rest) => `400,강남,2025-01-01 ${rest}`),
  ),
  "no_rain_column/a.csv": lines("지점,일시,기온(°C)", "108,2025-07-01 09:00,25"),
  "flagged/a.csv": lines(
    "지점,일시,기온(°C),기온 QC플래그,강수량(mm),강수량 QC플래그",
    "108,2025-07-01 09:00,25,0,80,1",
  ),
};
const inWeather = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`weather/${name}`, text]));

describe.each(ENGINES)("weather on $name", (engine) => {
  let [project, output, all] = [];
  const hours = (place, ...columns) =>
    all
      .filter((row) => row.place === place)
      .map((row) => [row.hour_utc.slice(5, 16), ...columns.map((column) => row[column])]);
  const values = (place) => hours(place, "temperature_celsius", "precipitation_mm");

  beforeAll(async () => {
    project = makeWarehouse(inWeather(FILES), await engine.target());
    ({ output } = await project.ok("run", ...SELECT));
    all = await project.query("select * from marts.fct_weather_hours order by hour_utc");
  });

  test("takes the hours of a CSV file, and not its current weather, quarter hours or days", () => {
    expect(values("tables")).toEqual([
      ["01-01T00:00", 1.5, 0.2],
      ["01-01T01:00", 2.5, null],
    ]);
  });

  test("converts units, applies each reply's own offset, and applies none to Unix time", () => {
    expect(values("joined")).toEqual([
      ["01-01T00:00", 1, 0],
      ["01-01T01:00", 2, 0],
      ["01-01T02:00", 10, 2.54],
      ["01-01T03:00", 0, 0],
    ]);
    expect(hours("excel", "temperature_celsius").map(([, celsius]) => celsius)).toEqual([1, 2]);
    expect(values("unix")).toEqual([["01-01T00:00", -10, 12.7]]);
  });

  test("of overlapping downloads, the last by name that has values wins", () => {
    expect(values("overlap")).toEqual([
      ["01-01T00:00", 1, 0],
      ["01-01T01:00", 20, 1],
      ["01-01T02:00", 3, 0],
    ]);
    expect(hours("half", "starts_at_utc")).toEqual([
      ["01-01T00:30", "2024-12-31T23:30:00"],
      ["01-01T01:30", "2025-01-01T00:30:00"],
      ["01-01T02:00", "2025-01-01T01:30:00"],
    ]);
  });

  test("uses one of several locations, and warns of it and of files that give nothing", () => {
    expect(values("several")).toEqual([
      ["01-01T00:00", 1, 0],
      ["01-01T01:00", 2, 0],
      ["01-01T02:00", 3, 0],
    ]);
    for (const text of ["several/a.csv", "several/b.json", "days.json", "limit exceeded", "no_rain_column/a.csv"])
      expect(output).toContain(text);
    expect(output).not.toContain("seoul/march.csv");
  });

  test("KMA's winter totals cover three hours, also across files and up to the first midnight of April", () => {
    const rain = (place) => hours(place, "precipitation_mm", "precipitation_hours", "precipitation_mm_per_hour");
    expect(rain("seoul")).toEqual([
      ["03-31T10:00", null, null, 0],
      ["03-31T11:00", null, null, 0],
      ["03-31T12:00", 0, 3, 0],
      ["03-31T13:00", null, null, 1.5],
      ["03-31T14:00", null, null, 1.5],
      ["03-31T15:00", 4.5, 3, 1.5],
      ["03-31T16:00", 0, 1, 0],
      ["03-31T17:00", 0.5, 1, 0.5],
    ]);
    expect(rain("hourly_winter")).toEqual([
      ["01-01T01:00", 0, 1, 0],
      ["01-01T02:00", 1, 1, 1],
      ["01-01T03:00", 2, 1, 2],
    ]);
    expect([...values("no_rain_column"), ...values("flagged")]).toEqual(Array(2).fill(["07-01T00:00", 25, null]));
  });

  test("an unknown unit or offset stops the run, and so do lists of different lengths", async () => {
    project.write({
      "data/weather/bad/kelvin.json": json(0, at("00:00"), [280], [0], ["K", "mm"]),
      "data/weather/bad/bare.csv": lines(METRIC, "2025-01-01T01:00,1,0", "2025-01-01T02:00,2,0"),
    });
    const guessed = await project.cli("run", ...SELECT);
    expect(guessed.code).toBe(1);
    expect(guessed.output).toMatch(/kelvin.json.*the unit is not/);
    expect(guessed.output).toMatch(/bare.csv.*without utc_offset_seconds/);

    project.write({ "data/weather/bad/kelvin.json": json(0, at("00:00", "01:00"), [1], [0, 0]) });
    expect((await project.cli("run", ...SELECT)).output).toMatch(/kelvin.json.*time has 2, temperature_2m has 1/);
  });
});
