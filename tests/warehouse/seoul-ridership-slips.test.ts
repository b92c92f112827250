import { beforeAll, describe, expect, test } from "vitest";
import { apiJson, apiXml, portalCsv } from "../../scripts/sample/seoul-ridership-forms.ts";
import { ENGINES } from "../support/engines.ts";
import { makeWarehouse } from "../support/project.ts";
import { record, testsThatDidNotPass } from "./seoul-records.ts";

const ONE = { 7: [1, 1] };
const MANY = { 7: [1000, 1000] };
// Three of these end in 계, as the words for a total do.
const STATIONS = ["월계", "상계", "석계", "시청", "종각"];
const month = (name, line, stations = STATIONS) => stations.map((station) => record(name, line, station, ONE));
const stating = (total, reply) => reply.replace(/(?<=list_total_count\W+)\d+/, total);

const FILES = {
  "seoul/ridership/a.csv": portalCsv([
    ...month("202501", "1호선"),
    record("202501", "1호선", "소계", MANY),
    record("202501", "1호선", "합 계", MANY),
    record("202501", "1호선 합계", "", MANY),
    record("202501", "전체", "계", MANY),
    record("합계", "", "", MANY, { registered: "" }),
    ...month("202502", "1호선"),
    record("202502", "2호선", "신촌", ONE),
    ...month("202503", "은하선", ["시청"]),
  ]),
  "seoul/ridership/b.csv": portalCsv([
    ...["1", "01", "01호선", "1 호선"].flatMap((line) => month("202501", line)),
    record("202502", "02호선", "신촌", ONE),
  ]),
  // April lacks a page, and its first is saved twice. May has both pages. June's publisher lists each record twice.
  "seoul/ridership/april.xml": stating(8, apiXml(month("202504", "1호선"), "old")),
  "seoul/ridership/april_again.json": stating(8, apiJson(month("202504", "1호선"), "new")),
  "seoul/ridership/may_1.xml": stating(5, apiXml(month("202505", "1호선").slice(0, 3), "new")),
  "seoul/ridership/may_2.json": stating(5, apiJson(month("202505", "1호선").slice(3), "new")),
  "seoul/ridership/june.json": apiJson(month("202506", "1호선", [...STATIONS, ...STATIONS]), "new"),
  "seoul/stations/master.csv": `역사명,호선,위도,경도
시청,01호선,37.5,127
종각,1호선,0,0
월계,1호선,127,37.6
신촌,2,37.55,126.9
`,
};

describe.each(ENGINES)("slips in Seoul's ridership files on $name", (engine) => {
  let warehouse;
  let run;
  beforeAll(async () => {
    warehouse = makeWarehouse(FILES, await engine.target());
    run = await warehouse.ok("run", "--select", "+tag:seoul_ridership");
  });

  test("total rows are left out, and a line counts once in any spelling", async () => {
    const rows = await warehouse.rows(
      "select month_start, line_name, sum(boardings) as entries from marts.fct_seoul_ridership group by 1, 2 order by 1, 2",
    );
    expect(rows).toEqual([
      ["2025-01-01", "1호선", 5],
      ["2025-02-01", "1호선", 5],
      ["2025-02-01", "2호선", 1],
      ["2025-03-01", "은하선", 1],
      ["2025-04-01", "1호선", 5],
      ["2025-05-01", "1호선", 5],
      ["2025-06-01", "1호선", 5],
    ]);
  });

  test("coordinates outside Korea are null", async () => {
    const rows = await warehouse.rows(
      "select station_name, latitude, longitude from marts.dim_seoul_stations where coalesce(latitude, longitude) is not null order by 2",
    );
    expect(rows).toEqual([
      ["시청", 37.5, 127],
      ["신촌(2호선)", 37.55, 126.9],
    ]);
  });

  test("each slip warns, with its rows", () => {
    expect(testsThatDidNotPass(warehouse)).toEqual([
      [expect.stringContaining("seoul_coordinates_are_in_korea"), "warn", 2],
      [expect.stringContaining("seoul_ridership_has_no_total_rows"), "warn", 5],
      [expect.stringContaining("seoul_ridership_lines_are_known"), "warn", 1],
      [expect.stringContaining("seoul_ridership_months_have_stated_records"), "warn", 1],
      [expect.stringContaining("seoul_ridership_months_have_usual_stations"), "warn", 1],
    ]);
    expect(run.output).toMatch(/a\.csv +2025-01-01 +1호선 +소계/);
    expect(run.output).toMatch(/은하선 +1 +2025-03-01/);
    expect(run.output).toMatch(/2025-03-01 +1 +6/);
    expect(run.output).toMatch(/2025-04-01 +5 +8/);
  });
});
