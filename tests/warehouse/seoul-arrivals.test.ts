import { beforeAll, describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { testsThatDidNotPass } from "./seoul-records.ts";

const SELECT = ["--select", "+tag:seoul_arrivals"];

/** A train at 역삼, on its way to 강남. */
const prediction = (recptnDt, btrainNo, seconds, more = {}) => ({
  subwayId: "1002",
  updnLine: "내선",
  statnId: "1002000222",
  statnNm: "강남",
  arvlMsg3: "역삼",
  arvlCd: "5",
  recptnDt,
  btrainNo,
  barvlDt: String(seconds),
  ...more,
});
const position = (trainNo, updnLine, more = {}) => ({
  subwayId: "1002",
  statnId: "1002000222",
  statnNm: "강남",
  recptnDt: "2025-12-01 08:00:00",
  trainSttus: "1",
  trainNo,
  updnLine,
  ...more,
});
const envelope = (...data) =>
  JSON.stringify({ collection_time: "2025-12-01T00:00:00Z", source: "mine", record_count: data.length, data });
const reply = (list, ...rows) =>
  JSON.stringify({ errorMessage: { code: "INFO-000", total: rows.length }, [list]: rows });
const flat = (code) => JSON.stringify({ status: 500, code, message: "…", total: 0 });
const elements = (fields) =>
  Object.entries(fields)
    .map(([name, value]) => `<${name}>${value}</${name}>`)
    .join("");
const xml = (root, ...rows) =>
  `<${root}><RESULT>${elements({ code: "INFO-000", total: rows.length })}</RESULT>${rows.map((row) => `<row>${elements(row)}</row>`).join("")}</${root}>`;
const inFolder = (files, prefix = "") =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${prefix}seoul/arrivals/${name}`, text]));

const LINE_7 = { subwayId: "1007", updnLine: "상행", statnId: "1007000736", statnNm: "총신대입구(이수)" };

// 1 and 8 December 2025 are Mondays.
const FILES = inFolder({
  "year=2025/month=12/day=01/a.json": envelope(
    prediction("2025-12-01 08:00:00", "0071", 60),
    prediction("2025-12-01 08:00:00", "71", 90),
    prediction("2025-12-01 08:59:59", "0071", 120),
    prediction("2025-12-01 08:30:00", "2004", 0),
  ),
  "repeat.json": reply(
    "realtimeArrivalList",
    prediction("2025-12-01 08:00:00", "0071", 60),
    prediction("2025-12-01 08:00:00", "71", 95),
  ),
  "next_week.xml": xml("realtimeStationArrival", prediction("2025-12-08 08:10:00", "2002", 210)),
  "others.json": envelope(
    prediction("2025-12-02 08:10:00", "2002", 400),
    prediction("2025-12-07 00:20:00", "7001", 500, { ...LINE_7, arvlMsg3: "상도(중앙대앞)", arvlCd: "99" }),
  ),
  "positions.json": envelope(
    position("2001", "1"),
    position("7001", "0", { subwayId: "1007" }),
    position("7002", "1", { subwayId: "1007" }),
  ),
  "positions_repeat.json": reply("realtimePositionList", position("2001", "1")),
  "positions.xml": xml("realtimePosition", position("2001", "1"), position("2002", "0")),
  "no_rows.xml": xml("realtimePosition"),
  "key.xml": `<RESULT>${elements({ code: "INFO-100", message: "…", status: 500, total: 0 })}</RESULT>`,
  "no_data.json": flat("INFO-200"),
  "no_rows.json": envelope(),
  "quota.json": flat("ERROR-337"),
});

const MONDAYS = `
  select received_date, sample_count, avg_seconds, usual_seconds, delay_seconds
  from marts.seoul_segment_delays where weekday = 1 order by 1`;

describe.each(ENGINES)("Seoul arrivals on $name", (engine) => {
  let warehouse;
  beforeAll(async () => {
    warehouse = makeWarehouse(FILES, await engine.target());
    await warehouse.run(...SELECT);
  });

  test("a repeated prediction counts once, train numbers are text, and 0 is no countdown", async () => {
    const rows = await warehouse.rows(`
      select train_number, countdown_seconds from marts.fct_seoul_arrivals
      where received_date = date '2025-12-01' order by received_at, countdown_seconds`);
    expect(rows).toEqual([
      ["0071", 60],
      ["71", 90],
      ["2004", null],
      ["0071", 120],
    ]);
  });

  test("positions count once and name their direction as predictions do", async () => {
    const rows = await warehouse.rows(
      "select train_number, line_name, direction, train_state from marts.fct_seoul_train_positions order by 1",
    );
    expect(rows).toEqual([
      ["2001", "2호선", "외선", "arrived"],
      ["2002", "2호선", "내선", "arrived"],
      ["7001", "7호선", "상행", "arrived"],
      ["7002", "7호선", "하행", "arrived"],
    ]);
  });

  test("error and empty replies are counted", async () => {
    const rows = await warehouse.rows(
      "select outcome, sum(reply_count) as n from marts.seoul_arrival_replies group by 1 order by 1",
    );
    expect(rows).toEqual([
      ["data", 7],
      ["empty", 3],
      ["error", 2],
    ]);
  });

  test("a segment's delay is against all predictions of its hour and weekday", async () => {
    const rows = await warehouse.rows(`
      select segment, hour_of_day, weekday, is_weekend, is_adjacent, sample_count,
        min_seconds, max_seconds, avg_seconds, stddev_seconds, delay_seconds
      from marts.seoul_segment_delays order by received_date`);
    // The Mondays' mean is (60 + 90 + 120 + 210) / 4 = 120, not the mean of their means.
    expect(rows).toEqual([
      ["역삼 → 강남", 8, 1, false, true, 3, 60, 120, 90, 30, -30],
      ["역삼 → 강남", 8, 2, false, true, 1, 400, 400, 400, null, 0],
      ["상도 → 이수", 0, 7, true, false, 1, 500, 500, 500, null, 0],
      ["역삼 → 강남", 8, 1, false, true, 1, 210, 210, 210, null, 90],
    ]);
  });

  test("few rows, a slow adjacent segment and a night hour are warnings", () => {
    expect(testsThatDidNotPass(warehouse)).toEqual([
      [expect.stringContaining("seoul_adjacent_segments_take_30_to_300_s"), "warn", 1],
      [expect.stringContaining("seoul_segments_in_service_hours"), "warn", 1],
      [expect.stringContaining("seoul_segments_over_1000_rows"), "warn", 1],
    ]);
  });

  test("the analyses cover the last seven days of data", async () => {
    expect(await warehouse.rows("seoul_worst_segments")).toEqual([
      ["2호선", "내선", "역삼", "강남", 2, 305, 45],
      ["7호선", "상행", "상도", "이수", 1, 500, 0],
    ]);
    const byHour = await warehouse.rows("seoul_segment_delay_by_hour", "--param", "from=역삼", "--param", "to=강남");
    expect(byHour).toEqual([["2호선", "내선", 8, 2, 305, 400, 45]]);
  });

  test("a new file moves the usual time of earlier dates, and a changed file withdraws its rows", async () => {
    const more = {
      "third_week.json": envelope(
        prediction("2025-12-15 08:10:00", "2002", 50),
        prediction("2025-12-01 08:00:00", "0071", 60),
      ),
      "next_week.xml": xml("realtimeStationArrival"),
    };
    warehouse.write(inFolder(more, "data/"));
    await warehouse.run(...SELECT);
    expect(await warehouse.rows(MONDAYS)).toEqual([
      ["2025-12-01", 3, 90, 80, 10],
      ["2025-12-15", 1, 50, 80, -30],
    ]);
    const { nodes } = JSON.parse(warehouse.read("target/run_results.json"));
    expect(nodes.find(({ id }) => id === "seoul_segment_delays")).toMatchObject({ action: "incremental", rows: 2 });
  });
});

test("a folder with only an empty envelope builds", async () => {
  const warehouse = makeWarehouse(inFolder({ "a.json": envelope() }));
  expect(await warehouse.run(...SELECT)).toContain("seoul_segment_delays");
});
