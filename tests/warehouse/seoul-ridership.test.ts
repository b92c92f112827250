import { beforeAll, describe, expect, test } from "vitest";
import { apiCsv, portalCsv } from "../../scripts/sample/seoul-ridership-forms.ts";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { record, testsThatDidNotPass } from "./seoul-records.ts";

const DAY = { from: 6, to: 23 };
const MORNING = { from: 4, to: 12 };
const REVISED = { registered: "20250926" };

const FILES = {
  "seoul/ridership/a.csv": apiCsv([
    record("202501", "2호선", "강남", { 5: [31, 0], 7: [31, 310], 12: [93, 0], 18: [620, 62] }),
    record("202502", "2호선", "강남", { 7: [56, 560], 18: [280, 4] }),
    record("202501", "4호선", "총신대입구(이수)", { 7: [200, 10], 19: [10, 100] }),
    record("202501", "7호선", "이수", { 7: [100, 31], 19: [5, 44] }),
    record("202501", "4호선", "당고개", { 8: [50, 40], 18: [10, 253] }),
    record("202502", "4호선", "불암산", { 9: [100, 0] }),
    ...[
      ["2호선", "신촌"],
      ["경의선", "신촌"],
      ["5호선", "양평"],
      ["중앙선", "양평"],
      ["3호선", "지축"],
      ["일산선", "지축"],
      ["경원선", "한남"],
      ["경원선", "옥수"],
      ["9호선2단계", "언주"],
      ["9호선2~3단계", "봉은사"],
      ["2호선", "송파구민회관"],
      ["위례선", "송파구민회관"],
    ].map(([line, station]) => record("202502", line, station, {})),
    record("202503", "1호선", "시청", { 7: [100, 100] }),
    record("202503", "1호선", "종각", { 7: [10, 1], 8: [1, 1] }),
    record("202503", "1호선", "종각", { 7: [20, 2], 8: [1, 1] }),
    record("202503", "1호선", "동대문", { 5: [3, 3], 7: [4, 4] }),
    record("202503", "1호선", "청량리(서울시립대입구)", { 5: [9, 9], 7: [9, 9] }),
    record("202503", "5호선", "하남시청(덕풍·신장)", { 7: [7, 8] }),
    record("202503", "5호선", "하남시청(덕풍·신장)", { 7: [7, 8] }),
  ]),
  "seoul/ridership/b.csv": portalCsv([
    record("202503", "1호선", "시청", { 7: [5, 6] }, REVISED),
    record("202503", "1호선", "종각", { 7: [10, 1], 8: [1, 1] }),
    record("202503", "5호선", "하남시청(덕풍·신장)", { 7: [7, 8] }),
  ]),
  "seoul/ridership/day.csv": portalCsv([
    record("202503", "1호선", "종각", { 7: [20, 2], 8: [1, 1] }, DAY),
    record("202503", "1호선", "동대문", { 7: [4, 4] }, DAY),
    record("202503", "1호선", "신설동", { 7: [2, 2], 20: [5, 5] }, DAY),
    record("202503", "1호선", "제기동", { 7: [4, 4] }, DAY),
    record("202503", "1호선", "청량리", { 7: [1, 2] }, { ...DAY, ...REVISED }),
  ]),
  "seoul/ridership/morning.csv": apiCsv([record("202503", "1호선", "신설동", { 5: [1, 1], 7: [2, 2] }, MORNING)]),
  "seoul/stations/master.csv": `역사_ID,역사명,호선,위도,경도
0001,한남,부산선,35.1,129.1
0240,신촌,2호선,37.1,126.1
1252,신촌,경의중앙선,37.2,126.2
2523,양평,5호선,37.3,126.3
1217,양평,중앙선,37.4,127.4
0409,불암산,4호선,37.5,127.5
1010,한남,경원선,37.6,127.6
`,
};

