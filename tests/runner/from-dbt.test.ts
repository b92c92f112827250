import { expect, test, vi } from "vitest";
import { libraryProject } from "../support/in-process.ts";
import { makeProject } from "../support/project.ts";

test("a project's own macro hides the built-in one on every engine, also if it is named env", async () => {
  const { lib, write } = await libraryProject({
    "macros/ratio.sql": "42",
    "macros/env.sql": '{{args "a" "b" "c"}}{{c}}',
    "models/m.sql": "select {{ratio}} as a, {{env 1 2 3}} as b, {{int_div 7 2}} as c",
  });
  await lib.run();
  expect(await lib.rows("select * from m")).toEqual(["42|3|3"]);
  write({ "macros/int_div.spark.sql": '{{args "a" "b"}}1' });
  await expect(lib.open()).rejects.toThrow(/int_div has no form for duckdb/);
});

test("a new value of an environment variable rebuilds the models that read it", async () => {
  const { lib } = await libraryProject({
    "models/m.sql": 'select {{literal (env "SCRATCH_CITY")}} as city, {{env "SCRATCH_UNSET" 5}} as n',
    "models/other.sql": "select 1 as id",
  });
  await expect(lib.open()).rejects.toThrow(/m\.sql:1: the environment variable SCRATCH_CITY is not set/);
  vi.stubEnv("SCRATCH_CITY", "Seoul");
  await lib.run();
  vi.stubEnv("SCRATCH_CITY", "L'Aquila");
  expect((await lib.run()).built).toEqual(["m"]);
  expect(await lib.rows("select * from m")).toEqual(["L'Aquila|5"]);
});

test("dbt's notes, tags and test names are taken, and --warn-error fails what only warns", async () => {
  const { lib, write } = await libraryProject({
    "project.yml": "name: scratch\nx-owner: &owner { team: data }\nmodels: { +meta: *owner }",
    "models/m.sql": "select * from (values (1, 1), (1, 1), (2, 9)) as v (a, b)",
    "models/m.yml": `
x-soft: &soft { severity: warn, meta: { why: trial } }
models:
  - name: m
    config: { meta: { a: 1 } }
    tests:
      - dbt_utils.unique_combination_of_columns: { combination_of_columns: [a, b], <<: *soft }
      - dbt_utils.expression_is_true: { arguments: { expression: a = b }, config: *soft }
    columns:
      - name: b
        tags: [core]
        tests:
          - dbt_utils.accepted_range: { max_value: 5, <<: *soft }
          - dbt_utils.expression_is_true: { expression: "% 2 = 1" }`,
  });
  expect(await lib.attempt({ warnError: true })).toMatchObject({ ok: false, published: false });
  expect((await lib.run()).tests.map(({ id, failures }) => `${id} ${failures}`)).toEqual([
    "unique_m_a_b 1",
    "expression_m 1",
    "accepted_range_m_b 1",
    "expression_m_b 0",
  ]);
  expect((await lib.attempt({ warnError: true })).ok).toBe(false);
  expect((await lib.test({ select: ["tag:core"], warnError: true })).tests.map(({ status }) => status)).toEqual([
    "fail",
    "pass",
  ]);

  write({ "models/m.yml": "models: [{ name: m, columns: [{ name: c, description: Not there. }] }]" });
  expect(await lib.attempt({ warnError: true })).toMatchObject({
    published: false,
    faults: expect.stringContaining("--warn-error"),
  });
});

test("a project's own test still gets an argument named meta", async () => {
  const project = makeProject({
    "models/m.sql": "select 1 as n",
    "macros/test_is.sql": '{{args "model" "meta"}} select * from {{model}} as m where n <> {{meta}}',
    "models/m.yml": "models: [{ name: m, tests: [{ is: { meta: 2 } }] }]",
  });
  expect(await project.cli("run")).toMatchObject({ code: 1, output: expect.stringContaining("1 failing row") });
});
