import { describe, expect, test } from "vitest";
import { prune } from "../../src/index.ts";
import { EVENTS_SOURCE, eventsFile, libraryProject } from "./in-process.ts";

const incremental = (config, sql) => `{{config materialized="incremental" ${config}}} ${sql}`;
const snapshot = (config, sql) => `{{config materialized="snapshot" unique_key="id" ${config}}} ${sql}`;
const DAYS = "day,n\n2025-01-01,1\n2025-01-02,2\n2025-01-03,3\n";
const source = (columns) => ({
  "models/sources.yml": `sources: [{ name: d, tables: [{ name: e, files: e/**, columns: [${columns}] }] }]`,
});
const ID = "{ name: id, data_type: integer }";

/** What every engine does with rows that cannot be made again. */
export function historySuite(engine) {
  /** A project that has seen `inbox` with the id 1, and then with only the id 2. */
  const outlivingInbox = async (files) => {
    const project = await libraryProject(files, engine);
    for (const id of [1, 2]) {
      await project.setTable("inbox", `select ${id} as id, ${id}0 as n`);
      await project.lib.run();
    }
    return { ...project, stored: (name) => project.lib.rows(`select * from ${name} order by 1, 2`) };
  };

  describe(`history on ${engine.name}`, () => {
    test("an edit above an outside table extends a model of each strategy, and only a full refresh gives rows up", async () => {
      const reading = 'select * from {{ref "stg"}} where {{after_watermark "id"}}';
      const stg = (columns) => `select id, ${columns} from inbox cross join {{ref "factor"}}`;
      const { lib, write, stored, setTable } = await outlivingInbox({
        "seeds/factor.csv": "factor\n1\n",
        "models/stg.sql": stg("n * factor as n"),
        "models/merged.sql": incremental('unique_key="id"', reading),
        "models/appended.sql": incremental("", reading),
        "models/parted.sql": incremental('partition_by="id"', reading),
      });
      const expectAll = async (rows) => {
        for (const name of ["merged", "appended", "parted"]) expect(await stored(name), name).toEqual(rows);
      };

      write({ "seeds/factor.csv": "factor\n2\n", "models/stg.sql": stg("n * factor as n, 7 as more") });
      await setTable("inbox", "select 3 as id, 30 as n");
      expect((await lib.run({ dryRun: true })).node("merged").reason).toMatch(/keeps its rows.*--full-refresh/);
      const { warned } = await lib.run();
      expect(warned.match(/would lose 2 stored rows.*\n.*--full-refresh/g)).toHaveLength(3);
      await expectAll(["1|10|∅", "2|20|∅", "3|60|7"]);

      // Now Headway holds all the inputs, but the stored rows came from others.
      write({ "models/stg.sql": 'select 4 as id, factor as n, 7 as more from {{ref "factor"}}' });
      await lib.run();
      await expectAll(["1|10|∅", "2|20|∅", "3|60|7", "4|2|7"]);
      await lib.run({ fullRefresh: true });
      await expectAll(["4|2|7"]);
    });

    test("a rebuild that loses nothing is published, but not one that shrinks a partition", async () => {
      const sql = (n) =>
        incremental('partition_by="day"', `select day, ${n} as n from inbox where {{after_watermark "day"}}`);
      const { lib, write, setTable } = await libraryProject({ "models/m.sql": sql("n") }, engine);
      await setTable("inbox", "select 1 as day, 1 as n union all select 1, 2");
      await lib.run();
      write({ "models/m.sql": sql("n * 10") });
      expect((await lib.run()).warned).toBe("");
      await setTable("inbox", "select 1 as day, 2 as n");
      write({ "models/m.sql": sql("n * 100") });
      expect((await lib.run()).warned).toContain("would lose 1 stored row");
      expect(await lib.rows("select n from m order by 1")).toEqual(["10", "20"]);
    });

    test("the columns of an outside table change as on_schema_change says", async () => {
      const merged = (policy) =>
        incremental(`unique_key="id" ${policy ? `on_schema_change="${policy}"` : ""}`, "select * from inbox");
      const { lib, stored, setTable } = await outlivingInbox({
        "models/unset.sql": merged(),
        "models/failing.sql": merged("fail"),
        "models/appending.sql": merged("append_new_columns"),
        "models/syncing.sql": merged("sync_all_columns"),
      });
      await setTable("inbox", "select 3 as id, 5 as more");
      const { faults, warned } = await lib.attempt({ keepGoing: true });
      expect(faults).toMatch(/^models\/failing\.sql: its columns changed \(more is new, n is gone\)[^\n]*\n[^\n]*$/);
      expect(warned).toContain("unset.sql: it no longer selects n");
      for (const name of ["unset", "appending"]) expect(await stored(name)).toEqual(["1|10|∅", "2|20|∅", "3|∅|5"]);
      expect(await stored("syncing")).toEqual(["1|∅", "2|∅", "3|5"]);

      await setTable("inbox", "select cast(5000000000 as bigint) as id, 5 as more");
      await lib.run({ select: ["unset"] });
      expect(await lib.rows("select id from unset order by 1")).toEqual(["1", "2", "3", "5000000000"]);
    });

    test("on_schema_change also holds where a rebuild would lose no row", async () => {
      const sql = (policy, columns) =>
        incremental(`unique_key="n" on_schema_change="${policy}"`, `select ${columns} from {{ref "days"}}`);
      const { lib, write } = await libraryProject(
        { "seeds/days.csv": DAYS, "models/m.sql": sql("fail", "n, day") },
        engine,
      );
      await lib.run();
      write({ "models/m.sql": sql("fail", "n") });
      expect((await lib.attempt()).faults).toContain("day is gone");
      write({ "models/m.sql": sql("append_new_columns", "n").concat(" where n = 3") });
      expect((await lib.run()).warned).toContain("would lose the column day");
      expect(await lib.rows("select * from m order by 1")).toEqual(["1|2025-01-01", "2|2025-01-02", "3|∅"]);
    });

    test("a variable of the run keeps history, silently if it is declared a parameter", async () => {
      const daily = (n) => incremental('partition_by="day"', `select day, ${n} as n from {{ref "today"}}`);
      const { lib, write } = await libraryProject(
        {
          "seeds/days.csv": DAYS,
          "models/today.sql": 'select * from {{ref "days"}} where day = cast({{literal (var "run_date")}} as date)',
          "models/daily.sql": daily("n"),
        },
        engine,
      );
      const on = async (day) => (await lib.run({ vars: { run_date: `2025-01-0${day}` } })).warned;
      // A query compiles the project too.
      const settings = "name: scratch\nvars: { run_date: 2025-01-01 }\n";
      write({ "project.yml": settings });
      expect(await on(1)).toBe("");
      expect(await on(2)).toMatch(/the value of run_date changed.*\n.*parameters: \[run_date\].*--full-refresh/);
      write({ "project.yml": `${settings}parameters: [run_date]\n` });
      expect(await on(3)).toBe("");
      expect(await lib.rows("select n from daily order by day")).toEqual(["1", "2", "3"]);

      write({ "models/daily.sql": daily("n * 10") });
      expect(await on(2)).toContain("its SQL or settings changed");
      expect(await lib.rows("select n from daily order by day")).toEqual(["1", "20", "3"]);
    });

    test("append over the changes of an outside table repeats no row", async () => {
      const source = '(source "main" "inbox")';
      const { lib, stored } = await outlivingInbox({
        "models/sources.yml": "sources: [{ name: main, tables: [{ name: inbox }] }]",
        "models/log.sql": incremental(
          "",
          `select * from {{#if is_incremental}} {{changes ${source}}} {{else}} {{source "main" "inbox"}} {{/if}} as i`,
        ),
      });
      await lib.run();
      expect(await stored("log")).toEqual(["1|10", "2|20"]);
    });

    test("a source keeps the rows of files that have left, whatever happens to its declaration", async () => {
      const { lib, write, remove } = await libraryProject(
        {
          ...source(ID),
          "models/m.sql": 'select * from {{source "d" "e"}}',
          "data/e/a.csv": "id,x\n1,a\n",
          "data/e/b.csv": "id,x\n2,b\n",
        },
        engine,
      );
      const rows = () => lib.rows("select id, x from m order by 1");
      await lib.run();
      remove("data/e/a.csv");
      write(source("{ name: x }, { name: id, data_type: bigint }"));
      for (const dryRun of [true, false]) {
        const { warnings } = await lib.run({ dryRun });
        expect(warnings).toMatchObject([{ message: expect.stringMatching(/e\/a\.csv, with nulls in x$/) }]);
      }
      expect(await rows()).toEqual(["1|∅", "2|b"]);
      expect(await lib.run()).toMatchObject({ built: [], warnings: [] });

      write(source("{ name: id, data_type: bigint }"));
      await expect(lib.run()).rejects.toThrow("would lose their values of x");

      write({ ...source("{ name: x }, { name: id, data_type: bigint }"), "data/e/a.csv": "id,x\n1,a\n" });
      await lib.run();
      expect(await rows()).toEqual(["1|a", "2|b"]);
    });

    test("another materialization and prune spare what cannot be made again, and drop what can", async () => {
      const { lib, write, remove, stored } = await outlivingInbox({
        "models/sources.yml": `${EVENTS_SOURCE}      - { name: whole, files: whole/*.csv, columns: [{ name: id }] }`,
        "data/events/a.csv": eventsFile("1,2025-01-01,1"),
        "data/whole/a.csv": "id\n1\n",
        "models/kept.sql": incremental('unique_key="id"', "select * from inbox"),
        "models/spare.sql": incremental('unique_key="id"', 'select * from {{source "fleet" "events"}}'),
      });
      write({ "models/kept.sql": '{{config materialized="table"}} select * from inbox' });
      await expect(lib.run()).rejects.toThrow(/main\.kept holds rows .*\n.*--full-refresh/);

      for (const name of ["models/kept.sql", "models/spare.sql", "models/sources.yml", "data/events"]) remove(name);
      const { orphans, irreplaceable } = await prune(await lib.open(), { drop: true });
      expect(orphans.map(({ name }) => name).sort()).toEqual(["fleet_whole", "spare"]);
      expect(irreplaceable.map(({ name }) => name).sort()).toEqual(["fleet_events", "kept"]);
      expect(await stored("kept")).toEqual(["1|10", "2|20"]);
    });

    test("a snapshot takes its history to another schema, and takes a wider type", async () => {
      const { lib, write, setTable } = await outlivingInbox({
        "models/history.sql": snapshot("", "select * from inbox"),
      });
      write({ "models/history.sql": snapshot('schema="moved"', "select * from inbox") });
      expect((await lib.run()).warned).toContain("moved.history starts with a copy of the history in main.history");
      await setTable("inbox", "select cast(2 as bigint) as id, cast(5000000000 as bigint) as n");
      expect((await lib.run()).warned).toBe("");
      await setTable("inbox", "select 2 as id, 7 as n");
      await lib.run();
      expect(await lib.rows("select id, n, is_current from moved.history order by id, valid_from")).toEqual([
        "1|10|true",
        "2|20|false",
        "2|5000000000|false",
        "2|7|true",
      ]);
    });
  });
}
