import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { dailySums, EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";
import { retainedSource, retentionSuite, setToday } from "../support/retention-suite.ts";

for (const engine of ENGINES) retentionSuite(engine);

test("the DuckDB file stops growing once retention holds", async () => {
  const { lib, write } = await libraryProject({
    "models/sources.yml": retainedSource("2 days"),
    "models/daily.sql": dailySums(),
  });
  const sizes = [];
  for (let date = 10; date < 26; date++) {
    const day = `2025-03-${date}`;
    setToday(day);
    const lines = Array.from({ length: 40_000 }, (_, i) => `${(i * 2654435761 + date) % 2 ** 31},${day},${i % 1000}`);
    write({ [`data/events/${day}.csv`]: eventsFile(lines.join("\n")) });
    await lib.run();
    sizes.push(statSync((await lib.open()).target.path).size);
  }
  expect(await lib.rows("select count(*), min(total) from daily")).toEqual(["16|19980000"]);
  expect(Math.max(...sizes.slice(10))).toBeLessThan(1.2 * Math.max(...sizes.slice(0, 8)));
});

test.each([
  ['{{config retain="30 days"}}', "retain needs an incremental model"],
  ['{{config materialized="incremental" retain="30 days"}}', "retain needs retain_by"],
  ['{{config materialized="incremental" retain="36 hours" retain_by="day"}}', "whole days or weeks"],
  ['{{config materialized="incremental" retain="1 day" retain_by="day"}}', "at least 2 days"],
  [
    '{{config materialized="incremental" retain="9 days" retain_by="day" partition_by="id"}}',
    "must be in partition_by",
  ],
])("%s is refused", async (config, message) => {
  const { lib } = await libraryProject({ "models/m.sql": `${config} select 1 as id` });
  await expect(lib.open()).rejects.toThrow(message);
});

test("retention by a column that holds no dates is refused, and drops nothing", async () => {
  const { lib } = await libraryProject({
    "models/sources.yml": EVENTS_SOURCE.replace("if_empty", "retain: 3 days\n        retain_by: id\n        if_empty"),
    "data/events/a.csv": eventsFile("1,2025-03-01,1"),
  });
  await lib.run();
  await expect(lib.run()).rejects.toThrow('"id" is none');
  expect(await lib.rows("select id from raw.fleet_events")).toEqual(["1"]);
});
