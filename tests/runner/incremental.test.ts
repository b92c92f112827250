import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { dailySums, EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";

const EVENTS = '{{source "fleet" "events"}}';
const NEW_EVENTS = `{{#if is_incremental}} {{changes (source "fleet" "events")}} {{else}} ${EVENTS} {{/if}}`;
/** `how` tells the rows of an increment from those of a full build. */
const HOW = "{{#if is_incremental}} 1 {{else}} 0 {{/if}} as how";
const model = (config, columns = "id, amount") =>
  `{{config materialized="incremental" ${config}}} select ${columns}, ${HOW} from ${NEW_EVENTS} as e`;

describe.each(ENGINES)("on $name", (engine) => {
  /** A project whose model `m` is built from one file. */
  const started = async (sql, files = {}, first = ["1,2025-01-01,10", "2,2025-01-02,20"]) => {
    const project = await libraryProject(
      { "models/sources.yml": EVENTS_SOURCE, "models/m.sql": sql, "data/events/1.csv": eventsFile(...first), ...files },
      engine,
    );
    await project.lib.run();
    let count = 1;
    const land = (...lines) => project.write({ [`data/events/${++count}.csv`]: eventsFile(...lines) });
    return { ...project, land, stored: () => project.lib.rows("select * from m order by 1 nulls last, 2") };
  };

  test("append adds the new rows, and new data alone rebuilds nothing", async () => {
    const { lib, land, stored } = await started(model(""));
    land("1,2025-01-03,30");
    expect((await lib.run()).node("m")).toMatchObject({ action: "incremental", rows: 1 });
    expect(await stored()).toEqual(["1|10|0", "1|30|1", "2|20|0"]);
    await lib.run({ fullRefresh: true });
    expect(await stored()).toEqual(["1|10|0", "1|30|0", "2|20|0"]);
  });

  test("merge replaces rows by key, and a null key matches a null key", async () => {
    const { lib, land, stored } = await started(model('unique_key="id, day"', "id, day, amount"), {}, [
      "1,,10",
      ",,20",
      "3,2025-01-01,30",
    ]);
    land("1,,11", ",,21", "3,,31");
    await lib.run();
    expect(await stored()).toEqual(["1|∅|11|1", "3|2025-01-01|30|0", "3|∅|31|1", "∅|∅|21|1"]);
  });

  test("a key that repeats in a batch or a first build is printed, and nothing is written", async () => {
    const { lib, land, stored } = await started(model('unique_key="id"'));
    land("7,2025-01-03,1", "7,2025-01-03,2", "8,2025-01-03,3");
    for (const fullRefresh of [false, true]) {
      expect((await lib.attempt({ fullRefresh })).faults).toMatch(
        /models\/m\.sql: the unique_key repeats: id=7 \(2 rows\)\n/,
      );
    }
    expect(await stored()).toEqual(["1|10|0", "2|20|0"]);
  });

  test("a lookback counts from the stored watermark, however long ago that is", async () => {
    const { lib, land, stored } = await started(
      `{{config materialized="incremental" unique_key="id"}}
       select id, day, ${HOW} from ${EVENTS} where {{after_watermark "day" lookback="2 days"}}`,
      {},
      ["1,2001-01-01,0", "2,2001-01-10,0"],
    );
    land("3,2001-01-08,0", "4,2001-01-07,0");
    await lib.run();
    expect(await stored()).toEqual(["1|2001-01-01|0", "2|2001-01-10|1", "3|2001-01-08|1"]);
  });

  test("a watermark lets everything into an empty table", async () => {
    const sql = `{{config materialized="incremental"}} select id, day from ${EVENTS} where {{after_watermark "day"}}`;
    const { lib, land, stored } = await started(sql, {}, []);
    land("1,2001-01-01,0");
    await lib.run();
    land("2,2001-01-02,0");
    await lib.run();
    expect(await stored()).toEqual(["1|2001-01-01", "2|2001-01-02"]);
  });

  test("tests and children see the would-be table, and a failure leaves the stored one", async () => {
    const { lib, land, stored, remove } = await started(model(""), {
      "models/total.sql":
        '{{config materialized="table"}} select cast(sum(amount) as bigint) as total from {{ref "m"}}',
      "models/m.yml":
        "models: [{ name: m, columns: [{ name: id, tests: [unique] }, { name: amount, tests: [not_null] }] }]",
    });
    land("1,2025-01-03,");
    const { tests } = await lib.attempt();
    expect(tests.map(({ id, status }) => `${id} ${status}`)).toEqual(["unique_m_id fail", "not_null_m_amount fail"]);
    expect(await stored()).toEqual(["1|10|0", "2|20|0"]);
    remove("data/events/2.csv");
    land("3,2025-01-03,5");
    await lib.run();
    expect(await lib.rows("select total from total")).toEqual(["35"]);
  });

  test("a threshold counts the old failures with the new", async () => {
    const yaml = `models: [{ name: m, columns: [{ name: amount, tests: [{ not_null: { error_if: "> 1" } }] }] }]`;
    const { lib, land } = await started(model(""), { "models/m.yml": yaml }, ["1,2025-01-01,"]);
    land("2,2025-01-01,");
    expect((await lib.attempt()).tests).toMatchObject([{ status: "fail", failures: 2 }]);
  });

  test("rows published untested are tested by the next run, with the new ones", async () => {
    const yaml = "models: [{ name: m, columns: [{ name: amount, tests: [not_null] }] }]";
    const { lib, land } = await started(model(""), { "models/m.yml": yaml });
    land("3,2025-01-01,");
    await lib.run({ tests: false });
    land("4,2025-01-01,1");
    expect((await lib.attempt()).tests).toMatchObject([{ status: "fail", failures: 1 }]);
  });

  test("it is rebuilt when its SQL, or SQL or a seed upstream, changes, but not for a description", async () => {
    const scaled = (more) =>
      `{{config row_wise=true}} select id, amount * factor ${more} as amount from ${EVENTS} cross join {{ref "factor"}}`;
    const reading = (more) => `{{config materialized="incremental"}} select id, amount ${more} as amount, ${HOW}
      from {{#if is_incremental}} {{changes (ref "scaled")}} {{else}} {{ref "scaled"}} {{/if}} as s`;
    const files = { "seeds/factor.csv": "factor\n1\n", "models/scaled.sql": scaled("") };
    const { lib, land, stored, write } = await started(reading(""), files, ["1,2025-01-01,10"]);
    land("2,2025-01-01,20");
    const afterEdit = async (edit) => {
      write(edit);
      await lib.run();
      return stored();
    };
    expect(await afterEdit({})).toEqual(["1|10|0", "2|20|1"]);
    expect(await afterEdit({ "models/m.yml": "models: [{ name: m, description: Words. }]" })).toEqual([
      "1|10|0",
      "2|20|1",
    ]);
    expect(await afterEdit({ "seeds/factor.csv": "factor\n2\n" })).toEqual(["1|20|0", "2|40|0"]);
    expect(await afterEdit({ "models/scaled.sql": scaled("+ 1") })).toEqual(["1|21|0", "2|41|0"]);
    expect(await afterEdit({ "models/m.sql": reading("+ 100") })).toEqual(["1|121|0", "2|141|0"]);
  });

  test("a new description becomes the column's comment, also beside new rows", async () => {
    const { lib, land, write } = await started(model('unique_key="id"'));
    write({ "models/m.yml": "models: [{ name: m, columns: [{ name: id, description: It's the key. }] }]" });
    land("1,2025-01-03,30");
    expect((await lib.run()).node("m").action).toBe("incremental");
    const sql = {
      duckdb: "select comment from duckdb_columns() where table_name = 'm' and column_name = 'id'",
      postgres: "select col_description('m'::regclass, 1)",
    }[engine.name];
    expect(await lib.rows(sql)).toEqual(["It's the key."]);
  });

  test("a watermark model is rebuilt when logic upstream changes", async () => {
    const scaled = (factor) => `select id, amount * ${factor} as amount from ${EVENTS}`;
    const sql = '{{config materialized="incremental"}} select * from {{ref "scaled"}} where {{after_watermark "id"}}';
    const { lib, stored, write } = await started(sql, { "models/scaled.sql": scaled(1) });
    write({ "models/scaled.sql": scaled(2) });
    const notices = [];
    await lib.run({ emit: ({ event, message }) => event === "notice" && notices.push(message) });
    expect(await stored()).toEqual(["1|20", "2|40"]);
    expect(notices).toEqual(["Rebuilding m: SQL or a seed changed upstream, through scaled"]);
  });

  test("append takes only the rows that a changed file gained, and says that it keeps the withdrawn ones", async () => {
    const through = model("").replaceAll('(source "fleet" "events")', '(ref "v")').replace(EVENTS, '{{ref "v"}}');
    const { lib, stored, write } = await started(model(""), {
      "models/v.sql": `{{config row_wise=true}} select id, amount from ${EVENTS}`,
      "models/through.sql": through,
    });
    write({ "data/events/1.csv": eventsFile("1,2025-01-01,10", "2,2025-01-02,20", "3,2025-01-03,30") });
    expect((await lib.run()).warnings).toEqual([]);
    write({ "data/events/1.csv": eventsFile("1,2025-01-01,10", "3,2025-01-03,30", "3,2025-01-03,30") });
    expect((await lib.run()).warnings.map(({ message }) => message)).toEqual(
      Array(2).fill(expect.stringContaining("lost or changed 1 row")),
    );
    expect(await stored()).toEqual(["1|10|0", "2|20|0", "3|30|1", "3|30|1"]);
    expect(await lib.rows("select * from through order by 1")).toEqual(await stored());
  });

  test("a patch that only removes rows reaches the children, and the stored row count", async () => {
    const { lib, write } = await started(dailySums(), {
      "models/child.sql": '{{config materialized="table"}} select count(*) as n from {{ref "m"}}',
    });
    write({ "data/events/1.csv": eventsFile() });
    await lib.run();
    expect(await lib.rows("select n from child")).toEqual(["0"]);
    const records = await lib.rows("select value from _headway.state where key in ('main.m', 'raw.fleet_events')");
    expect(records.map((json) => JSON.parse(json).rows)).toEqual([0, 0]);
  });

  test("a stricter threshold judges the stored rows again", async () => {
    const yaml = (limit) => ({
      "models/m.yml": `models: [{ name: m, columns: [{ name: amount, tests: [{ not_null: { error_if: "> ${limit}" } }] }] }]`,
    });
    const { lib, write } = await started(model(""), yaml(1), ["1,2025-01-01,"]);
    write(yaml(0));
    expect(await lib.attempt()).toMatchObject({ built: [], tests: [{ status: "fail", failures: 1 }] });
  });

  test("a change that it missed, because only the parent was selected, is not lost", async () => {
    const { lib, land, stored, write } = await started(dailySums());
    write({ "data/events/1.csv": eventsFile("1,2025-01-01,11") });
    await lib.run({ select: ["source:fleet"] });
    land("3,2025-01-03,30");
    await lib.run();
    expect(await stored()).toEqual(["2025-01-01|11", "2025-01-03|30"]);
  });

  test("a change that showed through a view, while an edit kept the view out of the run, is not lost", async () => {
    const view = `select day, amount from ${EVENTS}`;
    const { lib, land, stored, write } = await started(dailySums('(ref "v")'), { "models/v.sql": view });
    write({ "models/v.sql": `${view} where true` });
    land("3,2025-01-03,30");
    await lib.run({ select: ["source:fleet"] });
    write({ "models/v.sql": view });
    await lib.run();
    expect(await stored()).toEqual(["2025-01-01|10", "2025-01-02|20", "2025-01-03|30"]);
  });

  test("an increment that changes nothing spares the children", async () => {
    const { lib, land } = await started(`${model("")} where amount > 5`, {
      "models/child.sql": '{{config materialized="table"}} select * from {{ref "m"}}',
    });
    land("3,2025-01-01,1");
    expect((await lib.run()).node("child").status).toBe("unchanged");
    expect((await lib.run()).built).toEqual([]);
  });

  test("full_refresh=false is never rebuilt: it warns, and on_schema_change decides", async () => {
    const kept = (columns, policy) =>
      model(`full_refresh=false ${policy ? `on_schema_change="${policy}"` : ""}`, columns);
    const { lib, land, stored, write } = await started(kept("id, amount"), {}, ["1,2025-01-01,10"]);
    const edit = (sql, row) => {
      write({ "models/m.sql": sql });
      if (row) land(row);
      return lib.attempt();
    };

    const { warnings } = await edit(kept("id, amount + 1 as amount"), "2,2025-01-02,20");
    expect(warnings).toMatchObject([
      { place: { file: "models/m.sql" }, message: expect.stringContaining("full_refresh=false") },
    ]);
    await lib.run({ select: ["m"], fullRefresh: true });
    expect(await stored()).toEqual(["1|10|0", "2|21|1"]);

    expect((await edit(kept("id, day"), "3,2025-01-03,30")).faults).toContain("day is new, amount is gone");
    await edit(kept("id, day", "append_new_columns"));
    expect(await stored()).toEqual(["1|10|0|∅", "2|21|1|∅", "3|∅|1|2025-01-03"]);
    await edit(kept("id, day", "append_new_columns"), "4,2025-01-04,40");
    expect((await stored()).at(-1)).toBe("4|∅|1|2025-01-04");

    const widened = "cast(id as bigint) as id, day";
    expect((await edit(kept(widened, "append_new_columns"))).faults).toContain("id was integer and is bigint");
    await edit(kept(widened, "sync_all_columns"));
    expect(await stored()).toEqual(["1|∅|0", "2|∅|1", "3|2025-01-03|1", "4|2025-01-04|1"]);
  });
});
