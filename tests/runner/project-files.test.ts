import { readFileSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test, vi } from "vitest";
import { jsonSchemas } from "../../scripts/json-schemas.ts";
import { writeSite } from "../../src/features/site/write-site.ts";
import { openWorkspace } from "../../src/index.ts";
import { libraryProject } from "../support/in-process.ts";
import { makeProject, ROOT } from "../support/project.ts";

const MODEL = { "models/marts/stops.sql": "select 1 as id" };

test.each([
  ["project.yml", "name: x\n\nmodles: {}", 'project.yml:3: unknown key "modles"\n  Did you mean "models"?'],
  [
    "project.yml",
    "name: x\nmodels:\n  marts:\n    +materialised: table",
    'project.yml:4: unknown key "+materialised"\n  Did you mean "+materialized"?',
  ],
  [
    "project.yml",
    "name: x\nmodels:\n  materialized: table",
    'project.yml:3: unknown key "materialized"\n  Did you mean "+materialized"?',
  ],
  [
    "project.yml",
    "name: x\nmodels:\n  mart:\n    +schema: a",
    'project.yml:3: there is no folder "mart"\n  Did you mean "marts"?',
  ],
  ["project.yml", "data: x", 'project.yml:1: "name" is missing'],
  ["project.yml", "name: x\nname: y", "project.yml:2: invalid YAML"],
  [
    "profiles.yml",
    "targets:\n  duckdb:\n    type: duckdb\n    pth: x",
    'profiles.yml:4: unknown key "pth"\n  Did you mean "path"?',
  ],
  [
    "profiles.yml",
    "targets:\n  duckdb:\n    type: duckdb\n    path: ${NOT_SET}",
    "profiles.yml:4: the environment variable NOT_SET is not set",
  ],
  [
    "profiles.yml",
    "targets:\n  duckdb:\n    type: duckdb\n    threads: many",
    'profiles.yml:4: "threads" must be a number',
  ],
  [
    "models/m.yml",
    "models:\n  - name: stops\n    colums: []",
    'models/m.yml:3: unknown key "colums"\n  Did you mean "columns"?',
  ],
  ["models/m.yml", "models:\n  - name: stop", 'models/m.yml:2: there is no model "stop"\n  Did you mean "stops"?'],
  [
    "models/m.yml",
    "models:\n  - name: stops\n    tests:\n      - uniqe",
    'models/m.yml:4: unknown test "uniqe"\n  Did you mean "unique"?',
  ],
  [
    "models/m.yml",
    "models:\n  - name: stops\n    tests:\n      - row_count:\n          mn: 1",
    'models/m.yml:5: unknown key "mn"\n  Did you mean "min"?',
  ],
  ["models/m.yml", "models:\n  - name: stops\n    tests:\n      - row_count:\n        min: 1", "models/m.yml:5: "],
  [
    "models/m.yml",
    "models:\n  - name: stops\n    tests:\n      - accepted_range: {}",
    "models/m.yml:4: the test needs min or max",
  ],
  ["models/stops.sql", "select 2", '"stops" is also in models/marts/stops.sql'],
  ["models/old.sql", iconv.encode("select 1,\n'강남'", "cp949"), "models/old.sql:2: the file is not UTF-8"],
])("a fault in %s is named with its line: %s", async (file, content, message) => {
  const { lib } = await libraryProject({ ...MODEL, [file]: content });
  await expect(lib.open()).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining(message) });
});

const CLEAN = {
  "project.yml": "name: 서울\nvars:\n  city: München\nmodels:\n  내 모델:\n    +schema: marts\n",
  "models/내 모델/역.sql": `-- 역\nselect name, {{literal (var "city")}} as city, 'a\nb' as lines\nfrom {{ref "이름"}}\n`,
  "models/내 모델/m.yml":
    "models:\n  - name: 역\n    columns:\n      - name: name\n        tests:\n          - accepted_values: { values: [강남] }\n",
  "seeds/참조 표/이름.csv": "name\n강남\n",
};

