import { describe, expect, test } from "vitest";
import { dailySums, EVENTS_SOURCE, eventsFile, libraryProject } from "./in-process.ts";

const AWKWARD = `it's "quoted" \\ 강남 Straße`;

/** What a project must do on every engine. */
export function engineSuite(engine) {
  describe(`on ${engine.name}`, () => {
    test("builds seeds, views, tables and ephemeral models, and then skips them", async () => {
      const { lib, write } = await libraryProject(
        {
          "seeds/stops.csv": "id,code\n1,007\n2,010\n",
          "models/inlined.sql":
            '{{config materialized="ephemeral"}} select id, code from {{ref "stops"}} -- no line end',
          "models/viewed.sql": 'with own as (select * from {{ref "inlined"}}) select id, code from own;',
          "models/stored.sql": `{{config materialized="table" schema="marts"}}
            select viewed.id, viewed.code, {{literal (var "text")}} as "select" from {{ref "viewed"}}`,
        },
        engine,
      );
      const vars = { text: AWKWARD };
      expect((await lib.run({ vars })).built).toEqual(["stops", "stored", "viewed"]);
      expect(await lib.rows("select * from marts.stored order by id")).toEqual([
        `1|007|${AWKWARD}`,
        `2|010|${AWKWARD}`,
      ]);
      expect(await lib.run({ vars })).toMatchObject({ built: [], published: false });

      write({ "seeds/stops.csv": "id,code\n3,030\n" });
      expect((await lib.run({ vars, select: ["stops"] })).built).toEqual(["stops", "viewed"]);
      expect(await lib.rows("select * from viewed")).toEqual(["3|030"]);
      expect((await lib.run({ vars })).built).toEqual(["stored"]);
    });

    test("publishes nothing if a test or a model fails, and reports each failure", async () => {
      const { lib, write } = await libraryProject(
        {
          "models/a.sql": '{{config materialized="table"}} select 1 as id',
          "models/b.sql": '{{config materialized="table"}} select 10 as n',
          "models/c.sql": "select 1 as n",
          "models/d.sql": 'select * from {{ref "c"}}',
          "models/m.yml": "models: [{ name: a, columns: [{ name: id, tests: [unique, not_null] }] }]",
        },
        engine,
      );
      await lib.run();
      write({
        "models/a.sql": '{{config materialized="table"}} select 2 as id union all select 2',
        "models/b.sql": '{{config materialized="table"}} select 20 as n',
        "models/c.sql": "-- one\n{{! two }}\nselect 1 as n,\n  no_such_column as m\nfrom (select 1 as x) as t",
      });
      const result = await lib.attempt();
      expect(result).toMatchObject({ ok: false, published: false });
      expect(result.faults).toMatch(/models\/c\.sql:4: .*no_such_column/);
      expect(result.node("d").status).toBe("blocked");
      expect(result.tests.find(({ id }) => id === "unique_a_id")).toMatchObject({
        status: "fail",
        failures: 1,
        sample: { rows: [["2", "2"]] },
      });
      expect(await lib.rows("select a.id, b.n from a cross join b")).toEqual(["1|10"]);
    });

    test("replaces the partitions that new and changed files touch, even null and emptied ones", async () => {
      const { lib, write } = await libraryProject(
        {
          "models/sources.yml": EVENTS_SOURCE,
          "models/daily.sql": dailySums(),
          "data/events/a.csv": eventsFile("1,2025-01-01,1", "2,2025-01-02,2", "3,,4"),
          "data/events/b.csv": eventsFile("4,2025-01-03,8"),
        },
        engine,
      );
      const totals = () => lib.rows("select * from daily order by day nulls last");
      await lib.run();
      write({
        "data/events/c.csv": eventsFile("5,2025-01-01,16", "6,,32"),
        "data/events/b.csv": eventsFile("4,2025-01-04,64"),
      });
      expect((await lib.run()).node("daily")).toMatchObject({ action: "incremental", rows: 3 });
      expect(await totals()).toEqual(["2025-01-01|17", "2025-01-02|2", "2025-01-04|64", "∅|36"]);
      expect(await lib.rows("select count(*) from raw.fleet_events")).toEqual(["6"]);
    });

    test("keeps a snapshot's history through changes, deletions and a full refresh", async () => {
      const { lib, write } = await libraryProject(
        {
          "seeds/fleet.csv": "id,colour\n1,red\n2,blue\n",
          "models/history.sql":
            '{{config materialized="snapshot" unique_key="id" hard_deletes="invalidate"}} select * from {{ref "fleet"}}',
        },
        engine,
      );
      await lib.run();
      write({ "seeds/fleet.csv": "id,colour\n1,green\n" });
      await lib.run({ fullRefresh: true });
      expect(await lib.rows("select id, colour, is_current from history order by id, valid_from")).toEqual([
        "1|red|false",
        "1|green|true",
        "2|blue|false",
      ]);
    });

    test("binds parameters as values, and runs data and unit tests on request", async () => {
      const { lib } = await libraryProject(
        {
          "seeds/words.csv": "word,n\nplain,1\n",
          "models/doubled.sql": 'select word, n * 2 as n from {{ref "words"}}',
          "analyses/echo.sql":
            'select {{param "text"}} as t, n + {{param "more" type="integer" default=1}} as n from {{ref "doubled"}}',
          "models/m.yml": `
models: [{ name: doubled, columns: [{ name: n, tests: [{ accepted_values: { values: [2] } }] }] }]
unit_tests:
  - { name: doubles, model: doubled, given: [{ input: ref('words'), rows: [{ n: 4 }] }], expect: { rows: [{ word: null, n: 8 }] } }`,
        },
        engine,
      );
      await lib.run();
      const text = `${AWKWARD}'; drop table words; --\n$1 \${x}`;
      expect(await lib.objects("echo", { text })).toEqual([{ t: text, n: "3" }]);
      const { tests } = await lib.test();
      expect(tests.map(({ id, status }) => `${id} ${status}`)).toEqual([
        "doubles pass",
        "accepted_values_doubled_n pass",
      ]);
    });
  });
}
