import { afterEach, describe, expect, test, vi } from "vitest";
import { prune } from "../../src/index.ts";
import { dailySums, EVENTS_SOURCE, eventsFile, libraryProject } from "./in-process.ts";

export const retainedSource = (retain = "10 days") =>
  EVENTS_SOURCE.replace("if_empty", `retain: ${retain}\n        retain_by: day\n        if_empty`);
/** Moves the calendar of this process, and leaves its clock running. */
export const setToday = (day) =>
  vi.useFakeTimers({ toFake: ["Date"], now: new Date(`${day}T12:00Z`), shouldAdvanceTime: true });
afterEach(() => vi.useRealTimers());

const EVENTS = '{{source "fleet" "events"}}';
const incremental = (config, sql) => `{{config materialized="incremental" ${config}}} ${sql}`;

export function retentionSuite(engine) {
  /** On 31 March, with rows of 1, 20, 21 and 30 March loaded. Ten days of retention begin on the 21st. */
  const loaded = async (files) => {
    setToday("2025-03-31");
    const project = await libraryProject(
      {
        "models/sources.yml": retainedSource(),
        "data/events/a.csv": eventsFile(
          "1,2025-03-01,1",
          "2,2025-03-20,2",
          "3,2025-03-21,4",
          "4,2025-03-30,8",
          "5,,16",
        ),
        ...files,
      },
      engine,
    );
    await project.lib.run();
    const stored = async (name, columns = "*") => (await project.lib.rows(`select ${columns} from ${name}`)).sort();
    return { ...project, stored, ids: async (name = EVENTS) => (await stored(name, "id")).join() };
  };

  describe(`retention on ${engine.name}`, () => {
    test("old rows go, and their sums stay through late rows, edits and the end of retention", async () => {
      const { lib, write, remove, stored, ids } = await loaded({
        "models/daily.sql": dailySums(),
        "models/shown.sql": `select * from ${EVENTS}`,
        "models/through_view.sql": dailySums('(ref "shown")'),
        "models/merged.sql": incremental(
          'unique_key="day"',
          `select day, cast(sum(amount) as bigint) as total from ${EVENTS} group by day`,
        ),
        "models/appended.sql": incremental(
          "",
          `select id from {{#if is_incremental}}{{changes (source "fleet" "events")}}{{else}}${EVENTS}{{/if}} as e`,
        ),
      });
      const sums = ["2025-03-01|1", "2025-03-20|2", "2025-03-21|4", "2025-03-30|8", "∅|16"];
      const expectSums = async (rows) => {
        for (const name of ["daily", "through_view", "merged"]) expect(await stored(name), name).toEqual(rows);
      };
      const foreseen = await lib.run({ dryRun: true });
      expect(foreseen.node("source:fleet.events").reason).toBe("retain drops 2 rows from before 2025-03-21");
      expect(await ids()).toBe("1,2,3,4,5");

      expect((await lib.run()).warned).toBe("");
      expect([await ids(), await ids("appended")]).toEqual(["3,4,5", "1,2,3,4,5"]);
      await expectSums(sums);
      expect((await lib.run()).built).toEqual([]);

      // A late row of a summed day would replace the whole sum. A day that was never seen can still be added.
      write({ "data/events/b.csv": eventsFile("6,2025-03-20,100", "7,2025-03-02,32", "8,2025-03-30,64") });
      expect((await lib.run()).warned.match(/1 new row left out: the stored ones stay/g)).toHaveLength(3);
      sums.splice(3, 1, "2025-03-30|72");
      sums.splice(1, 0, "2025-03-02|32");
      await expectSums(sums);

      // The source is loaded again from what is left of its files, and forgets nothing that it has dropped.
      write({
        "models/sources.yml": `${EVENTS_SOURCE}          - { name: note, if_absent: ignore }\n`,
        "models/daily.sql": dailySums().replace("sum(amount)", "sum(amount + 0)"),
      });
      expect((await lib.run()).warned).toMatch(
        /daily.sql: not rebuilt .* retain has dropped the input of 4 stored rows/,
      );
      await expectSums(sums);
      remove("models/daily.sql");
      await prune(await lib.open(), {});
      expect(await stored("daily")).toEqual(sums);

      await lib.run({ fullRefresh: true });
      expect(await stored("merged")).toContain("2025-03-20|102");
    });

    test("a late row warns, also if it equals the stored sum of its day", async () => {
      const { lib, write, stored } = await loaded({ "models/daily.sql": dailySums() });
      await lib.run();
      // All rows of the 21st are kept, so that sum is only made again.
      write({ "data/events/b.csv": eventsFile("6,2025-03-20,2", "7,2025-03-21,0") });
      expect((await lib.run()).warned).toContain("1 new row left out");
      expect(await stored("daily")).toContain("2025-03-20|2");
    });

    test("a model of each strategy drops its old rows beside new ones, and does not take them again", async () => {
      const all = `select id, day, amount from ${EVENTS}`;
      const { lib, write, ids, stored } = await loaded({
        "models/sources.yml": EVENTS_SOURCE,
        "models/merged.sql": incremental('unique_key="id" retain="10 days" retain_by="day"', all),
        "models/parted.sql": incremental('partition_by="day" retain="10 days"', all),
        "models/appended.sql": incremental('retain="10 days" retain_by="day"', `${all} where {{after_watermark "id"}}`),
        "models/daily.sql": dailySums('(ref "parted")'),
      });
      const expectIds = async (wanted) => {
        for (const name of ["merged", "parted", "appended"]) expect(await ids(name), name).toBe(wanted);
      };
      await lib.run();
      await expectIds("3,4,5");

      setToday("2025-04-01");
      write({ "data/events/b.csv": eventsFile("6,2025-04-01,32") });
      expect((await lib.run()).warned).toBe("");
      await expectIds("4,5,6");
      expect((await lib.run()).built).toEqual([]);
      expect(await stored("daily", "total")).toEqual(["1", "16", "2", "32", "4", "8"]);
    });

    test("no row goes before every child has read it, or while a test fails", async () => {
      const { lib, write, ids } = await loaded({ "models/daily.sql": dailySums() });
      write({ "models/later.sql": dailySums() });
      expect((await lib.run()).warned).toContain("retain drops no rows until later has read them");
      expect(await ids()).toBe("1,2,3,4,5");

      write({ "tests/data/enough.sql": `select count(*) as n from ${EVENTS} having count(*) < 5` });
      expect((await lib.attempt()).faults).toContain("enough");
      expect(await ids()).toBe("1,2,3,4,5");
    });

    test("it warns of a sum that cannot outlive its rows, and of one that covers more days than are kept", async () => {
      const month = "cast(date_trunc('month', day) as date)";
      const { lib, write, stored } = await loaded({
        "models/whole.sql": `{{config materialized="table"}} select cast(sum(amount) as bigint) as total from ${EVENTS}`,
        "models/monthly.sql": incremental(
          'partition_by="month_start"',
          `select ${month} as month_start, cast(sum(amount) as bigint) as total from ${EVENTS} where day is not null group by 1`,
        ),
      });
      expect((await lib.run({ dryRun: true })).warned).toContain("made of the rows that retain keeps: whole\n");
      write({ "data/events/b.csv": eventsFile("6,2025-03-31,32") });
      expect((await lib.run()).warned).toMatch(/monthly.sql: 1 new row left out.*\n.*retain more days/);
      expect([await stored("whole"), await stored("monthly")]).toEqual([["60"], ["2025-03-01|15"]]);
    });
  });
}
