import { describe, expect, test } from "vitest";
import { publishedSql } from "../../src/compile/sql/fill-sql.ts";
import { withReader } from "../../src/engines/open.ts";
import { runDataTests } from "../../src/run/testing/data-tests.ts";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";

const SEEDS = {
  "seeds/lines.csv": "line\nA\nB\n",
  "seeds/trips.csv": `id,line,day,seats
1,A,2025-01-01,10
1,A,2025-01-01,20
1,B,2025-01-02,30
2,X,,-5
2,X,,
,it's,2025-01-03,100
,,2025-01-03,0
`,
};

/** Name → the test in YAML, and the verdict that it must reach on the seed above. */
const CASES = {
  nulls: ["not_null: { column_name: id }", "fail 2"],
  repeats: ["unique: { column_name: id }", "fail 2"],
  only_nulls_repeat: ["unique: { column_name: id, where: id is null }", "pass 0"],
  pairs: ["unique: { columns: [id, day] }", "fail 3"],
  triples: ["unique: { columns: [id, day, seats] }", "pass 0"],
  share_above: ["unique_share: { columns: [id, line], min: 0.7 }", "pass 0"],
  share_below: ["unique_share: { columns: [id, line], min: 0.72 }", "fail 1"],
  share_by_group: ["unique_share: { columns: [id], group_by: [line], min: 0.5 }", "fail 2"],
  values: [`accepted_values: { column_name: line, values: [A, B, "it's", null] }`, "fail 1"],
  numbers: ["accepted_values: { column_name: id, arguments: { values: [1, 2] } }", "pass 0"],
  range: ["accepted_range: { column_name: seats, min: 0, max: 30 }", "fail 2"],
  open_range: ["accepted_range: { column_name: seats, min_value: 0, max_value: 30, inclusive: false }", "fail 4"],
  dates: ["accepted_range: { column_name: day, min: 2025-01-02 }", "fail 2"],
  orphans: [`relationships: { column_name: line, to: "ref('lines')", field: line }`, "fail 3"],
  bare_parent: [
    "relationships: { column_name: line, to: lines, field: line, where: seats between 1 and 30 }",
    "pass 0",
  ],
  condition: ["expression: { expression: seats > id }", "fail 1"],
  short_condition: [`expression: { column_name: seats, expression: '< {{var "most" 30}}' }`, "fail 2"],
  subquery: [`expression: { expression: 'line in (select line from {{ref "lines"}})' }`, "fail 3"],
  enough: ["row_count: { min: 7, max: 7 }", "pass 0"],
  too_few: ["row_count: { min: 3, where: line = 'A' }", "fail 1"],
  warning: ["not_null: { column_name: id, severity: warn }", "warn 2"],
  under_error: [`not_null: { column_name: id, config: { error_if: "> 2" } }`, "warn 2"],
  at_error: [`not_null: { column_name: id, error_if: ">= 2" }`, "fail 2"],
  under_both: [`not_null: { column_name: id, error_if: "> 5", warn_if: "> 2" }`, "pass 2"],
  own: ["multiple_of: { column_name: seats, step: 20, where: seats > 0 }", "fail 2"],
  broken: ["not_null: { column_name: no_such_column }", "error undefined"],
};

