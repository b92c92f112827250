// Builds each release from git history, makes warehouses with it, and runs today's code on them.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { quoteNames, quoteRelation } from "../../src/engines/dialect.ts";
import { columnsOf } from "../../src/engines/engine.ts";
import { withReader } from "../../src/engines/open.ts";
import { readMarts, targetIn } from "../support/compare-marts.ts";
import { DUCKDB, POSTGRES } from "../support/engines.ts";
import { outside } from "../support/outside.ts";
import { BIN, filesBelow, makeProject, ROOT, scratchFolder } from "../support/project.ts";
import { installCommit, RELEASES } from "./releases.ts";

const WAREHOUSE_PARTS = ["analyses", "dashboards", "macros", "models", "seeds", "tests/data", "project.yml"];

const HISTORY = {
  "seeds/rates.csv": "rate\n2\n",
  "seeds/indexed.csv": ",station\n0,Gangnam\n1,Jamsil\n",
  "models/properties.yml": `vars: { bonus: 1 }
sources:
  - { name: drop, tables: [{ name: files, files: "*.csv", columns: [{ name: id, data_type: integer }] }] }`,
  "models/inlined.sql": `{{config materialized="ephemeral"}} -- With a comment.
    select id, id * rate + {{var "bonus"}} as n from {{source "drop" "files"}} cross join {{ref "rates"}}`,
  "models/of_files.sql": `{{config materialized="incremental"}}
    select *, {{is_incremental}} as is_increment from {{ref "inlined"}} where {{after_watermark "id"}}`,
  "models/of_changes.sql": `{{config materialized="incremental"}} select id, {{is_incremental}} as is_increment
    from {{#if is_incremental}} {{changes (ref "of_files")}} {{else}} {{ref "of_files"}} {{/if}} as f`,
  "models/stg.sql": "select id from inbox",
  "models/of_inbox.sql": '{{config materialized="incremental" unique_key="id"}} select * from {{ref "stg"}}',
  "models/history.sql": '{{config materialized="snapshot" unique_key="one"}} select 1 as one, id from {{ref "stg"}}',
};