describe.each(ENGINES)("Seoul ridership on $name", (engine) => {
  let warehouse;
  let stations;
  const about = (names, ...columns) =>
    names.map((name) => columns.map((column) => stations.find((row) => row.station_name === name)?.[column]));

  beforeAll(async () => {
    warehouse = makeWarehouse(FILES, await engine.target());
    await warehouse.run("--select", "+tag:seoul_ridership");
    stations = await warehouse.query("select * from marts.dim_seoul_stations");
  });

  test("copies count once, the latest registration wins, differing records are summed, absent hours have no rows", async () => {
    const totals = await warehouse.rows(`
      select station_name, count(*) as hours, sum(boardings) as entries, sum(alightings) as exits
      from marts.fct_seoul_ridership where month_start = date '2025-03-01' group by 1`);
    expect(Object.fromEntries(totals.map(([station, ...rest]) => [station, rest]))).toEqual({
      하남시청: [24, 7, 8], // three copies, in two spellings
      시청: [24, 5, 6], // revised
      종각: [24, 32, 5], // two records that differ at 7 and agree at 8, each with a copy
      동대문: [24, 7, 7], // a full file and a trimmed copy
      신설동: [20, 8, 8], // two trimmed copies that overlap
      제기동: [18, 4, 4], // only trimmed
      청량리: [18, 1, 2], // revised by a trimmed file
    });
  });

  test("missing hours, an unknown line, small months and summed records raise warnings", () => {
    expect(testsThatDidNotPass(warehouse)).toEqual([
      [expect.stringContaining("seoul_ridership_has_every_hour"), "warn", 3],
      [expect.stringContaining("seoul_ridership_lines_are_known"), "warn", 1],
      [expect.stringContaining("seoul_ridership_months_have_usual_stations"), "warn", 2],
      [expect.stringContaining("seoul_ridership_records_agree"), "warn", 1],
    ]);
  });

  test("a renamed station is one station, and the stages of line 9 are one line", () => {
    expect(about(["불암산", "당고개"], "first_month", "last_month")).toEqual([
      ["2025-01-01", "2025-02-01"],
      [undefined, undefined],
    ]);
    expect(about(["이수", "언주", "봉은사"], "line_labels").flat()).toEqual(["4호선, 7호선", "9호선", "9호선"]);
  });

  test("transfers follow the lines that stop at a station, not its labels", () => {
    const names = ["강남", "이수", "지축", "한남", "옥수", "신촌(2호선)", "양평(중앙선)", "송파구민회관"];
    expect(about(names, "is_transfer", "lines")).toEqual([
      [true, "2호선, 신분당선"],
      [true, "4호선, 7호선"],
      [false, "3호선"],
      [false, "경의중앙선"],
      [true, "3호선, 경의중앙선"],
      [false, "2호선"],
      [false, "경의중앙선"],
      [true, "2호선, 위례선"],
    ]);
  });

  test("namesakes have their own coordinates, and an unlisted station has none", () => {
    const names = ["신촌(2호선)", "신촌(경의선)", "양평(5호선)", "양평(중앙선)", "불암산", "한남", "강남"];
    expect(about(names, "latitude", "longitude")).toEqual([
      [37.1, 126.1],
      [37.2, 126.2],
      [37.3, 126.3],
      [37.4, 127.4],
      [37.5, 127.5],
      [37.6, 127.6],
      [null, null],
    ]);
  });

  test("a station's character needs both rushes to agree", () => {
    expect(about(["강남", "이수", "불암산", "청량리", "지축"], "station_character").flat()).toEqual([
      "business",
      "residential",
      "residential",
      "mixed",
      "mixed",
    ]);
    expect(about(["불암산"], "morning_net_share", "evening_net_share")).toEqual([[-10 / 90, 243 / 263]]);
  });

  test("a row has its daily averages and index, which the night's hours do not move", async () => {
    const rows = await warehouse.rows(`
      select is_rush_hour, avg_daily_boardings, avg_daily_alightings, avg_daily_passengers, congestion_index
      from marts.seoul_congestion_hourly
      where (station_name = '강남' and month_start = date '2025-01-01' and hour_of_day in (7, 12))
        or (station_name in ('동대문', '제기동') and hour_of_day = 7)
      order by month_start, hour_of_day`);
    // 강남 has 1,116 passengers in 18 daytime hours, so 62 in a typical one.
    expect(rows).toEqual([
      [true, 1, 10, 11, 5.5],
      [false, 3, 0, 3, 1.5],
      [true, 4 / 31, 4 / 31, 8 / 31, 18],
      [true, 4 / 31, 4 / 31, 8 / 31, 18],
    ]);
  });

  test("the documented daily average counts each month's days once", async () => {
    const rows = await warehouse.rows(`
      select sum(passengers) as passengers, sum(distinct month_end_day) - sum(distinct month_start_day) as days
      from marts.seoul_congestion_hourly where station_name in ('강남', '이수') and is_rush_hour`);
    expect(rows).toEqual([[1023 + 900 + 500, 31 + 28]]);
  });

  test("hubs have net inflow by line, and a monthly rank with their share of all traffic", async () => {
    const hourly = await warehouse.rows(`
      select station_name, line_name, net_inflow from marts.seoul_transfer_hubs_hourly
      where month_start = date '2025-01-01' and is_morning_peak and passengers > 0 order by net_inflow`);
    expect(hourly).toEqual([
      ["이수", "4호선", -190],
      ["이수", "7호선", -69],
      ["강남", "2호선", 279],
    ]);
    const monthly = await warehouse.rows(`
      select hub_rank, station_name, passengers, traffic_share from marts.seoul_transfer_hubs_monthly
      where month_start = date '2025-01-01' order by hub_rank`);
    expect(monthly).toEqual([
      [1, "강남", 1147, 1147 / 2000],
      [2, "이수", 500, 0.25],
    ]);
  });

  test("the long table keeps the classic names and labels", async () => {
    const rows = await warehouse.query(
      "select * from marts.subway_passengers_time where station_name = '시청' order by time_term",
    );
    expect([rows[0].time_term, rows[23].time_term]).toEqual(["00시-01시", "23시-24시"]);
    expect(rows[7]).toEqual({
      use_ym: "202503",
      line_no: "1호선",
      station_name: "시청",
      time_term: "07시-08시",
      pass_in: 5,
      pass_out: 6,
      reg_date: "2025-09-26",
    });
  });

  test("the quietest hours are daytime hours, and a former name finds the station", async () => {
    const hours = await warehouse.query("quietest_hours", "--param", "station=당고개");
    expect(hours).toHaveLength(18);
    expect(hours[0]).toMatchObject({ station_name: "불암산", hour_of_day: 6, avg_daily_passengers: 0 });
    // 90, 100 and 263 passengers in 59 days.
    expect(hours.slice(-3).map((row) => [row.hour_of_day, row.avg_daily_passengers])).toEqual([
      [8, 1.5],
      [9, 1.7],
      [18, 4.5],
    ]);
  });
});
