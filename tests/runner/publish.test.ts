import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { withReader } from "../../src/engines/open.ts";
import { publishMarts } from "../../src/features/publish/publish-marts.ts";
import { POSTGRES } from "../support/engines.ts";
import { outside } from "../support/outside.ts";
import { makeProject } from "../support/project.ts";

const FILES = {
  "project.yml": "name: shipping\ndata: data\nmodels:\n  marts: { +schema: marts, +materialized: table }\n",
  "profiles.yml": "targets:\n  second: { type: duckdb, path: bi/published.duckdb }\n",
  "models/staged.sql": '{{config materialized="table"}} select 1 as n',
  "models/marts/counted.sql": '{{config primary_key="n"}} select n from {{ref "staged"}}',
  "models/marts/viewed.sql": '{{config materialized="view"}} select n * 10 as n from {{ref "counted"}}',
  "models/marts/fixed.sql": "select 'same' as word",
  "models/marts/private.sql": "{{config publish=false}} select 1 as n",
  "models/marts/marts.yml":
    "models: [{ name: counted, description: Counts., columns: [{ name: n, tests: [not_null] }] }]",
};
const staged = (value) => ({ "models/staged.sql": `{{config materialized="table"}} select ${value} as n` });
const TABLES = `select table_schema, table_name, table_type from information_schema.tables
  where table_schema in ('main', 'marts') order by 2`;

async function start(name, files) {
  const project = makeProject({ ...FILES, ...files }, { ...(await POSTGRES.target()), name: "duckdb" });
  const [source, copy] = [outside(project), outside(project, name)];
  /** Builds and ships in this process, and gives the marts that went. */
  const publish = async (options, changes) => {
    expect(await source.faults(options)).toEqual([]);
    const workspace = await source.workspace();
    const targets = { ...workspace.targets, resolve: () => copy.target };
    return (await publishMarts({ ...workspace, targets, ...changes }, name, options)).shipped.toSorted();
  };
  return { project, publish, ...copy };
}

describe.each(["postgres", "second"])("to %s", (name) => {
  test("only the marts that changed are shipped, as tables, and only if the tests pass", async () => {
    const { project, publish, rows } = await start(name);
    expect((await project.ok("publish", name)).stdout).toMatch(/Shipped 3 marts to .*; 0 unchanged/);
    expect(await rows(TABLES)).toEqual(["counted", "fixed", "viewed"].map((mart) => ["marts", mart, "BASE TABLE"]));
    expect(await publish()).toEqual([]);

    project.write(staged(2));
    expect((await project.ok("run", "--publish", name)).stdout).toMatch(/Shipped 2 marts to .*; 1 unchanged/);
    const all = "select * from marts.counted, marts.viewed, marts.fixed";
    expect(await rows(all)).toEqual([["2", "20", "same"]]);

    project.write(staged("null::int"));
    expect((await project.cli("publish", name)).code).toBe(1);
    expect(await rows(all)).toEqual([["2", "20", "same"]]);

    // The view must read the source's new rows, not the copy's old ones.
    project.write(staged(3));
    expect(await publish({ select: ["+viewed"], exclude: ["fixed"] })).toEqual(["counted", "viewed"]);
    expect(await rows(all)).toEqual([["3", "30", "same"]]);
    project.write({ "models/marts/fixed.sql": "select 'new' as word", ...staged(4) });
    expect(await publish({ select: ["fixed"] })).toEqual(["fixed"]);
    expect(await rows(all)).toEqual([["3", "30", "new"]]);
  });

  test("a user's tables and views stay, and a copy that was dropped comes back", async () => {
    const { project, publish, rows, byHand } = await start(name);
    await publish();
    await byHand("create view marts.report as select n from marts.counted; drop table marts.fixed");
    project.write(staged(2));
    expect(await publish()).toEqual(["counted", "fixed", "viewed"]);
    expect(await rows("select n from marts.report")).toEqual([["2"]]);

    await byHand("drop table marts.viewed; create table marts.viewed as select 'mine' as n");
    project.write(staged(3));
    await expect(publish()).rejects.toThrow(/marts\.viewed was not created by Headway/);
    expect(await rows("select * from marts.report, marts.viewed")).toEqual([["2", "mine"]]);
  });

  test("marts from another data folder, or a newer Headway's, are not overwritten", async () => {
    const { project, publish, byHand } = await start(name);
    await publish();
    project.write(staged(2));
    const elsewhere = { dataLocation: path.join(project.dir, "sample") };
    await expect(publish({}, elsewhere)).rejects.toThrow(/published from the data in data, not sample/);
    expect(await publish({ fullRefresh: true }, elsewhere)).toHaveLength(3);
    await byHand("update _headway.state set value = '999' where key = 'format_version'");
    await expect(publish()).rejects.toThrow(/written by a newer Headway/);
  });
});

