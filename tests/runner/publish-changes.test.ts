import { cpSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { publishMarts } from "../../src/features/publish/publish-marts.ts";
import { outside } from "../support/outside.ts";
import { outsider, postgresDatabase } from "../support/postgres-database.ts";
import { makeProject } from "../support/project.ts";

const SOURCE = `sources:
  - name: s
    tables:
      - name: t
        files: "*.csv"
        columns: [{ name: day, data_type: date }, { name: id, data_type: integer }, { name: note, data_type: text }]`;
const incremental = (config, columns = "day, id, note") => ({
  "models/events.sql": `{{config materialized="incremental" schema="marts" ${config}}}
    select ${columns} from {{source "s" "t"}}
    ${config.includes("partition_by") ? 'where {{in_touched_partitions "day" (source "s" "t")}}' : ""}`,
});
const BY_DAY = incremental('partition_by="day"');
const csv = (name, ...lines) => ({ [`data/${name}.csv`]: `day,id,note\n${lines.join("\n")}\n` });
const FIRST = {
  ...csv("a", "2025-01-01,1,a", "2025-01-01,2,b"),
  ...csv("b", "2025-01-02,3,c"),
  ...csv("n", "2024-12-31,4,d"),
};

/** A project whose mart `events` has been published to Postgres once. */
async function published(files, profile = {}) {
  const { target, env, sql } = await postgresDatabase();
  const project = makeProject({ "models/sources.yml": SOURCE, ...FIRST, ...files }, { ...target, name: "duckdb" });
  const [source, copy] = [outside(project), outside(project, "postgres")];
  const warnings = [];
  const emit = ({ event, problem }) => event === "warning" && warnings.push(problem.message);
  const run = async (more = {}, options = {}) => {
    project.write(more);
    expect(await source.faults(options)).toEqual([]);
  };
  const ship = async (options) => {
    const workspace = await source.workspace();
    const targets = { ...workspace.targets, resolve: () => ({ ...copy.target, ...profile }) };
    await publishMarts({ ...workspace, targets }, "postgres", { ...options, emit });
  };
  /** Ships, checks that the copy equals the mart, and gives the ids of the rows that were written. */
  const written = async (options, columns = "*") => {
    const [[before]] = await sql("select pg_current_xact_id()::xid");
    await ship(options);
    const all = `select ${columns} from marts.events order by id, note`;
    expect(await copy.rows(all)).toEqual(await source.rows(all));
    return (await sql(`select id from marts.events where age(xmin) < age('${before}'::xid) order by 1`)).flat();
  };
  await run();
  await ship();
  const folder = path.dirname(source.target.path);
  const ledger = path.join(folder, readdirSync(folder).find((name) => name.includes(".shipped-")) ?? "none");
  return { project, env, sql, source, run, ship, written, warnings, ledger };
}

test("only the partitions that changed are written, however many runs came between", async () => {
  const { project, run, written, warnings, sql } = await published(BY_DAY);
  await run(csv("c", "2025-01-03,5,e"));
  expect(await written()).toEqual([5]);

  await run(csv("late", "2025-01-02,6,f"));
  await run(csv("n", "2024-12-31,4,changed"));
  await run(csv("c", "2025-01-04,5,e"));
  expect(await written()).toEqual([3, 4, 5, 6]);

  project.remove("data/a.csv");
  await run({}, { fullRefresh: true });
  expect(await written()).toEqual([]);
  expect(await sql("select value::json -> 'rows' from _headway.state where key = 'marts.events'")).toEqual([[4]]);
  expect(await written({ fullRefresh: true })).toEqual([3, 4, 5, 6]);
  expect(warnings).toEqual([]);
});

test("a merge ships its changed keys; new columns ship all, and a new description none", async () => {
  const { run, written, warnings, sql } = await published(incremental('unique_key="id"'));
  await run(csv("a", "2025-01-01,1,a", "2025-01-01,2,B", "2025-01-01,7,g"));
  expect(await written()).toEqual([2, 7]);
  await run({ "models/events.yml": "models: [{ name: events, description: New., config: { primary_key: id } }]" });
  expect(await written()).toEqual([]);
  expect(
    await sql(
      "select obj_description(indrelid) from pg_index where indrelid = 'marts.events'::regclass and indisprimary",
    ),
  ).toEqual([["New."]]);
  await run(incremental('unique_key="id"', "day, id, note, id * 2 as twice"));
  expect(await written()).toEqual([1, 2, 3, 4, 7]);
  await run(csv("c", "2025-01-03,8,h"));
  expect([await written(), warnings]).toEqual([[8], []]);
});

test("changes that a weak checksum would miss are shipped, also without a key", async () => {
  const model = (...rows) => ({
    "models/events.sql": `{{config materialized="incremental" schema="marts"}}
      select day::date as day, id, note, big::hugeint as big, wait::interval as wait
      from (values ${rows.map((row) => `(${row})`)}) as t (day, id, note, big, wait)`,
  });
  const [same, twice] = ["'2025-01-09', 9, 'z', 0, '1 day'", (row) => [row, row]];
  const { run, written, warnings } = await published(
    model(
      same,
      ...twice("'2025-01-01', 1, 'a', 0, '1 day'"),
      ...["'2025-01-02', 2, 'a', 0, '1 day'", "'2025-01-02', 3, 'b', 0, '1 day'"],
      ...["'2025-01-03', 4, 'a', 0, '1 day'", "'2025-01-04', 5, 'a', 0, '1 month'", "null, 6, '', 0, '1 day'"],
    ),
  );
  const changed = model(
    same,
    ...twice("'2025-01-01', 1, 'b', 0, '1 day'"),
    ...["'2025-01-02', 2, 'b', 0, '1 day'", "'2025-01-02', 3, 'a', 0, '1 day'"],
    ...["'2025-01-03', 4, 'a', -1, '1 day'", "'2025-01-04', 5, 'a', 0, '30 days'", "null, 6, null, 0, '1 day'"],
  );
  await run(changed, { fullRefresh: true });
  expect([await written({}, "day, id, note, big"), warnings]).toEqual([[1, 1, 2, 3, 4, 5, 6], []]);
});

test("texts that DuckDB's own hash takes for the same are told apart, and so are text and JSON", async () => {
  const model = (note, type = "text") => ({
    "models/events.sql": `{{config materialized="incremental" schema="marts" unique_key="id"}}
      select 1 as id, '${note}' as note, '[]'::${type} as extra`,
  });
  const [before, after] = ["route_00 stop_02 x", "route_09 stop_09 x"];
  const { source, run, written, warnings, sql } = await published(model(before));
  expect(await source.rows(`select hash('${before}') = hash('${after}')`)).toEqual([["true"]]);
  await run(model(after), { fullRefresh: true });
  expect(await written({}, "id, note")).toEqual([1]);

  await run(model(after, "json"), { fullRefresh: true });
  expect(await written({}, "id, note")).toEqual([1]);
  expect([await sql("select pg_typeof(extra)::text from marts.events"), warnings]).toEqual([[["json"]], []]);
});

test("scattered keys are found and told apart by case, and a large mart that changed throughout is swapped", async () => {
  const model = (value, rows = 2000) => ({
    "models/events.sql": `{{config materialized="incremental" schema="marts" partition_by="note"}}
      select i::int as id, (if(i % 2 = 0, 'k', 'K') || i // 2) collate nocase as note, (${value})::int as value
      from range(${rows}) as t (i)`,
  });
  const { run, ship, written, warnings, sql } = await published(model("0"));
  await run(model("i % 10 = 1"), { fullRefresh: true });
  expect(await written()).toHaveLength(200);

  const id = "select 'marts.events'::regclass::oid";
  const before = await sql(id);
  await run(model("2", 100_000), { fullRefresh: true });
  await ship();
  expect(await sql(id)).not.toEqual(before);
  expect([await sql("select count(*), min(value) from marts.events"), warnings]).toEqual([[["100000", 2]], []]);
});

test("of a large mart, only the times that one run touched are compared, and all of it after two runs", async () => {
  const { source, run, ship, warnings, sql } = await published({
    "models/events.sql": `{{config materialized="incremental" schema="marts" partition_by="day"}}
      select day, id, note from {{source "s" "t"}}, range(100000) as copies (n)
      where (id = 1 or n = 0) and {{in_touched_partitions "day" (source "s" "t")}}`,
  });
  const shipped = async () => {
    await ship();
    return (await sql("select id || note from marts.events where id > 1 order by 1")).flat();
  };
  // Only a comparison of every row can find this.
  await source.byHand("update marts.events set note = 'by hand' where id = 2");
  await run({ ...csv("b", "2025-01-02,3,C"), ...csv("n", "2025-02-01,5,e") });
  expect(await shipped()).toEqual(["2b", "3C", "5e"]);
  await run(csv("b", "2025-01-02,3,c"));
  expect(await shipped()).toEqual(["2b", "3c", "5e"]);

  await run(csv("d", "2025-02-02,6,f"));
  await run(csv("e", "2025-02-03,7,g"));
  expect([await shipped(), warnings]).toEqual([["2by hand", "3c", "5e", "6f", "7g"], []]);
});

test("a publish that fails changes nothing, and the next one ships its rows too", async () => {
  const { run, ship, written, sql, env } = await published(BY_DAY, { publish_wait: 0 });
  await sql("alter table marts.events add constraint small check (id < 6)");
  await run({ ...csv("b", "2025-01-02,3,changed"), ...csv("c", "2025-01-03,6,f") });
  await expect(ship()).rejects.toThrow(/violates check constraint/);
  expect(await sql("select note from marts.events where id >= 3 order by id")).toEqual([["c"], ["d"]]);

  await sql("alter table marts.events drop constraint small; create view marts.report as table marts.events");
  await run(csv("d", "2025-01-04,7,g"));
  // Neither a reader nor a vacuum is in the way.
  await (await outsider(env))("begin; table marts.report; lock marts.events in share update exclusive mode");
  expect(await written()).toEqual([3, 6, 7]);
});

test("a ledger that is behind, as after a kill, or is broken, costs one whole copy", async () => {
  const { run, written, warnings, ledger } = await published(BY_DAY);
  cpSync(ledger, `${ledger}.old`);
  await run(csv("b", "2025-01-02,3,changed"));
  expect(await written()).toEqual([3]);
  cpSync(`${ledger}.old`, ledger);
  // By the old ledger, this is no change.
  await run(csv("b", "2025-01-02,3,c"));
  expect(await written()).toEqual([1, 2, 3, 4]);

  writeFileSync(ledger, "not a database");
  await run(csv("c", "2025-01-03,5,e"));
  expect(await written()).toEqual([1, 2, 3, 4, 5]);
  await run(csv("d", "2025-01-04,6,f"));
  expect([await written(), warnings]).toEqual([[6], []]);
});

test("a materialized view follows a patch, and a copy that was dropped comes back whole", async () => {
  const { project, run, written, sql } = await published(BY_DAY);
  await sql(`create view marts.report as table marts.events;
    create materialized view marts.total as select count(*)::int from marts.report`);
  project.write(csv("c", "2025-01-03,5,e"));
  expect((await project.ok("publish", "postgres")).output).toMatch(/copied {2}events \(1 of 5 rows\)/);
  expect(await sql("table marts.total")).toEqual([[5]]);

  await sql("drop table marts.events cascade");
  await run(csv("d", "2025-01-04,6,f"));
  expect(await written()).toEqual([1, 2, 3, 4, 5, 6]);
});