test.each([
  ["a byte-order mark", (text) => `\uFEFF${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["UTF-16LE", (text) => iconv.encode(text, "utf16le", { addBOM: true })],
  ["UTF-16BE", (text) => iconv.encode(text, "utf16be", { addBOM: true })],
  ["decomposed letters", (text) => text.normalize("NFD"), (name) => name.normalize("NFD")],
])("a project saved with %s gives the clean result, whatever lies about", async (_, save, rename = (name) => name) => {
  const litter = {
    "models/.DS_Store": "\0",
    "models/._역.sql": "\0",
    "seeds/~$names.csv": "\0",
    "models/역.sql~": "{{",
    "dashboards/~$lines.yml": "\0",
  };
  const { lib } = await libraryProject({
    ...Object.fromEntries(Object.entries(CLEAN).map(([name, text]) => [rename(name), save(text)])),
    ...litter,
  });
  expect((await lib.run()).tests).toMatchObject([{ status: "pass" }]);
  expect(await lib.rows("select * from marts.역")).toEqual(["강남|München|a\nb"]);
  expect(readFileSync((await writeSite(await lib.open())).file, "utf8")).toContain('from {{ref \\"이름\\"}}');
});

test("a seed's column that looks like numbers or dates, and stays text, warns until its type is declared", async () => {
  const { lib, write } = await libraryProject({
    "seeds/s.csv": 'riders,day,code,phone,name\n56,31.01.2025,007,+49,1\n"1,234",01.02.2025,1.5,+82,x\n',
  });
  expect((await lib.run()).warnings.map(({ place, message }) => `${place.line}: ${message}`)).toEqual([
    '3: column "riders" is kept as text, though "1,234" and its other values look like numbers',
    '2: column "day" is kept as text, though "31.01.2025" and its other values look like dates',
  ]);
  const columns = "[{ name: riders, data_type: integer }, { name: day, data_type: text }]";
  write({ "seeds/s.yml": `seeds: [{ name: s, columns: ${columns} }]` });
  expect((await lib.run()).warnings).toEqual([]);
  expect(await lib.rows("select sum(riders) from s")).toEqual(["1290"]);
});

test("settings merge from folders, YAML and the file, and vars from YAML, project.yml and the call", async () => {
  const { lib } = await libraryProject({
    "project.yml":
      "name: p\nvars: { b: 2, c: 2 }\nmodels:\n  +tags: all\n  p:\n    marts: { +schema: folder, +materialized: table, +alias: folder }",
    "models/marts/m.yml":
      "vars: { a: 1, b: 1, c: 1 }\nmodels: [{ name: m, config: { schema: yaml, alias: yaml, tags: [yaml] } }]",
    "models/marts/m.sql": '{{config alias="file"}} select {{var "a"}} as a, {{var "b"}} as b, {{var "c"}} as c',
  });
  await lib.run({ vars: { c: 3 } });
  expect(await lib.rows("select * from yaml.file")).toEqual(["1|2|3"]);
  expect((await lib.open()).manifest.nodes[0]).toMatchObject({
    tags: ["all", "yaml"],
    config: { materialized: "table" },
  });
});

test("the DuckDB file follows the data folder, unless the environment names it", async () => {
  const { lib, dir } = await libraryProject({});
  expect((await lib.open({ data: "/somewhere/real data/" })).target.path).toBe(`${dir}/target/real data.duckdb`);
  expect((await lib.open()).targets.names).toEqual(["duckdb", "postgres", "spark"]);
  await expect(lib.open({ target: "postgers" })).rejects.toThrow('Did you mean "postgres"?');
  vi.stubEnv("HEADWAY_DUCKDB_PATH", "/other/w.duckdb");
  expect((await lib.open()).target.path).toBe("/other/w.duckdb");
});

test("the JSON Schemas in schemas/ are those that the validators give (`npm run schemas` writes them)", () => {
  const schemas = jsonSchemas();
  for (const [name, schema] of Object.entries(schemas)) {
    expect(JSON.parse(readFileSync(`${ROOT}/schemas/${name}.json`, "utf8"))).toEqual(schema);
  }
  expect(schemas.project).toMatchObject({ additionalProperties: false, required: ["name"] });
  expect(JSON.stringify(schemas.properties)).toContain('"enum":["view","table","ephemeral","incremental","snapshot"]');
});

test("after an edit of a model, a new process compiles what a compile from nothing gives", async () => {
  const project = makeProject({
    "models/a.sql": "select 1 as id",
    "models/b.sql": 'select * from {{ref "a"}}',
    "models/bare.sql": "select * from a",
    "models/off.sql": "{{config enabled=false}} select 1 as id",
    "models/m.yml":
      "models: [{ name: b, columns: [{ name: id, tests: [unique, unique, { relationships: { to: off, field: id } }] }] }]",
  });
  for (const edit of [
    { "models/b.sql": 'select id from {{ref "bare"}}' },
    { "models/off.sql": "select 1 as id" },
    { "models/a.sql": "select 3 as id" },
    { "models/a.sql": '{{config alias="other"}} select 2 as id' },
  ]) {
    await project.ok("ls");
    project.write(edit);
    await project.ok("ls");
    const { key, inputs, ...reused } = JSON.parse(project.read("target/manifest.json"));
    const { manifest } = await openWorkspace({ projectDir: project.dir, target: "duckdb", recompile: true });
    expect(reused).toEqual(manifest);
  }
});
