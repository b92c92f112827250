import { once } from "node:events";
import { createServer } from "node:net";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openSparkReader } from "../../src/engines/spark/engine.ts";
import { asOtherParty, engine, sparkTarget } from "./engine.ts";

let reader;
beforeAll(async () => {
  await engine.target();
  await asOtherParty(async (run) => {
    await run("create schema main");
    await run("create table main.theirs using parquet as select 1 as id");
  });
  reader = await openSparkReader(sparkTarget);
});
afterAll(() => reader.close());

test("values arrive exactly, with their portable types", async () => {
  const values = [
    ["9223372036854775807", "bigint", "9223372036854775807"],
    ["-9007199254740993", "bigint", "-9007199254740993"],
    ["-7", "integer", "-7"],
    ["12345678901234567890.50", "decimal(22,2)", "12345678901234567890.50"],
    ["cast(0.00000001 as decimal(12,10))", "decimal(12,10)", "0.0000000100"],
    ["cast(0.1 as float)", "float", "0.1"],
    ["0.1d + 0.2d", "double", "0.30000000000000004"],
    ["double('-Infinity')", "double", "-Infinity"],
    ["false", "boolean", "false"],
    ["''", "text", ""],
    ["cast(null as string)", "text", null],
    ["date '0001-01-01'", "date", "0001-01-01"],
    ["timestamp '2025-03-30 02:30:00.25'", "timestamp", "2025-03-30T02:30:00.25"],
    ["timestamp_ltz '2025-01-31 08:30:00+02:00'", "timestamptz", "2025-01-31T06:30:00Z"],
  ];
  const { columns, rows } = await reader.query(`select ${values.map(([sql], i) => `${sql} as c${i}`).join(", ")}`);
  expect(values.map(([sql], i) => [sql, columns[i].type, rows[0][i]])).toEqual(values);
});

test("text stays text, as a literal and as a name", async () => {
  const text = "it's \\n \\' `똠😀` \"${system:user.name}\" \\u0041 \\% -- ;\nend\\";
  const { literal, identifier } = reader.dialect;
  const { columns, rows } = await reader.query(`select ${literal(text)} as ${identifier(text)}`);
  expect([columns[0].name, rows[0][0]]).toEqual([text, text]);
});

test("a stream gives every row in order, in several pieces, and the columns of an empty result", async () => {
  const pieces = [];
  for await (const { rows } of reader.stream("select id from range(25000) order by id desc")) pieces.push(rows);
  expect(pieces.length).toBeGreaterThan(1);
  expect(pieces.flat().flat()).toEqual(Array.from({ length: 25_000 }, (_, i) => String(24_999 - i)));

  const empty = [];
  for await (const piece of reader.stream("select id from theirs where false")) empty.push(piece);
  expect(empty).toEqual([{ columns: [{ name: "id", type: "integer" }], rows: [] }]);
});

test.each([
  ["select 1,\n  nope\nfrom theirs", 2, /^\[UNRESOLVED_COLUMN.*`nope`.*\[`id`\]\.$/],
  ["select 1\n\nfrom theirs a b", 3, /^\[PARSE_SYNTAX_ERROR\] Syntax error at or near 'b'[^\n]*$/],
  ["select\n  cast('x' || id as int)\nfrom theirs", 2, /^\[CAST_INVALID_INPUT\] The value 'x1'[^\n]*$/],
])("an error has its line and no stack trace: %j", async (sql, line, message) => {
  await expect(reader.query(sql)).rejects.toMatchObject({ line, message: expect.stringMatching(message) });
});

test("a reader cannot write", async () => {
  for (const sql of [
    "insert into theirs values (2)",
    "/* select */ drop table theirs",
    "with two as (select 2) insert into theirs select * from two",
    "from theirs insert into theirs select id + 1",
    "select 1; drop table theirs",
    "explain insert into theirs values (2)",
  ]) {
    await expect(reader.query(sql), sql).rejects.toThrow(/read-only|PARSE_SYNTAX_ERROR/);
  }
  expect((await reader.query("-- all of it\nselect * from theirs; -- done")).rows).toEqual([["1"]]);
  expect((await reader.query("show tables")).rows[0]).toContain("theirs");
  expect((await reader.query("explain select * from theirs")).rows[0][0]).toContain("Physical Plan");
});

test("cancelling stops a statement, and the reader goes on", async () => {
  const endless = reader.query("select max(hash(id)) from range(1000000000000000)");
  const timer = setInterval(() => reader.cancel(), 1000);
  await expect(endless).rejects.toThrow("cancelled");
  clearInterval(timer);
  expect((await reader.query("select count(*) from range(0, 8, 1, 4)")).rows).toEqual([["8"]]);
});

test("a server that hangs up, or is not there, is named", async () => {
  const server = createServer((socket) => socket.resume().end()).listen(0, "127.0.0.1");
  await once(server, "listening");
  const target = { ...sparkTarget, port: server.address().port };
  const message = `cannot connect to Spark at 127.0.0.1:${target.port}`;
  await expect(openSparkReader(target)).rejects.toThrow(message);
  await once(server.close(), "close");
  await expect(openSparkReader(target)).rejects.toThrow(message);
});
