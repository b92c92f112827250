import { afterAll, expect, test } from "vitest";
import { connectTo } from "../../scripts/start-postgres.ts";
import { openPostgresEngine } from "../../src/engines/postgres/engine.ts";
import { pgQuoted } from "../../src/engines/postgres/names.ts";
import { POSTGRES } from "../support/engines.ts";
import { targetOf } from "../support/postgres-database.ts";

const { env } = await POSTGRES.target();
const admin = await connectTo(env);
const habits = ["timezone = 'Asia/Seoul'", "datestyle = 'German, DMY'", "extra_float_digits = -5"];
for (const habit of habits) await admin.query(`alter database ${env.PGDATABASE} set ${habit}`);
await admin.end();
const engine = await openPostgresEngine(targetOf(env));
await engine.prepare(["main"]);
afterAll(() => engine.close());
let tables = 0;

/** What DuckDB says of a `select`, and what Postgres says of the rows that it received. */
async function trip(select) {
  const work = engine.workRelation({ schema: "main", name: `t${tables++}` });
  const sent = await engine.receive([{ work }], async (duckdb, [table]) => {
    await duckdb.run(`create table ${table} as ${select}`);
    return duckdb.query(`from ${table}`);
  });
  return { sent, arrived: await engine.query(`table ${pgQuoted(work)}`) };
}

const TEXTS = [
  "",
  " ",
  "NULL",
  "\\N",
  "\\.",
  "a\n\\.\nb",
  "a\r\nb\r",
  '"',
  'it\'s, "so"',
  "\t\\",
  "똠얌 서울역",
  "Straße 😀",
];

test.each([
  ["text", TEXTS],
  ["boolean", ["true", "false"]],
  ["smallint", ["-32768"]],
  ["bigint", ["9223372036854775807", "-9223372036854775808", "9007199254740993"]],
  ["decimal(38,10)", ["9999999999999999999999999999.9999999999", "-0.0000000001", "1.5000000000"]],
  ["double", ["0.1", "0.30000000000000004", "5e-324", "1.7976931348623157e+308", "1e+21", "NaN", "-Infinity"]],
  ["float", ["0.1", "16777216", "3.4028235e+38"]],
  ["date", ["0001-01-01", "2024-02-29", "9999-12-31"]],
  ["time", ["00:00:00", "23:59:59.999999", "24:00:00"]],
  ["timestamp", ["2025-03-30T02:30:00", "1899-12-31T23:59:59.000001"]],
  ["timestamptz", ["2025-10-26T00:30:00Z", "2025-10-26T01:30:00.25Z", "1900-01-01T00:00:00Z"]],
])("%s arrives exactly, whatever the database's habits", async (type, values) => {
  const rows = [...values.map(engine.dialect.literal), "null"].map((value) => `(${value})`);
  const { sent, arrived } = await trip(`select cast(v as ${type}) as "값 ""x""" from (values ${rows}) as given (v)`);
  expect(arrived).toEqual({ columns: [{ name: '값 "x"', type }], rows: [...values, null].map((value) => [value]) });
  expect(arrived).toEqual(sent);
});

test("an empty string and a null stay apart among other columns", async () => {
  const { arrived } = await trip("select '' as a, null::text as b, '\\.' as c, '' as d");
  expect(arrived.rows).toEqual([["", null, "\\.", ""]]);
});

test("DuckDB's own types take the nearest that loses nothing", async () => {
  const { arrived } = await trip(`select 170141183460469231731687303715884105727::hugeint as a,
    18446744073709551615::ubigint as b, '\\x00\\xFF'::blob as c, ['a"', null] as d, {'k': 1} as e, 'x'::enum('x') as f,
    interval '1 month 2 days 3 seconds' as g, '2025-01-01 00:00:00.000001'::timestamp_ns as h,
    date '0044-03-15 (BC)' as i, 'infinity'::date as j`);
  expect(arrived.rows[0]).toEqual([
    "170141183460469231731687303715884105727",
    "18446744073709551615",
    "\\x00ff",
    '["a\\"", null]',
    '{"k": 1}',
    "x",
    "1 mon 2 days 00:00:03",
    "2025-01-01T00:00:00.000001",
    "0044-03-15 BC",
    "infinity",
  ]);
});

test("what Postgres cannot keep is refused, and the connection lives on", async () => {
  const nul = "select 'a' || if(range = 2, chr(0), '') as v, repeat('x', 100) as filler from range(100000)";
  await expect(trip(nul)).rejects.toThrow(/copy the rows of t\d+ .*0x00 \(line 3\)/);
  await expect(trip("select '2025-01-01 00:00:00.000000001'::timestamp_ns as v")).rejects.toThrow(/"v" has nanosec/);
  await expect(trip(`select 1 as ${"역".repeat(22)}`)).rejects.toThrow(/66 bytes long/);
  expect((await trip("select 1 as v where false")).arrived.rows).toEqual([]);
});

test("a table of several pieces arrives whole, also with a column called rowid", async () => {
  for (const name of ["n", "rowid"]) {
    const work = engine.workRelation({ schema: "main", name });
    await engine.receive([{ work }], (duckdb, [table]) =>
      duckdb.run(`create table ${table} as select range - 7 as ${name} from range(500000)`),
    );
    const { rows } = await engine.query(`select count(*), sum(${name}), min(${name}) from ${pgQuoted(work)}`);
    expect(rows).toEqual([["500000", "124996250000", "-7"]]);
  }
});

test("a long result comes in pieces, and may be left early", async () => {
  const sizes = [];
  for await (const { rows } of engine.stream("select generate_series(1, 50000)")) sizes.push(rows.length);
  expect([sizes.length > 3, sizes.reduce((sum, size) => sum + size)]).toEqual([true, 50_000]);
  for await (const _ of engine.stream("select generate_series(1, 1000000000)")) break;
  expect((await engine.query(`select ${engine.dialect.parameter(1)}`, ["'; --"])).rows).toEqual([["'; --"]]);
});

test("an error gives the line of the statement", async () => {
  const fault = engine.describe("select '😀😀😀😀😀😀',\n1,\nnope");
  await expect(fault).rejects.toMatchObject({ line: 3, message: 'column "nope" does not exist' });
});