describe.each(RELEASES)("from the release %s", (commit) => {
  const release = scratchFolder();
  const released = (project, ...args) =>
    spawnSync(process.execPath, [path.join(release, "dist/headway.js"), ...args], {
      cwd: project.dir,
      env: project.env,
      encoding: "utf8",
    });
  const runReleased = (project) => expect(released(project, "run")).toMatchObject({ status: 0 });

  beforeAll(() => installCommit(commit, release));

  test("every command, flag, YAML key and library export is still there", async () => {
    const help = (bin, words) => execFileSync(process.execPath, [bin, ...words, "--help"], { encoding: "utf8" });
    const surface = (bin, words = []) => {
      const text = help(bin, words);
      const commands = [...(text.split("Commands:")[1] ?? "").matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name);
      const own = [...text.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap((found) =>
        found.slice(1).filter(Boolean),
      );
      const below = commands.filter((name) => name !== "help").flatMap((name) => surface(bin, [...words, name]));
      return [...own.map((flag) => [...words, flag].join(" ")), ...below];
    };
    const flags = surface(path.join(release, "dist/headway.js"));
    expect(flags).toContain("run --full-refresh");
    expect(surface(BIN)).toEqual(expect.arrayContaining(flags));

    const keysIn = (schema, at) =>
      Object.entries(schema ?? {}).flatMap(([key, inner]) => {
        if (key === "properties")
          return Object.entries(inner).flatMap(([name, value]) => [`${at}.${name}`, ...keysIn(value, `${at}.${name}`)]);
        if (key === "enum") return inner.map((value) => `${at}=${value}`);
        return typeof inner === "object" ? keysIn(inner, at) : [];
      });
    const yamlKeys = (root) =>
      readdirSync(path.join(root, "schemas")).flatMap((name) =>
        keysIn(JSON.parse(readFileSync(path.join(root, "schemas", name), "utf8")), name),
      );
    const keys = new Set(yamlKeys(ROOT));
    expect(keys).toContain("properties.json.sources.tables.files");
    expect(yamlKeys(release).filter((key) => !keys.has(key))).toEqual([]);

    const exportsOf = (root) =>
      readFileSync(path.join(root, "src/index.ts"), "utf8")
        .replace(/from ".*"/g, "")
        .match(/\w+/g);
    expect(exportsOf(ROOT)).toEqual(expect.arrayContaining(exportsOf(release)));
    const values = async (root) => Object.keys(await import(path.join(root, "dist/index.js")));
    expect(await values(ROOT)).toEqual(expect.arrayContaining(await values(release)));
  });

  describe.each([DUCKDB, POSTGRES])("on $name", (engine) => {
    test("the sample, less some files, opens whole with the old models and with today's", async () => {
      const project = makeProject({}, await engine.target());
      const take = (root) => {
        for (const part of WAREHOUSE_PARTS)
          cpSync(path.join(root, part), path.join(project.dir, part), {
            recursive: true,
            filter: (from) => root === release || !from.endsWith("seeds/sample"),
          });
      };
      take(release);
      runReleased(project);
      const data = filesBelow(project.dir, "seeds/sample");
      const gone = [/202501_202507/, /day=01/, /2025-09-16/, /2025-01-07/, /timetable_changes/].map((name) =>
        data.find((file) => name.test(file)),
      );
      for (const file of gone) project.remove(file);
      const [marts, sources] = [await readMarts(project), await sourceRows(project)];

      expect(await project.run()).toEqual([]);
      for (const file of filesBelow(project.dir, "models").filter((name) => name.endsWith(".sql")))
        project.write({ [file]: `-- A note.\n${project.read(file)}` });
      expect(await project.run()).toEqual([]);
      expect(await readMarts(project)).toEqual(marts);
      expect(released(project, "run")).toMatchObject({
        status: 1,
        stderr: expect.stringContaining("written by a newer Headway"),
      });

      for (const part of WAREHOUSE_PARTS.filter((name) => name !== "seeds")) project.remove(part);
      for (const file of filesBelow(project.dir, "seeds").filter((name) => !name.startsWith("seeds/sample")))
        project.remove(file);
      take(ROOT);
      expect((await project.ok("run")).stderr).not.toContain("not rebuilt");
      expect(await sourceRows(project, sources)).toEqual(sources);
      const today = await readMarts(project);
      const nodes = JSON.parse(project.read("target/manifest.json")).nodes.map(({ relation }) => relation.name);
      for (const [name, { columns, rows }] of Object.entries(marts)) {
        expect(nodes).toContain(name);
        expect(today[name].columns, name).toEqual(expect.arrayContaining(columns));
        if (/^(fct|dim)_/.test(name)) expect(today[name].rows.length, name).toBeGreaterThanOrEqual(rows.length);
      }
      expect(await project.run()).toEqual([]);
    });

    test.each([
      ["as they are", {}],
      ["edited at the same time", { "models/stg.sql": "select id + 0 as id from inbox" }],
    ])("incremental models and a snapshot keep their history, with the models %s", async (_, edits) => {
      const project = makeProject({ ...HISTORY, "data/0.csv": "id\n0\n" }, await engine.target());
      const { byHand, rows } = outside(project);
      const arrive = async (id) => {
        project.write({ [`data/${id}.csv`]: `id\n${id}\n` });
        await byHand(
          `create table if not exists inbox (id integer); delete from inbox; insert into inbox values (${id})`,
        );
      };
      const stored = async (sql) => (await rows(`${sql} order by 1`)).map((row) => row.join(" "));
      for (const id of [1, 2]) {
        await arrive(id);
        runReleased(project);
      }
      project.write(edits);
      await arrive(3);
      await project.ok("run");
      project.write({ "models/inlined.sql": HISTORY["models/inlined.sql"].replace("With a", "With another") });
      await arrive(4);
      await project.ok("run");

      const increments = ["0 false", "1 false", "2 true", "3 true", "4 true"];
      for (const name of ["of_files", "of_changes"])
        expect(await stored(`select id, is_increment from ${name}`)).toEqual(increments);
      for (const name of ["of_inbox", "history"])
        expect(await stored(`select id from ${name}`)).toEqual(["1", "2", "3", "4"]);
      expect(await stored("select station from indexed")).toEqual(["Gangnam", "Jamsil"]);
    });
  });
});

/** The rows of each table in the schema raw. With `like`, only its tables and columns. */
function sourceRows(project, like) {
  return withReader(targetIn(project), async (reader) => {
    const tables = {};
    for (const relation of (await reader.relations()).filter(
      ({ schema, name }) => schema === "raw" && (!like || like[name]),
    )) {
      const names = like?.[relation.name].names ?? (await columnsOf(reader, relation)).map(({ name }) => name);
      const { rows } = await reader.query(
        `select ${quoteNames(reader.dialect, names)} from ${quoteRelation(reader.dialect, relation)}`,
      );
      tables[relation.name] = { names, rows: rows.map((row) => JSON.stringify(row)).sort() };
    }
    return tables;
  });
}
