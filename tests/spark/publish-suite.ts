import { readdirSync, rmSync } from "node:fs";
import { afterEach, beforeEach, expect, test } from "vitest";
import { isRemoved } from "../../src/engines/patch-sql.ts";
import { openSparkEngine } from "../../src/engines/spark/engine.ts";
import { writePatch } from "../../src/engines/spark/patch.ts";
import { BATCH, isLive, SLICE } from "../../src/engines/spark/storage.ts";
import { asOtherParty, engine as spark, sparkTarget } from "./engine.ts";

let engine;
beforeEach(async () => {
  await spark.target();
  // The runs that other tests kill reach the server through another port, and so leave files under another name.
  rmSync(sparkTarget.staging, { recursive: true, force: true });
  engine = await openSparkEngine(sparkTarget);
});
afterEach(async () => {
  await engine.clearWork();
  await engine.close();
});

const main = (name) => ({ schema: "main", name });
const sqlName = ({ schema, name }) => `${schema}.${name}`;
const rows = async (sql) => (await engine.query(sql)).rows;

async function stage(kind, name, role, select, metadata) {
  const work = engine.workRelation(main(name), role);
  await engine.execute(engine.stageSql({ kind, work, select, metadata }));
  return work;
}

async function table(name, select, metadata = {}) {
  return { kind: "table", relation: main(name), staged: await stage("table", name, "", select, metadata), metadata };
}

/** Replaces the rows whose `column` is among `keys`, both given as queries. */
async function patch(name, column, { keys, rows }, metadata = { partitionBy: [column] }) {
  const added = await stage("view", name, "added", rows);
  const removal = keys && { keys: await stage("view", name, "keys", keys), columns: [column], nullable: [column] };
  const stays = removal ? `not ${isRemoved(engine.dialect, removal, "old")}` : "true";
  const whole = `select * from ${name} as old where ${stays} union all select * from ${sqlName(added)}`;
  const result = await stage("view", name, "result", whole);
  return { kind: "patch", relation: main(name), added, removal, result, metadata };
}

test("a patch replaces, empties and adds partitions, null included, and leaves other days' files alone", async () => {
  const minutes = (values) => `select cast(m as timestamp) as minute, n from values ${values} as v (m, n)`;
  const first = "('2025-01-01 08:00', 1), ('2025-01-02 08:00', 2), ('2025-01-02 08:01', 3), ('2025-01-03 08:00', 4)";
  await engine.publish([await table("t", minutes(`${first}, (null, 5)`), { partitionBy: ["minute"] })], []);
  const fileOfFirstDay = () => rows("select input_file_name() from t where n = 1");
  const before = await fileOfFirstDay();

  const added = "('2025-01-02 08:01', 30), (null, 50), ('2025-01-04 00:00', 60)";
  const keys = minutes(`${added}, ('2025-01-03 08:00', 0)`);
  await engine.publish([await patch("t", "minute", { keys, rows: minutes(added) })], []);
  expect((await rows("select n from t order by n")).flat()).toEqual(["1", "2", "30", "50", "60"]);

  const again = minutes("('2025-01-02 08:01', 31)");
  await engine.publish([await patch("t", "minute", { keys: again, rows: again })], []);
  expect(await rows("select * from t order by n")).toEqual([
    ["2025-01-01T08:00:00", "1"],
    ["2025-01-02T08:00:00", "2"],
    ["2025-01-02T08:01:00", "31"],
    [null, "50"],
    ["2025-01-04T00:00:00", "60"],
  ]);
  expect(await fileOfFirstDay()).toEqual(before);
  expect(before[0][0]).toMatch(/2025-01-01.*\.parquet$/);
});

test("text partitions tell empty from null, and keys of a wider type find their rows", async () => {
  const texts = "select * from values ('', 1), (null, 2), ('a/b=c%', 3), ('A/B=C%', 4) as v (file, n)";
  const numbers = "select * from values (1), (2), (3) as v (n)";
  await engine.publish(
    [await table("texts", texts, { partitionBy: ["file"] }), await table("numbers", numbers, { partitionBy: ["n"] })],
    [],
  );
  await engine.publish(
    [
      await patch("texts", "file", { keys: `${texts} where n in (1, 3)`, rows: "select 'a/b=c%' as file, 5 as n" }),
      await patch("numbers", "n", { keys: "select explode(array(1.0, 3.0)) as n", rows: `${numbers} where false` }),
    ],
    [],
  );
  expect(await rows("select * from texts order by n")).toEqual([
    [null, "2"],
    ["A/B=C%", "4"],
    ["a/b=c%", "5"],
  ]);
  expect(await rows("select * from numbers")).toEqual([["2"]]);
});

test("a filter on a date partition skips the other days", async () => {
  const days = "select * from values (date '2025-01-01', 1), (date '2025-01-02', 2), (null, 3) as v (day, n)";
  await engine.publish([await table("days", days, { partitionBy: ["day"] })], []);
  expect(await rows("select * from days order by n")).toEqual([
    ["2025-01-01", "1"],
    ["2025-01-02", "2"],
    [null, "3"],
  ]);
  const [[plan]] = await rows("explain formatted select n from days where day = date '2025-01-02'");
  expect(plan).toMatch(/PartitionFilters: .*2025-01-02/);
});

