import { beforeAll, expect, test } from "vitest";
import { apiCsv, apiJson, apiXml, portalCsv, portalJson } from "../../scripts/sample/seoul-ridership-forms.ts";
import { makeWarehouse } from "../support/project.ts";
import { record, testsThatDidNotPass } from "./seoul-records.ts";

// Each hour's counts tell which hour they are, so a column that is mapped wrongly shows.
const COUNTS = Array.from({ length: 24 }, (_, hour) => [100 + hour, 200 + hour]);
const FORMS = {
  "portal.csv": portalCsv,
  "portal_new.json": (records) => [...portalJson([records], "new")].join(""),
  "portal_old.json": (records) => [...portalJson([records], "old")].join(""),
  "api.csv": apiCsv,
  "api_new.json": (records) => apiJson(records, "new"),
  "api_old.json": (records) => apiJson(records, "old"),
  "api_new.xml": (records) => apiXml(records, "new"),
  "api_old.xml": (records) => apiXml(records, "old"),
  "rows.json": (records) => JSON.stringify(JSON.parse(apiJson(records, "new")).CardSubwayTime.row),
};
const SELECT = ["--select", "+tag:seoul_ridership"];
const TOTALS = "select count(*) as n, sum(boardings) as entries from marts.fct_seoul_ridership";
const PUBLISHED = [[9 * 24, 9 * (2400 + 276)]];
const later = [record("202512", "2호선", "강남", COUNTS)];

let warehouse;
beforeAll(async () => {
  const files = Object.entries(FORMS).map(([name, form], index) => [
    `seoul/ridership/${name}`,
    form([record(`20250${index + 1}`, "2호선", "강남", COUNTS)]),
  ]);
  warehouse = makeWarehouse(Object.fromEntries(files));
  await warehouse.run(...SELECT);
});

test("every published form gives the same counts, without a station list or a warning", async () => {
  expect(testsThatDidNotPass(warehouse)).toEqual([]);
  const rows = await warehouse.rows(
    "select boardings, alightings, hour_of_day, count(*) as months from marts.fct_seoul_ridership group by 1, 2, 3 order by 3",
  );
  expect(rows).toEqual(COUNTS.map((counts, hour) => [...counts, hour, 9]));
});

test("a second run builds nothing", async () => {
  expect(await warehouse.run(...SELECT)).toEqual([]);
});

test.each([
  ["a negative count", "bad.csv", apiCsv(later).replace("107.0", "-5"), /-5/],
  ["a count that is no number", "bad.csv", apiCsv(later).replace("107.0", "many"), /many/],
  ["a blank count", "bad.csv", apiCsv(later).replace("107.0", ""), /HR_7_GET_ON_NOPE|boardings_07/i],
  ["a blank station", "bad.csv", apiCsv(later).replace("강남", ""), /the station is blank/],
  ["a month that is none", "bad.csv", portalCsv([{ ...later[0], month: "열두달" }]), /열두달/],
  ["no month column", "bad.csv", apiCsv(later).replace("USE_MM,", "").replace("202512,", ""), /사용월/],
  ["an empty DATA", "bad.json", '{"DESCRIPTION":{},"DATA":[]}', /no records/],
  ["an error reply", "bad.json", '{"RESULT":{"CODE":"INFO-100","MESSAGE":"인증키가 유효하지 않습니다."}}', /INFO-100/],
  ["a cut-off end", "bad.json", FORMS["portal_new.json"](later).slice(0, -200), /cut off|truncated|ends/],
  ["no hours", "bad.csv", "사용월,호선명,지하철역,작업일자\n202501,2호선,강남,20260101\n", /no hourly counts/],
  [
    "entries without exits",
    "bad.csv",
    apiCsv(later).replace("HR_7_GET_OFF_NOPE", "NOTE"),
    /lacks its entries or exits/,
  ],
])("a file with %s stops the run, which names the file and the cause", async (_, name, content, cause) => {
  warehouse.write({ [`data/seoul/ridership/${name}`]: content });
  const { code, output } = await warehouse.cli("run", ...SELECT);
  warehouse.remove(`data/seoul/ridership/${name}`);
  expect(code).toBe(1);
  expect(output).toContain(`seoul/ridership/${name}`);
  expect(output).toMatch(cause);
});

test("a model that repeats rows fails its key and the reconciliation, and no failed run changed the marts", async () => {
  const file = "models/marts/seoul_ridership/fct_seoul_ridership.sql";
  warehouse.write({ [file]: `${warehouse.read(file)} cross join (values (1), (2)) as twice (n)` });
  expect((await warehouse.cli("run", ...SELECT)).code).toBe(1);
  expect(testsThatDidNotPass(warehouse)).toEqual(
    expect.arrayContaining([
      [expect.stringMatching(/^(?=.*unique)(?=.*fct_seoul_ridership)/), "fail", 9],
      [expect.stringMatching(/^(?=.*unique_hours)(?=.*seoul_congestion_hourly)/), "fail", 9],
      [expect.stringMatching(/^(?=.*reconciles)(?=.*fct_seoul_ridership)/), "fail", 9],
    ]),
  );
  expect(await warehouse.rows(TOTALS)).toEqual(PUBLISHED);
});
