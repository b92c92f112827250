import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";
import { makeProject } from "../support/project.ts";

const EVENTS = '(source "fleet" "events")';
/** `how` tells the rows of an increment from those of a full build. */
const sums = (columns, condition) => `{{config materialized="incremental" partition_by="${columns}"}}
  select ${columns}, cast(sum(amount) as integer) as amount, {{#if is_incremental}} 1 {{else}} 0 {{/if}} as how
  from {{source "fleet" "events"}} where ${condition} group by ${columns}`;

describe.each(ENGINES)("on $name", (engine) => {
  test("only the partitions that parents or the body name are built again, and a null one stops the run", async () => {
    const project = await libraryProject(
      {
        "models/sources.yml": EVENTS_SOURCE,
        "models/next_ids.sql": '{{config row_wise=true}} select id + 1 as id from {{source "fleet" "events"}}',
        "models/one.sql": sums("id", `{{in_touched_partitions "id" ${EVENTS}}}`),
        "models/pair.sql": sums(
          "id, day",
          `{{in_touched_partitions "id, day" ${EVENTS}}} and {{in_touched_partitions "id, day"}}`,
        ),
        "models/parents.sql": sums("id", `{{in_touched_partitions "id" (list ${EVENTS} (ref "next_ids"))}}`),
        "models/body.sql": sums("id", `{{#in_touched_partitions "id" ${EVENTS}}} select 2 {{/in_touched_partitions}}`),
        "data/events/1.csv": eventsFile("1,2025-01-01,10", "2,2025-01-01,20", "3,2025-01-01,30"),
        "data/events/2.csv": eventsFile("7,2025-01-02,70"),
      },
      engine,
    );
    const stored = (model) => project.lib.rows(`select id, amount, how from ${model} order by id, amount`);
    await project.lib.run();
    project.write({ "data/events/2.csv": eventsFile("1,2025-01-02,5") });
    await project.lib.run();
    expect(await stored("one")).toEqual(["1|15|1", "2|20|0", "3|30|0"]);
    expect(await stored("pair")).toEqual(["1|5|1", "1|10|0", "2|20|0", "3|30|0"]);
    expect(await stored("parents")).toEqual(["1|15|1", "2|20|1", "3|30|0"]);
    expect(await stored("body")).toEqual(["1|15|1", "2|20|1", "3|30|0"]);

    project.write({ "data/events/3.csv": eventsFile("1,,1") });
    const { code, output } = await project.cli("run");
    expect(code).toBe(1);
    expect(output).toContain("in_touched_partitions needs a value in every row, but day is null");
    expect(await stored("pair")).toHaveLength(4);
  });
});

test("a project's own macro of that name is the one that is called", async () => {
  const project = makeProject({
    "macros/in_touched_partitions.sql": '{{args "a" "b" "c"}} {{a}} + {{b}} + {{c}}',
    "models/m.sql": "select {{in_touched_partitions 1 2 3}} as total",
  });
  await project.ok("run");
  expect(await project.rows("select total from m")).toEqual([[6]]);
});