test("a switch that Spark refuses puts back those before it, and the refused rows never show", async () => {
  const one = (n) => `select ${n} as n`;
  await engine.publish(
    [await table("whole", one(1)), await table("log", one(1))],
    [{ scope: "s", key: "k", value: "1" }],
  );
  await engine.publish([await patch("log", "n", { rows: one(2) }, {})], []);
  const changes = [
    await table("whole", one(3)),
    await table("fresh", one(3)),
    await patch("log", "n", { rows: one(3) }, {}),
    { kind: "view", relation: main("broken"), sql: "select nope from main.whole", metadata: {} },
  ];
  await expect(engine.publish(changes, [{ scope: "s", key: "k", value: "3" }])).rejects.toThrow(/main\.broken.*nope/);

  await engine.clearWork();
  await engine.close();
  engine = await openSparkEngine(sparkTarget);
  expect(await engine.readState("s")).toEqual(new Map([["k", "1"]]));
  expect((await engine.relations()).map(({ name }) => name).sort()).toEqual(["log", "whole"]);
  await engine.publish([await patch("log", "n", { rows: one(4) }, {})], []);
  expect((await rows("select n from whole union all select n from log order by n")).flat()).toEqual([
    "1",
    "1",
    "2",
    "4",
  ]);
});

test("another party's session sees each publish without a refresh, and keeps its own relations", async () => {
  await asOtherParty(async (run) => {
    await run("create table main.theirs using parquet as select 7 as n");
    await run("create or replace global temporary view t as select 8 as n");
    for (const n of ["1", "2"]) {
      const change = await table("t", `select ${n} as n`);
      await engine.alias(change.staged, main("t"));
      await engine.publish([change], []);
      await engine.clearWork();
      expect(await run("select n from main.t")).toEqual([[n]]);
    }
    await expect(engine.publish([await table("theirs", "select 0 as n")], [])).rejects.toThrow("main.theirs");
    expect(await run("select * from main.theirs, global_temp.t")).toEqual([["7", "8"]]);
    await run("drop view global_temp.t");
  });
  expect(await engine.relations()).toEqual(
    expect.arrayContaining([
      { ...main("t"), kind: "table" },
      { ...main("theirs"), kind: "table", foreign: true },
    ]),
  );
  expect(readdirSync(sparkTarget.staging, { recursive: true }).filter((file) => /\.parquet$/.test(file))).toHaveLength(
    1,
  );
  await engine.clearWork();
  expect(readdirSync(sparkTarget.staging, { recursive: true }).filter((file) => /\.parquet$/.test(file))).toEqual([]);
});

test("one run at a time: another is refused, a lapsed lease is taken over, and its holder cannot publish", async () => {
  await expect(openSparkEngine(sparkTarget)).rejects.toThrow("another run holds");

  const stalled = engine;
  await asOtherParty(async (run) => {
    await run("create view _headway.lock_abc_1_abc tblproperties ('expires' = '1') as select 1 as held");
    const [[, own]] = await run(`show tables in _headway like 'lock_*_${process.pid}_*'`);
    await run(`alter view _headway.${own} set tblproperties ('expires' = '1')`);
  });
  engine = await openSparkEngine(sparkTarget);
  await expect(stalled.publish([], [{ scope: "s", key: "k", value: "1" }])).rejects.toThrow("another run took over");
  await stalled.close();
});

test("a crowded slice is compacted, without its oldest part and without losing a row", async () => {
  await engine.execute([
    `create table _headway.log using parquet partitioned by (${SLICE}, ${BATCH})
      as select id as n, 'all' as ${SLICE}, id as ${BATCH} from range(0, 33, 1, 1)`,
  ]);
  const added = await stage("view", "log", "added", "select 33L as n");
  const columns = [{ name: "n", type: "bigint" }];
  const before = { table: "log", parts: { sliceBy: [], lastBatch: 32, retired: [] }, columns };
  const parts = await asOtherParty((run) => writePatch({ run }, { added }, before));

  const live = `select count(*), sum(n), count(distinct ${BATCH}), min(${BATCH}) from _headway.log where ${isLive(parts)}`;
  expect(await rows(live)).toEqual([["34", "561", "3", "0"]]);
});

test("rows are not swept away when somebody has dropped the state", async () => {
  await engine.publish([await table("kept", "select 1 as n")], []);
  await engine.close();
  await asOtherParty(async (run) => {
    await run("drop view _headway.state");
    await expect(openSparkEngine(sparkTarget)).rejects.toThrow("main.kept still shows rows");
    expect(await run("select n from main.kept")).toEqual([["1"]]);
    await run("drop view main.kept");
  });
  engine = await openSparkEngine(sparkTarget);
  expect(await rows("show tables in _headway like 'data_*'")).toEqual([]);
});

test("a shared folder that Spark cannot see is explained", async () => {
  await engine.close();
  engine = await openSparkEngine({ ...sparkTarget, staging_on_spark: `${sparkTarget.staging}-elsewhere` });
  const received = engine.receive([{ work: engine.workRelation(main("t")) }], (duckdb, [name]) =>
    duckdb.run(`create table ${name} as select 1 as n`),
  );
  await expect(received).rejects.toThrow(/Spark does not see the shared folder.*staging_on_spark/s);
});
