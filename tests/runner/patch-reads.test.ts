// A small patch must cost the same however many rows are stored. DuckDB's own profile says how many it read.
import { expect, onTestFinished, test } from "vitest";
import { Duckdb } from "../../src/embedded/duckdb.ts";
import { duckdbDialect } from "../../src/engines/duckdb/dialect.ts";
import { rowsThatAre } from "../../src/engines/patch-sql.ts";

const STORED = 1_000_000;
const relation = (name) => ({ schema: "main", name });
const rowsRead = ({ extra_info, operator_cardinality, children = [] }) =>
  children.reduce((sum, child) => sum + rowsRead(child), /events$/.test(extra_info?.Table) ? operator_cardinality : 0);

test.each([
  { which: "removed", columns: ["moment"], nullable: [], found: 100 },
  { which: "removed", columns: ["moment", "vehicle"], nullable: [], found: 1 },
  { which: "removed", columns: ["moment", "vehicle"], nullable: ["vehicle"], found: 2 },
  { which: "kept", columns: ["moment"], nullable: [], found: 99 },
  { which: "kept", columns: ["moment", "vehicle"], nullable: ["vehicle"], found: 197 },
])("the rows $which by $columns are found without reading all, if $nullable can be null", async (each) => {
  const { which, columns, nullable, found } = each;
  const duckdb = await Duckdb.open();
  onTestFinished(() => duckdb.close());
  await duckdb.run(`
    create table events as select i // 100 as moment, nullif(i % 100, 0) as vehicle from range(${STORED}) as t (i);
    create table keys as from (values (9999::bigint, 7::bigint), (9999, null)) as t (moment, vehicle);
    create table wanted as from (values (9998::bigint), (9999)) as t (moment)`);
  const rows = rowsThatAre(which, duckdbDialect, relation("events"), { keys: relation("keys"), columns, nullable });
  const ofChild = which === "kept" ? "join wanted using (moment) where vehicle is not null" : "";
  const sql = `select count(*) from (select moment, vehicle from ${rows}) ${ofChild}`;

  expect((await duckdb.query(sql)).rows).toEqual([[String(found)]]);
  const read = rowsRead(JSON.parse((await duckdb.query(`explain (analyze, format json) ${sql}`)).rows[0][1]));
  expect(read).toBeGreaterThan(0);
  expect(read).toBeLessThan(STORED / 5);
});
