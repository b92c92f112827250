import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";

const faultOf = async (files) =>
  (await libraryProject(files)).lib.open().then(
    () => "compiled",
    (error) => `${error.exitCode} ${error.message}`,
  );

describe.each(ENGINES)("on $name", (engine) => {
  test("macros take named, positional and default arguments and a body, and dispatch by engine", async () => {
    const { lib } = await libraryProject(
      {
        "macros/engine_word.sql": "'general'",
        "macros/engine_word.postgres.sql": "'for postgres' -- a closing comment",
        "macros/scaled.sql": '{{args "value" by=10}}\n({{value}}) * {{by}}\n',
        "macros/counted.sql": '{{args "relation"}} select count(*) from {{relation}} as r where {{body}}',
        "models/one.sql": "select 1 as n",
        "models/m.sql": `select {{engine_word}} as word, {{scaled "1 + 1"}} as a, {{scaled by=2 value=(scaled 3)}} as b,
          ({{#counted (ref "one")}} n < 2 {{/counted}}) as c,
          {{#each (range 7 9) as |hour|}} '{{pad hour 2}}{{#if @last}}!{{/if}}' as h{{@index}}, {{/each}}
          {{#each (var "labels")}} {{literal this}} as {{identifier @key}}, {{/each}}
          3 - {{literal -1}} as d, '<&>' = {{literal "<&>"}} as unescaped`,
      },
      engine,
    );
    await lib.run({ vars: { labels: { 'a "b"': "x'; --" } } });
    const word = engine.name === "postgres" ? "for postgres" : "general";
    expect(await lib.objects("select * from m")).toEqual([
      { word, a: "20", b: "60", c: "1", h0: "07", h1: "08!", 'a "b"': "x'; --", d: "4", unescaped: "true" },
    ]);
  });

  test("a database error points at the user's line, past macros, blocks and ephemeral parents", async () => {
    const { lib } = await libraryProject(
      {
        "macros/long.sql": "1\n+ 1\n+ 1\n+ 1",
        "macros/faulty.sql": "1\n+ wrong_in_macro",
        "models/inlined.sql": '{{config materialized="ephemeral"}}\nselect 1 as n\n\n',
        "models/bad_inlined.sql": '{{config materialized="ephemeral"}}\nselect\n  wrong_inside as n',
        "models/a.sql":
          '{{! one\ntwo }}\nselect {{long}} as x,\n{{#each (range 0 3)}}\n  1 as c{{this}},\n{{/each}}\n  wrong_here\nfrom {{ref "inlined"}}',
        "models/b.sql": "select\n  1 as x,\n  {{faulty}} as y",
        "models/c.sql": 'select * from {{ref "bad_inlined"}}',
        "models/d.sql": "select 1\nfrom\nwhere",
      },
      engine,
    );
    const { nodes } = await lib.attempt();
    const places = nodes.map(({ problems: [{ place }] }) => `${place.file}:${place.line}`);
    expect(places.sort()).toEqual(["models/a.sql:7", "models/b.sql:3", "models/bad_inlined.sql:3", "models/d.sql:3"]);
  });
});

test("refs count from every branch and macro", async () => {
  const { lib } = await libraryProject({
    "macros/outer.sql": "{{#if false}}{{inner}}{{/if}}",
    "macros/inner.sql": '{{ref "b"}}',
    "models/a.sql": "select 1",
    "models/b.sql": "select 1",
    "models/c.sql": "select 1",
    "models/m.sql": 'select 1 {{#if false}}{{ref "a"}}{{/if}} {{outer}} from {{ref (concat "" "c")}}',
  });
  const { manifest } = await lib.open();
  expect(manifest.nodes.at(-1).parents.toSorted()).toEqual(["a", "b", "c"]);
});

test.each([
  [
    "select 1\n{{#if is_incrementl}}x{{/if}}",
    /m\.sql:2: unknown name "is_incrementl"\n {2}Did you mean "is_incremental"/,
  ],
  [
    'select 1 {{#if false}}\n\n{{ref "stopz"}}{{/if}}',
    /m\.sql:3: unknown model or seed "stopz"\n {2}Did you mean "stops"/,
  ],
  ['select 1 {{#if false}}{{var "nope"}}{{/if}}', /m\.sql:1: unknown var "nope"/],
  ["select {{constructor}}", /unknown name "constructor"/],
  ["select {{twice valeu=1}}", /twice has no argument "valeu"\n {2}Did you mean "value"/],
  ["select {{twice}}", /twice needs the argument "value"/],
  [
    'select 1\n{{config materialised="table"}}',
    /m\.sql:2: unknown key "materialised"\n {2}Did you mean "materialized"/,
  ],
  ['{{config materialized="tabel"}} select 1', /must be one of view, table.*\n {2}Did you mean "table"/],
  ['{{config materialized="snapshot"}} select 1', /a snapshot needs a unique_key/],
  ["select * from {{ ref('stops') }}", /m\.sql:1: .* not Jinja.*\n {2}Write \{\{ref "stops"\}\}/],
  [
    "\n{{ config(materialized='table', tags = 'a') }}",
    /m\.sql:2: .*\n {2}Write \{\{config materialized="table" tags="a"\}\}/,
  ],
  ["select '{%' -- {% set\n{% for x in y %}", /m\.sql:2: .*\{% for x in y %\}\n {2}Write \{\{#each/],
  ["{# it's a note #} select 1", /m\.sql:1: .*\n {2}Write \{\{! a comment/],
  ["select 1\n{{#if true}}", /is never closed/],
  ["select ';';\n\ndrop table stops", /m\.sql:3: a second statement starts here/],
  ["-- nothing yet", /the file holds no select/],
  ['select * from {{changes (ref "stops")}}', /belongs inside \{\{#if is_incremental\}\}/],
  ["select {{forever}}", /m\.sql:1: macros nest more than 50 deep \(in macros\/forever\.sql:1\)/],
  ["select {{doubling 40}}", /the template expands without end/],
  ["select {{only_spark}}", /only_spark has no form for duckdb/],
])("%j is refused with its place and cause", async (sql, message) => {
  const fault = await faultOf({
    "models/m.sql": sql,
    "models/stops.sql": "select 1",
    "macros/twice.sql": '{{args "value"}} 2 * {{value}}',
    "macros/forever.sql": "{{forever}}",
    "macros/doubling.sql": '{{args "n"}}{{#if n}}{{doubling (sub n 1)}}{{doubling (sub n 1)}}{{/if}}',
    "macros/only_spark.spark.sql": "1",
  });
  expect(fault).toMatch(/^2 /);
  expect(fault).toMatch(message);
});

test("all faults of a project come in one list, and a cycle as its path", async () => {
  const fault = await faultOf({
    "models/a.sql": 'select * from {{ref "b"}}',
    "models/b.sql": 'select * from {{ref "c"}}',
    "models/c.sql": 'select * from {{ref "a"}}',
    "models/d.sql": "select {{nope}}",
    "models/e.sql": '{{config alias="A"}} select 1',
    "models/off.sql": "{{config enabled=false}} select 1",
    "models/f.sql": 'select * from {{ref "off"}}',
  });
  expect(fault).toContain("a → b → c → a");
  expect(fault).toContain('models/d.sql:1: unknown name "nope"');
  expect(fault).toContain("models/e.sql: main.A is also where models/a.sql lands");
  expect(fault).toContain("models/f.sql: it reads off, which is disabled");
});
