import { describe, expect, test } from "vitest";
import { volatilityOf } from "../../src/compile/volatility.ts";
import { withReader } from "../../src/engines/open.ts";
import { libraryProject } from "./in-process.ts";

const table = (sql) => `{{config materialized="table"}} ${sql}`;
const tested = (model, test) => `{ name: ${model}, columns: [{ name: id, tests: [${test}] }] }`;

/** `§` stands for a ref. */
const SKIPPED = [
  "select extract(hour from t), a is distinct from b, trim(c), substring(d from 1), nullif(a, b), coalesce(a, b) from §",
  "with a as (select * from §), b as (select * from a) select count(*), sum(n) over (), 'x' || upper(c) from b",
  "with recursive r as (select 1 as n union all select n + 1 from r where n < 3) select * from r",
  "select 'not now()', now_playing, current_stop, x.user, concat(a, b) -- from theirs\n from § as x /* /* now() */ it's */",
  "select date_trunc('day', t), split_part(c, ',', 1), round(n, 2), lag(n) over (order by t) from § where c like 'a%'",
];
const RUN = [
  "select * from § as x, theirs",
  "with orders as (select * from orders) select * from orders",
  "select * from (with t as (select 1) select * from t) as a, t",
  "with t as (select 1) select * from main.t",
  "select * from § union all table orders",
  "select * from read_parquet('x')",
  "from 'file.csv'",
  "select age(t) from §",
  "select ago(interval 1 day)",
  "select * from § using sample 5",
  "select 'today'::date",
  "select * from § where day = 'Yesterday 08:00'",
  "select current_setting('TimeZone')",
  "select current_date",
  "select current_localtimestamp()",
  "select current_user",
  "select unix_timestamp()",
  "select random() from § order by NOW ()",
  "select my_own(n) from §",
  "select this is no SQL",
];

