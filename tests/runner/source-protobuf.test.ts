import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { parseProtobufSchema } from "../../src/project/protobuf-schema.ts";
import { makeProject } from "../support/project.ts";
import { load, specOf } from "../support/sources.ts";

const PROTO = `syntax = "proto2"; package depot;
message Day {
  message Count {
    enum Door { FRONT = 0; BACK = 1; }
    optional string stop = 1; optional int32 change = 2; optional Door door = 3; optional uint64 card = 4;
    optional sint64 balance = 5; optional float share = 6; optional sfixed64 ticks = 7; optional bool full = 8;
  }
  repeated Count count = 1;
  required string name = 2;
}`;
const TABLE = {
  records: "count",
  if_absent: "ignore",
  columns: [
    { name: "name", from: "/name", required: true },
    { name: "number", from: "$position" },
    ...["stop", "change", "door", "card", "balance", "share", "ticks", "full"].map((name) => ({ name })),
  ],
};
const protobuf = parseProtobufSchema(PROTO, "day.proto", "Day", { file: "s.yml" });
const read = (files, more = {}) =>
  load({ ...TABLE, ...more }, files, { spec: { ...specOf({ ...TABLE, ...more }), protobuf } });

// The bytes are written by hand, from the description of the wire format.
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const count = (bytes) => Buffer.concat([Buffer.of(0x0a, bytes.length), bytes]);
const NAME = hex("12 02 4d6f");
const FULL = count(
  hex("0a05 30ed959c37 10feffffffffffffffff01 1801 20ffffffffffffffffff01 2803 35cdcccc3d 39ffffffffffffffff 4001"),
);
const SPARSE = count(hex("1000 1809 f00105"));
const DAY = Buffer.concat([FULL, SPARSE, NAME]);
const ROWS = [
  ["Mo", "1", "0한7", "-2", "BACK", "18446744073709551615", "-2", "0.1", "-1", "true"],
  ["Mo", "2", null, "0", "9", null, null, null, null, null],
];

test("values are exact, an absent field is null, and an unknown one is skipped", async () => {
  expect((await read({ day: DAY })).rows).toEqual(ROWS);
  expect((await read({ "days.zip": zipSync({ a: DAY, "b.gz": gzipSync(DAY) }) })).rows).toEqual([...ROWS, ...ROWS]);
});

test("protobuf is told from JSON, even if it starts with a line feed and a brace, or looks like UTF-16", async () => {
  const braced = count(Buffer.concat([hex("0a79"), Buffer.alloc(121, '"')]));
  expect(braced.toString("latin1", 0, 2)).toBe("\n{");
  const { rows } = await read({
    a: Buffer.concat([braced, NAME]),
    b: Buffer.concat([count(hex("1000 1800 2000 2800 4000")), NAME]),
    "c.pb": '\ufeff\n{"count": [{"stop": "x"}], "name": "Tu"}',
  });
  expect(rows.map((row) => row.slice(0, 4))).toEqual([
    ["Mo", "1", '"'.repeat(121), null],
    ["Mo", "1", null, "0"],
    ["Tu", "1", "x", null],
  ]);
});

test("a file that is cut at any byte is rejected whole, and the files around it load", async () => {
  const cuts = Object.fromEntries(
    Array.from(DAY, (_, size) => [`m${String(size).padStart(3, "0")}`, DAY.subarray(0, size)]),
  );
  const { rows, warnings, rejects } = await read({ a: DAY, ...cuts, z: DAY }, { reject_bad_files: true });
  expect(rows).toEqual([...ROWS, ...ROWS]);
  expect((await rejects()).map(([file]) => file)).toEqual(Object.keys(cuts));
  expect(warnings).toEqual([
    `m000: ${DAY.length} files could not be read and went to the rejects; the first: the file is empty, so it may be cut off`,
  ]);
});

test.each([
  ["<!DOCTYPE html>", 'neither protobuf nor JSON: it starts with "<!DOCTYPE html>"'],
  [FULL, 'lacks the required field "name"'],
  [Buffer.concat([count(hex("0801")), NAME]), 'the field "stop" does not have the type'],
  [Buffer.concat([count(hex("0a01ff")), NAME]), 'the field "stop" is not UTF-8'],
  [Buffer.concat([DAY, Buffer.alloc(9)]), "cut off or damaged"],
])("without reject_bad_files, a bad file stops the load: %#", async (content, message) => {
  await expect(read({ "bad.pb": content })).rejects.toMatchObject({
    problems: [{ place: { file: "bad.pb" }, message: expect.stringContaining(message) }],
  });
});

test("a damaged zip still stops the load", async () => {
  const zip = zipSync({ a: DAY, b: DAY }).subarray(0, -30);
  await expect(read({ "days.zip": zip }, { reject_bad_files: true })).rejects.toThrow("days.zip");
});

test("round_down rounds towards minus infinity", async () => {
  const columns = [{ name: "n", data_type: "integer", round_down: true }];
  const { rows } = await load(
    { columns },
    { "a.json": '[{"n": 1.9}, {"n": -1.1}, {"n": -2.0}, {"n": "-0.5"}, {"n": 1.25e1}]' },
  );
  expect(rows.flat()).toEqual(["1", "-2", "-2", "-1", "12"]);
});

test("a project names its .proto file, and an edit of it loads the files again", async () => {
  const declare = (message) =>
    JSON.stringify({
      sources: [{ name: "d", tables: [{ name: "t", files: "*", protobuf: { file: "day.proto", message }, ...TABLE }] }],
    });
  const project = makeProject({ "models/s.yml": declare("Dai"), "models/day.proto": PROTO, "data/day": DAY });
  expect(await project.cli("run")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/models\/day.proto has no message "Dai"\s+Did you mean "?Day/),
  });
  project.write({ "models/s.yml": declare("Day") });
  await project.ok("run");
  project.write({ "models/day.proto": PROTO.replace("BACK", "REAR") });
  await project.ok("run");
  expect(await project.rows("select door from raw.d_t order by number")).toEqual([["REAR"], ["9"]]);
});