test("neither `run` nor `publish` replaces what the other made from another data folder", async () => {
  const { project, rows } = await start("postgres", {
    "models/sources.yml":
      "sources: [{ name: s, tables: [{ name: t, files: t.csv, columns: [{ name: n, data_type: integer }] }] }]",
    "models/staged.sql": 'select n from {{source "s" "t"}}',
    "real/t.csv": "n\n1\n",
    "data/t.csv": "n\n2\n",
  });
  const [run, publish] = [
    ["run", "--target", "postgres"],
    ["publish", "postgres"],
  ];
  for (const [first, second] of [
    [publish, run],
    [run, publish],
  ]) {
    await project.ok(...first, "--data", "real");
    const { code, stderr } = await project.cli(...second);
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining("marts.counted was published from the data in real, not data"),
    ]);
    expect(await rows("select n from marts.counted")).toEqual([["1"]]);
  }
  await project.ok(...publish, "--full-refresh");
  expect(await rows("select n from marts.counted")).toEqual([["2"]]);
});

test("Postgres gets keys and comments, and a new description alone is shipped too", async () => {
  const { project, publish, rows } = await start("postgres");
  await publish();
  project.write({ "models/marts/marts.yml": "models: [{ name: counted, description: Better. }]" });
  expect(await publish()).toEqual(["counted"]);
  expect(
    await rows(
      "select obj_description(indrelid), indisprimary from pg_index where indrelid = 'marts.counted'::regclass",
    ),
  ).toEqual([["Better.", "true"]]);
});

test("a reader of the second file blocks nothing, and keeps the old marts until it reconnects", async () => {
  const { project, publish, rows, target } = await start("second");
  await publish();
  project.write(staged(2));
  await withReader(target, async (reader) => {
    await project.ok("publish", "bi/published.duckdb");
    expect((await reader.query("select * from marts.counted, marts.viewed")).rows).toEqual([["1", "10"]]);
  });
  expect(await rows("select * from marts.counted, marts.viewed")).toEqual([["2", "20"]]);

  const { ino } = statSync(target.path);
  await publish();
  expect(statSync(target.path).ino).toBe(ino);
});

test("a second file that is named like a schema is warned of", async () => {
  const { stderr } = await makeProject(FILES).ok("publish", "marts.duckdb");
  expect(stderr).toMatch(/warning: marts\.duckdb is named like its schema/);
});

test("a file that is no database, or has unsaved changes, is left as it is", async () => {
  const { project, publish, target } = await start("second");
  project.write({ "bi/published.duckdb": "notes" });
  await expect(publish()).rejects.toThrow(`cannot open ${target.path}`);
  project.write({ "bi/published.duckdb.wal": "pending" });
  await expect(publish()).rejects.toThrow(/unsaved changes/);
  expect(readFileSync(target.path, "utf8")).toBe("notes");
});

test("a wrong call is refused before anything is built", async () => {
  const { project } = await start("second", { [`models/marts/${"x".repeat(64)}.sql`]: "select 1 as n" });
  const cases = [
    [["postgress"], /unknown target.*\n.*"postgres"/],
    [["duckdb"], /the file that the marts are built in/],
    [["second", "-t", "spark"], /published from DuckDB/],
    [["second", "-s", "staged"], /no selected model is a mart/],
    [["postgres"], /64 bytes long/],
  ];
  for (const [args, message] of cases) {
    expect(await project.cli("publish", ...args)).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  }
});