describe.each(ENGINES)("on $name", (engine) => {
  test("each kind of test counts what it should, in a run and on what is published", async () => {
    const tests = Object.entries(CASES).map(([name, [yaml]]) => `      - ${yaml.replace("{ ", `{ name: ${name}, `)}`);
    const { lib, read } = await libraryProject(
      {
        ...SEEDS,
        "seeds/trips.yml": `seeds:\n  - name: trips\n    data_tests:\n${tests.join("\n")}`,
        "macros/test_multiple_of.sql":
          '{{args "model" "column_name" step=1}}\nselect * from {{model}} as m where {{column_name}} % {{step}} <> 0',
        "tests/data/negative.sql": `{{config severity="warn"}} select '=1+1' as note, seats from {{ref "trips"}} where seats < 0`,
      },
      engine,
    );
    const expected = {
      ...Object.fromEntries(Object.entries(CASES).map(([name, [, verdict]]) => [name, verdict])),
      negative: "warn 1",
    };
    const verdicts = (result) =>
      Object.fromEntries(result.tests.map(({ id, status, failures }) => [id, `${status} ${failures}`]));

    const result = await lib.attempt();
    expect(verdicts(result)).toEqual(expected);
    expect(result.tests.find(({ id }) => id === "broken").place).toEqual({
      file: "seeds/trips.yml",
      line: tests.length + 3,
    });
    expect(read("target/failures/negative.csv")).toBe("\uFEFFnote,seats\r\n'=1+1,-5\r\n");
    await lib.run({ tests: false });
    expect(verdicts(await lib.test())).toEqual(expected);
  });

  test("a model's simple tests take one query", async () => {
    const { lib } = await libraryProject(
      {
        ...SEEDS,
        "seeds/lines.yml": `
seeds:
  - name: lines
    tests: [{ row_count: { min: 1 } }, { expression: line <> '' }]
    columns: [{ name: line, tests: [not_null, unique, { accepted_values: { values: [A, B] } }] }]`,
      },
      engine,
    );
    await lib.run();
    const workspace = await lib.open();
    const { manifest, target } = workspace;
    const sent = [];
    const results = await withReader(target, (reader) => {
      const aim = (each) => ({
        test: each,
        subject: "lines",
        failing: () => publishedSql(each.sql, manifest, reader.dialect),
      });
      const counting = { ...reader, query: (sql) => sent.push(sql) && reader.query(sql) };
      return runDataTests(manifest.tests, aim, { reader: counting, workspace, emit: () => undefined });
    });
    expect(results.map(({ status }) => status)).toEqual(Array(5).fill("pass"));
    expect(sent).toHaveLength(1);
  });

  test("a new test runs without a rebuild, and an unselected view is tested with its parent", async () => {
    const { lib, write } = await libraryProject(
      { ...SEEDS, "models/shown.sql": 'select * from {{ref "lines"}}' },
      engine,
    );
    await lib.run();
    write({ "models/m.yml": "models: [{ name: shown, columns: [{ name: line, tests: [unique] }] }]" });
    expect(await lib.run()).toMatchObject({ built: [], tests: [{ id: "unique_shown_line", status: "pass" }] });
    expect((await lib.run()).tests).toEqual([]);
    write({ "seeds/lines.csv": "line\nA\nA\n" });
    expect((await lib.attempt({ select: ["lines"] })).faults).toContain("unique_shown_line");
    expect(await lib.rows("select * from shown order by 1")).toEqual(["A", "B"]);
  });

  test("rebuilding a parent alone may not break its child's test, and the run says what to select", async () => {
    const { lib, write } = await libraryProject(
      {
        ...SEEDS,
        "models/child.sql": '{{config materialized="table"}} select * from {{ref "lines"}}',
        "models/m.yml":
          "models: [{ name: child, columns: [{ name: line, tests: [{ relationships: { to: lines, field: line } }] }] }]",
      },
      engine,
    );
    await lib.run();
    write({ "seeds/lines.csv": "line\nC\n" });
    const notices = [];
    const { ok } = await lib.attempt({ select: ["lines"], emit: ({ message }) => message && notices.push(message) });
    expect({ ok, notices }).toEqual({ ok: false, notices: [expect.stringContaining("--select: +child")] });
    await lib.run({ select: ["lines", "+child"] });
  });

  test("a contract stops a run on a wrong type or a missing column", async () => {
    const contract = (columns) => ({ "models/m.yml": `models: [{ name: m, columns: ${columns} }]` });
    const { lib, write } = await libraryProject(
      {
        "models/m.sql": `select 1 as id, cast('a' as {{type "text"}}) as label, cast(1 as decimal(5, 2)) as fare`,
        ...contract(
          '[{ name: id, data_type: int }, { name: label, data_type: varchar }, { name: fare, data_type: "numeric(5, 2)" }]',
        ),
      },
      engine,
    );
    await lib.run();
    write(contract("[{ name: id, data_type: bigint }, { name: lable, data_type: text }]"));
    const { faults } = await lib.attempt();
    expect(faults).toContain("models/m.sql: the column id is integer, but its contract says bigint");
    expect(faults).toMatch(/"lable" that it does not have\n {2}Did you mean "label"/);
    write(contract("[{ name: gone, description: Words. }]"));
    expect((await lib.run()).warnings).toMatchObject([{ message: expect.stringContaining('"gone"') }]);
  });
});
