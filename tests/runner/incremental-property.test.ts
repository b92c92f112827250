import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { dailySums, EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";

const EVENTS = '{{source "fleet" "events"}}';
const MODELS = {
  "models/row_wise.sql": `{{config row_wise=true}} select day, amount + 1 as amount from ${EVENTS} where amount > 0`,
  "models/ranked.sql": `{{config materialized="ephemeral"}} select day, rank() over (order by amount) as amount from ${EVENTS}`,
  "models/distinct_rows.sql": `{{config materialized="table"}} select distinct day, amount from ${EVENTS}`,
  "models/renamed.sql":
    '{{config materialized="ephemeral" row_wise=true}} select day, total as amount from {{ref "of_source"}}',
  "models/of_source.sql": dailySums(),
  "models/of_row_wise.sql": dailySums('(ref "row_wise")'),
  "models/of_window.sql": dailySums('(ref "ranked")'),
  "models/of_table.sql": dailySums('(ref "distinct_rows")'),
  "models/of_incremental.sql": dailySums('(ref "renamed")'),
  "models/in_turns.sql": dailySums(undefined, "partitions_per_batch=1"),
  "models/listed.sql": `{{config materialized="incremental" partition_by="day"}}
    select day, cast(sum(amount) as bigint) as total from ${EVENTS} where day is not null
    {{#if is_incremental}}
    and day in ({{#touched_partitions}} select day from {{changes (source "fleet" "events")}} as c {{/touched_partitions}})
    and day in (select day from ({{touched_partitions}}) as again)
    {{/if}}
    group by day`,
  "models/merged.sql": `{{config materialized="incremental" unique_key="id"}}
    select id, max(amount) as top from ${EVENTS} as e
    {{#if is_incremental}}
    where exists (select 1 from {{changes (source "fleet" "events")}} as c where c.id is not distinct from e.id)
    {{/if}}
    group by id`,
};
const BY_PARTITION = ["of_source", "of_row_wise", "of_window", "of_table", "of_incremental", "listed", "in_turns"];

const line = fc
  .tuple(
    fc.constantFrom("", 1, 2, 3),
    fc.constantFrom("", "2025-01-01", "2025-01-02", "2025-01-03"),
    fc.integer({ min: 0, max: 9 }),
  )
  .map((cells) => cells.join(","));
/** Runs, each of which lands some files. A name that comes again is a changed file. */
const history = fc.array(
  fc.array(fc.tuple(fc.constantFrom("a", "b", "c", "d"), fc.array(line, { maxLength: 4 })), {
    minLength: 1,
    maxLength: 2,
  }),
  {
    minLength: 3,
    maxLength: 4,
  },
);

describe.each(ENGINES)("on $name", (engine) => {
  test("for any split and order of the input, incremental equals a full rebuild", async () => {
    let increments = 0;
    const property = fc.asyncProperty(history, fc.boolean(), async (runs, mayChangeFiles) => {
      const { lib, write } = await libraryProject({ "models/sources.yml": EVENTS_SOURCE, ...MODELS }, engine);
      for (const [i, files] of runs.entries()) {
        for (const [j, [name, lines]] of files.entries())
          write({ [`data/events/${name}${mayChangeFiles ? "" : `${i}${j}`}.csv`]: eventsFile(...lines) });
        increments += (await lib.run()).nodes.filter(({ action }) => action === "incremental").length;
      }
      // Merging cannot delete, so it equals a rebuild only while no file loses rows.
      const selects = BY_PARTITION.map((name) => `select '${name}', day, null, total from ${name}`);
      if (!mayChangeFiles) selects.push("select 'merged', null, id, top from merged");
      const sql = selects.join(" union all ").replaceAll("day, null,", "day, cast(null as integer) as id,");
      const incremental = (await lib.rows(sql)).sort();
      await lib.run({ fullRefresh: true });
      expect(incremental).toEqual((await lib.rows(sql)).sort());
      expect((await lib.rows("select * from in_turns")).sort()).toEqual(
        (await lib.rows("select * from of_source")).sort(),
      );
    });
    await fc.assert(property, { seed: 20_251_014, numRuns: 6, endOnFailure: true });
    expect(increments).toBeGreaterThan(50);
  });
});