/** What every engine skips, tests and holds back. */
export function trustSuite(engine) {
  describe(`trust on ${engine.name}`, () => {
    test("only SQL that is shown to read nothing but its refs may be skipped", async () => {
      const all = [...SKIPPED, ...RUN];
      const models = all.map((sql, i) => [`models/m${i}.sql`, sql.replaceAll("§", '{{ref "base"}}')]);
      const { lib } = await libraryProject({ "models/base.sql": "select 1", ...Object.fromEntries(models) }, engine);
      const workspace = await lib.open();
      const found = await withReader(workspace.target, (reader) => volatilityOf(workspace, reader));
      expect(all.filter((_, i) => found.models.has(`m${i}`))).toEqual(RUN);
    });

    test("comments and spacing rebuild nothing, but text that only looks like them does", async () => {
      const quote = engine.name === "spark" ? "\\'" : "''";
      const sql = (text) => table(`select 1+-2 as n, 'it${quote}s ${text}' as s`);
      const { lib, write } = await libraryProject(
        { "models/a.sql": sql("-- a  b"), "models/b.sql": table('select * from {{ref "a"}}') },
        engine,
      );
      await lib.run();
      write({ "models/a.sql": `-- don't\n${sql("-- a  b").replace("1+-2", "1 + /* a /* b */ c */\n\t-2")} ; -- end` });
      expect((await lib.run()).built).toEqual([]);
      write({ "models/a.sql": sql("-- a b") });
      await lib.run();
      expect(await lib.rows("select * from b")).toEqual(["-1|it's -- a b"]);
    });

    test("a source or a bare name for one of the project's tables is a dependency", async () => {
      const { lib, write } = await libraryProject(
        {
          "seeds/people.csv": "id\n1\n",
          "models/by_source.sql": table('select people.id from {{source "main" "people"}}'),
          "models/by_name.sql": table(
            "with people as (select '사람' as s, people.id from people) select id from people",
          ),
          "models/by_schema.sql": "select id from main.by_name",
          "tests/data/few.sql": "select 1 from by_schema having count(*) > 1",
          "models/p.yml": `sources: [{ name: main, tables: [${tested("people", "not_null")}] }]
models: [${tested("by_source", "unique")}, ${tested("by_name", "unique")}]`,
        },
        engine,
      );
      expect((await lib.run({ select: ["source:main+", "by_schema"] })).warned).toBe("");
      expect((await lib.run()).built).toEqual([]);
      write({ "seeds/people.csv": "id,x\n2,a\n2,a\n,a\n" });
      const failed = (await lib.attempt()).tests.filter(({ status }) => status === "fail").map(({ id }) => id);
      expect(failed.sort()).toEqual(["few", "not_null_main_people_id", "unique_by_name_id", "unique_by_source_id"]);
      write({ "seeds/people.csv": "id\n3\n" });
      await lib.run();
      expect(await lib.rows("select id from by_source union all select id from by_schema")).toEqual(["3", "3"]);
    });

    test("keep-going publishes what passed, and nothing that shows through a view or breaks a reference", async () => {
      const { lib, write } = await libraryProject(
        {
          "seeds/free.csv": "id\n1\n",
          "seeds/shown.csv": "id\n1\n",
          "seeds/referred.csv": "id\n1\n",
          "models/bad.sql": table("select 1 as id"),
          "models/below_bad.sql": table('select * from {{ref "bad"}}'),
          "models/mixed.sql": 'select id from {{ref "free"}} union all select id + 100 from {{ref "bad"}}',
          "models/window_on.sql": 'select * from {{ref "shown"}}',
          "models/referring.sql": table('select 1 as id from {{ref "bad"}}'),
          "models/p.yml": `models: [${tested("bad", "not_null")}, ${tested("mixed", "not_null")}, ${tested("window_on", "unique")},
            ${tested("referring", "{ relationships: { to: referred, field: id } }")}]`,
        },
        engine,
      );
      const ids = () =>
        lib.rows(
          `select ${["free", "shown", "referred", "bad", "below_bad", "mixed"].map((name) => `(select min(id) from ${name}) as ${name}`)}`,
        );
      await lib.run();
      write({
        "seeds/free.csv": "id\n2\n",
        "seeds/shown.csv": "id\n2\n2\n",
        "seeds/referred.csv": "id\n2\n",
        "models/bad.sql": table("select cast(null as integer) as id"),
      });
      expect(await lib.attempt()).toMatchObject({ ok: false, published: false });
      const { ok, published, heldBack } = await lib.attempt({ keepGoing: true });
      expect({ ok, published, heldBack: heldBack.toSorted() }).toEqual({
        ok: false,
        published: true,
        heldBack: ["bad", "below_bad", "mixed", "referred", "referring", "shown", "window_on"],
      });
      expect(await ids()).toEqual(["2|1|1|1|1|2"]);
      expect((await lib.test()).ok).toBe(true);

      write({
        "seeds/shown.csv": "id\n3\n",
        "seeds/referred.csv": "id\n0\n1\n",
        "models/bad.sql": table("select 3 as id"),
      });
      await lib.run();
      expect(await ids()).toEqual(["2|3|0|3|3|2"]);
    });

    test("run has the unit tests of what it builds and those that changed, with or without the tables above", async () => {
      const unit = (total) => `sources: [{ name: main, tables: [{ name: orders }] }]
unit_tests:
  - name: doubles
    model: m
    given: [{ input: "ref('stg')", rows: [{ id: 1, amount: 2 }] }]
    expect: { rows: [{ id: 1, total: ${total}, tip: null }] }`;
      const { lib, write, setTable } = await libraryProject(
        {
          "models/stg.sql": table('select id, amount, tip from {{source "main" "orders"}}'),
          "models/m.sql": table(
            'select s.id, amount * 2 as total, tip + 1 as tip from {{ref "stg"}} as s order by total',
          ),
          "models/other.sql": table("select 1 as id"),
          "models/p.yml": unit(4),
        },
        engine,
      );
      expect((await lib.test({ kinds: ["unit"] })).tests).toMatchObject([{ status: "pass" }]);
      await setTable("orders", "select 1 as id, 1 as amount, 1 as tip");
      expect((await lib.run()).tests).toMatchObject([{ id: "doubles", status: "pass" }]);
      expect((await lib.run({ select: ["doubles"] })).tests).toEqual([]);
      write({ "models/p.yml": unit(5), "models/other.sql": table("select 2 as id") });
      expect(await lib.attempt({ select: ["doubles", "other"] })).toMatchObject({
        published: false,
        tests: [{ status: "fail" }],
      });
    });

    test("a column in mixed case, without quotes, works as a key and under tests", async () => {
      const { lib, write } = await libraryProject(
        {
          "seeds/stations.csv": "StationId,Day\n1,1\n",
          "macros/test_positive.sql":
            '{{args "model" "column_name"}} select * from {{model}} as m where {{column_name}} < 0',
          "models/keyed.sql": `{{config materialized="incremental" unique_key="stationId" primary_key="stationId" indexes="dayNo"}}
            select stationid as stationId, day as dayNo, 'stationId' as label from {{ref "stations"}}`,
          "models/parted.sql": `{{config materialized="incremental" partition_by="dayNo"}}
            select dayNo as dayNo from {{ref "keyed"}} {{#if is_incremental}}
            where dayNo in ({{#touched_partitions}} select dayNo from {{changes (ref "keyed")}} as c {{/touched_partitions}}) {{/if}}`,
          "models/history.sql":
            '{{config materialized="snapshot" unique_key="stationId"}} select * from {{ref "keyed"}}',
          "models/p.yml": `seeds: [{ name: stations, config: { primary_key: StationId }, columns: [{ name: StationId, tests: [unique] }] }]
models:
  - name: keyed
    tests: [{ unique: { columns: [stationId, dayNo] } }]
    columns:
      - name: stationId
        description: The key.
        data_type: bigint
        tests: [unique, not_null, positive, { accepted_range: { max: 2 } }, { relationships: { to: stations, field: StationId } }]
unit_tests:
  - { name: u, model: keyed, given: [{ input: stations, rows: [{ StationId: 1 }] }], expect: { rows: [{ stationId: 1 }] } }`,
        },
        engine,
      );
      expect(await lib.run()).toMatchObject({ warned: "", tests: Array(8).fill({ status: "pass" }) });
      write({ "seeds/stations.csv": "StationId,Day\n1,1\n3,2\n" });
      expect((await lib.attempt()).faults.trim()).toBe("accepted_range_keyed_stationId");
      expect((await lib.test()).ok).toBe(true);
    });
  });
}
