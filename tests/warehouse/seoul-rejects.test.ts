import { expect, test } from "vitest";
import { makeWarehouse } from "../support/project.ts";
import { testsThatDidNotPass } from "./seoul-records.ts";

test("a prediction without a station is rejected with a warning, and the rest of its file loads", async () => {
  const whole = { subwayId: "1002", statnId: "1002000222", statnNm: "강남", arvlMsg3: "역삼", barvlDt: "80" };
  const slips = [{}, { arvlMsg3: "" }, { statnNm: undefined }, { statnId: "" }, { arvlMsg3: "", barvlDt: "0" }];
  const data = slips.map((slip, i) => ({ ...whole, recptnDt: "2025-12-22 08:00:00", btrainNo: String(i), ...slip }));
  const warehouse = makeWarehouse({ "seoul/arrivals/a.json": JSON.stringify({ data }) });
  await warehouse.run("--select", "+tag:seoul_arrivals");
  expect(testsThatDidNotPass(warehouse)).toContainEqual([expect.stringContaining("name_their_stations"), "warn", 3]);
  expect(await warehouse.rows("select train_number from marts.fct_seoul_arrivals order by 1")).toEqual([["0"], ["4"]]);
});
