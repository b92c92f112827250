import { expect, test } from "vitest";
import { EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";

const TOUCHED =
  'day in ({{#touched_partitions}} select day from {{changes (source "fleet" "events")}} {{/touched_partitions}})';
const model = (
  select,
  filter = TOUCHED,
) => `{{config materialized="incremental" partition_by="day" partitions_per_batch=2}}
select ${select} from {{source "fleet" "events"}}
{{#if is_incremental}} where ${filter} {{/if}}`;
const days = (...numbers) => eventsFile(...numbers.map((day) => `${day},2025-01-0${day},1`));
const project = (sql, file) =>
  libraryProject({ "models/sources.yml": EVENTS_SOURCE, "models/m.sql": sql, "data/events/1.csv": file });

test("a first build and a large increment each go in turns, and store the partitions in order", async () => {
  const { lib, write } = await project(model("id, day, count(*) over () as together"), days(5, 3, 1, 4, 2));
  const stored = () => lib.rows("select id, together from m");
  expect((await lib.run()).node("m")).toMatchObject({ action: "table", rows: 5 });
  expect(await stored()).toEqual(["1|2", "2|2", "3|2", "4|2", "5|1"]);
  write({ "data/events/2.csv": days(7, 6, 5) });
  expect((await lib.run()).node("m")).toMatchObject({ action: "incremental", rows: 4 });
  expect((await stored()).slice(4)).toEqual(["5|3", "5|3", "6|3", "7|1"]);
});

test("rows outside the turn's partitions are refused, and a later turn's fault names its line", async () => {
  const { lib, write } = await project(model("id, day", `${TOUCHED} or id = 1`), days(1, 2, 3));
  expect((await lib.attempt()).faults).toContain("models/m.sql: it gives rows of partitions that are not touched");
  write({ "models/m.sql": model("day, cast(case when id = 3 then 'x' else '1' end as integer) as n") });
  expect((await lib.attempt()).faults).toMatch(/^models\/m\.sql:2: Conversion Error/);
});

test.each([["true"], [`${TOUCHED} and day > (select max(day) from {{this}})`]])(
  "a model that cannot start from nothing is refused: %s",
  async (filter) => {
    const { lib } = await project(model("id, day", filter), days(1));
    await expect(lib.open()).rejects.toThrow("models/m.sql: partitions_per_batch needs an incremental model that has");
  },
);
