import { existsSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { withEngine } from "../../src/engines/open.ts";
import { countingProject, publishedCount } from "../support/counting-project.ts";
import { DUCKDB, POSTGRES } from "../support/engines.ts";
import { outside } from "../support/outside.ts";
import { makeProject } from "../support/project.ts";

const table = (select) => `{{config materialized="table"}} ${select}`;

describe.each([DUCKDB, POSTGRES])("on $name", (engine) => {
  async function start(files) {
    const project = makeProject(files, await engine.target());
    return { project, ...outside(project) };
  }

  test("a user's view shows the new rows; if it no longer fits it is named, and nothing is published", async () => {
    const { project, faults, byHand, rows, leftovers } = await start({
      "models/mart.sql": table("select 1 as n"),
      "models/other.sql": table("select 1 as n"),
    });
    expect(await faults()).toEqual([]);
    await byHand("create view report as select n * 10 as n from mart; create view summary as select n from report");

    project.write({ "models/mart.sql": table("select true as added, 2 as n") });
    expect(await faults()).toEqual([]);
    expect(await rows("select n from summary")).toEqual([["20"]]);

    project.write({ "models/mart.sql": table("select 3 as renamed"), "models/other.sql": table("select 3 as n") });
    expect(await faults()).toEqual([expect.stringMatching(/view main\.report.* no longer fit/)]);
    expect(await rows("select * from summary, other")).toEqual([["20", "1"]]);
    expect(await leftovers()).toEqual([]);
  });

  test("rebuilding one selected model keeps our views on it", async () => {
    const { project, faults, rows } = await start({
      "models/base.sql": table("select 1 as n"),
      "models/near.sql": 'select n + 10 as n from {{ref "base"}}',
      "models/far.sql": 'select near.n + 100 as n from {{ref "near"}}',
    });
    expect(await faults()).toEqual([]);
    // The edit of `far` is not selected, so its published definition stays.
    project.write({
      "models/base.sql": table("select cast(2 as bigint) as n"),
      "models/far.sql": 'select 0 as n from {{ref "near"}}',
    });
    expect(await faults({ select: ["base"] })).toEqual([]);
    expect(await rows("select * from near, far")).toEqual([["12", "112"]]);
  });

  test("a table that we did not create is never replaced or dropped", async () => {
    const { project, faults, byHand, rows } = await start({ "models/ours.sql": table("select 1 as n") });
    expect(await faults()).toEqual([]);
    await byHand(
      "create table theirs as select 'precious' as v; drop table ours; create table ours as select * from theirs",
    );

    project.write({ "models/theirs.sql": table("select 2 as n") });
    await expect(faults({ fullRefresh: true })).rejects.toThrow(/main\.ours was not created by Headway.*main\.theirs/s);
    project.remove("models/ours.sql");
    await project.ok("prune", "--yes");
    expect(await rows("select * from ours, theirs")).toEqual([["precious", "precious"]]);
  });

  test("reserved words, Korean and names of 63 bytes work for every kind of model", async () => {
    // They differ only in their last character, which a cut name would lose.
    const [first, second] = ["가", "나"].map((last) => "역".repeat(20) + last);
    const columns = 'cast(1 as integer) as "order", \'강남\' as "역 ""이름"""';
    const merging = `{{config materialized="incremental" schema="user" unique_key="order" primary_key="order" volatile=true}}`;
    const { faults, rows, leftovers } = await start({
      "models/select.sql": `{{config materialized="table" schema="${first}" primary_key="order"}} select ${columns}`,
      [`models/${first}.sql`]: `${merging} select * from {{ref "select"}}`,
      [`models/${second}.sql`]: `${merging} select "${first}".* from {{ref "${first}"}}`,
      "models/table.sql": `{{config materialized="snapshot" unique_key="order" strategy="check"}} select * from {{ref "${second}"}}`,
      "models/group.sql": 'select "order", "역 ""이름""" from {{ref "table"}}',
    });
    for (const _run of [1, 2]) expect(await faults()).toEqual([]);
    expect(await rows(`select * from "group", "user"."${second}"`)).toEqual([["1", "강남", "1", "강남"]]);
    expect(await leftovers()).toEqual([]);
  });

  test("values come from a file to a query exactly, in any time zone", async () => {
    const { project } = await start({
      "seeds/values.csv": `big,exact,day,at,instant,words
9007199254740993,12345678901234567.891,2024-02-29,2025-03-30 02:30:00.5,2025-10-26T02:30:00+02:00,"똠 ""Straße"",\nit's"\n`,
      "seeds/values.yml": `seeds:
  - name: values
    columns:
      - { name: big, data_type: bigint }
      - { name: exact, data_type: "decimal(20,3)" }
      - { name: day, data_type: date }
      - { name: at, data_type: timestamp }
      - { name: instant, data_type: timestamptz }`,
      "models/kept.sql": table(`select *, '' as empty, cast(null as text) as absent from {{ref "values"}}`),
    });
    Object.assign(project.env, { TZ: "Europe/Berlin", PGTZ: "Asia/Seoul" });
    await project.ok("run");
    Object.assign(project.env, { TZ: "Pacific/Kiritimati" });
    const { stdout } = await project.ok("query", "select * from kept", "--format", "json");
    expect(stdout).toMatch(/"big": ?9007199254740993, ?"exact": ?12345678901234567\.891,/);
    expect(JSON.parse(stdout)[0]).toMatchObject({
      day: "2024-02-29",
      at: "2025-03-30T02:30:00.5",
      instant: "2025-10-26T00:30:00Z",
      words: '똠 "Straße",\nit\'s',
      empty: "",
      absent: null,
    });
  });

  test("a query cannot write", async () => {
    const { project, faults, rows } = await start({ "models/mart.sql": table("select 1 as n") });
    expect(await faults()).toEqual([]);
    const file = path.join(project.dir, "copied.csv");
    for (const sql of [
      "drop table mart",
      "create table made as select 1",
      "select 1; delete from mart",
      "commit; begin read write; delete from mart; commit",
      "with gone as (delete from mart returning n) select * from gone",
      "explain analyze delete from mart",
      `/* out */ copy mart to '${file}'`,
    ]) {
      await expect(rows(sql), sql).rejects.toThrow(/read-only|only reads|multiple commands|A CTE needs a SELECT/);
    }
    expect(await project.cli("query", "delete from mart")).toMatchObject({ code: 1, stdout: "" });
    expect([await rows("select n from mart"), existsSync(file)]).toEqual([[["1"]], false]);
  });

  test("a second run leaves with a clear message, or waits its turn", async () => {
    const profile = `targets:\n  ${engine.name}: { type: ${engine.name}, lock_wait: "\${WAIT:-0}" }\n`;
    const project = countingProject(await engine.target(), { "profiles.yml": profile });
    const warehouse = outside(project);
    const turnedAway = await withEngine(warehouse.target, () => project.cli("run"));
    const holder = {
      duckdb: `is locked by .*PID ${process.pid}.*\n.*headway publish`,
      postgres: "another run holds .*backend \\d+",
    };
    expect(turnedAway).toMatchObject({ code: 1, stderr: expect.stringMatching(holder[engine.name]) });

    project.env.WAIT = "120";
    const both = await Promise.all([project.ok("run"), project.ok("run")]);
    expect(both.map(({ stdout }) => stdout.split(".")[0]).sort()).toEqual(["Published", "Up to date"]);
    expect(await publishedCount(warehouse)).toBe(1);
  });
});
