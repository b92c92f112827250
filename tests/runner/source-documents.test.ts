import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { load, rowsOf, specOf } from "../support/sources.ts";

const COUNTS = {
  records: ["DATA", "reply.row"],
  error_reply: ["result.code", "result.message", "reply.result.code"],
  columns: [
    { name: "stop", from: ["stop", "halt"], required: true },
    { name: "riders", data_type: "integer", min: 0 },
  ],
};

describe("JSON and XML", () => {
  test.each(
    Object.entries({
      "a.json": '{"DESCRIPTION":{"STOP":"name"},"DATA":[{"riders":1,"stop":"ä"},{"STOP":"b","RIDERS":2.0}]}',
      "nested.json":
        '{"reply":{"result":{"code":"OK"},"row":[{"halt":"\\u00e4","riders":"1"},{"halt":"b","riders":2}]}}',
      "bare.json": '\uFEFF\n[\r\n {"stop":"ä","riders":1,"more":[{"stop":"x"}]},\r\n {"stop":" b ","riders":2}\r\n]',
      "lines.jsonl": '{"stop":"ä","riders":1}\n\n{"DATA":{"stop":"b","riders":2}}\n',
      "misnamed.csv": '[{"stop":"ä","riders":1},{"stop":"b","riders":2}]',
      "a.xml":
        '<n:reply xmlns:n="u"><row stop="&#228;" riders="1"/><row><STOP><![CDATA[b]]></STOP><riders unit="x">2</riders></row></n:reply>',
      "latin.xml": iconv.encode(
        '<?xml version="1.0" encoding="ISO-8859-1"?><reply><row stop="ä" riders="1"><row stop="x"/></row><row stop="b" riders="2"/></reply>',
        "latin1",
      ),
    }),
  )("%s gives the same records", async (name, content) => {
    expect(await rowsOf(COUNTS, { [name]: content })).toEqual([
      ["ä", "1"],
      ["b", "2"],
    ]);
  });

  test.each([
    ["a.json", '{"DATA":[]}', "a.json: the file has no records in DATA or reply.row"],
    ["a.json", '{"RESULT":{"CODE":"E-1","MESSAGE":"Bad key"}}', 'a.json:1: a reply without records: "E-1 Bad key"'],
    ["a.xml", "<RESULT><CODE>E-1</CODE></RESULT>", 'a reply without records: "E-1"'],
    ["a.json", '{"DATA":[{"stop":"a","riders":1},\n{"stop":"b","rid', "a.json:2: the JSON is cut off"],
    ["a.json", '{"DATA":[{"stop":"a","riders":1}]', "the JSON is cut off"],
    ["a.json", "", "a.json: the file is empty"],
    ["a.json", '[\n {"stop":"a",}]', 'a.json:2:14: invalid JSON: expected a key in quotes, but found "}]"'],
    ["a.json", '[{\n"stop":"a",\n"riders":-1}]', 'a.json:3: column "riders": "-1" is negative'],
    ["a.json", '[{"stop":"a","riders":1},{"stop":"a","riders":NaN}]', 'a.json:1: record 2, column "riders": "NaN"'],
    ["a.json", '[{"stop":{"name":"a"},"riders":1}]', "it holds nested fields"],
    ["a.json", '[{"stop":["a","b"],"riders":1}]', "several different values"],
    ["a.json", '[{"stop":"a\\u0000","riders":1}]', "an escape that is no character"],
    ["a.json", '[{"stop":"a"}]', 'the file lacks the column "riders"'],
    ["a.json", '{"DATA":[7]}', 'expected a record, but found "7"'],
    ["a.json", "<html><body>Sign in</body></html>", "the record has no stop or halt"],
    ["a.xml", '<reply>\n<row stop="a" riders="1">\n</reply>', "a.xml:3:8: invalid XML: unexpected close tag"],
    ["a.xml", '<reply>\n<row stop="a" riders="1"/>', "the XML is cut off"],
    ["a.xml", '<!DOCTYPE r [<!ENTITY e "a">]><reply><row stop="&e;" riders="1"/></reply>', "never expanded"],
    ["a.xml", '<!DOCTYPE r [<!ENTITY e SYSTEM "b.txt">]><reply><row><stop>&e;</stop></row></reply>', "never expanded"],
  ])("%s with %j is refused: %s", async (name, content, message) => {
    await expect(load(COUNTS, { [name]: content })).rejects.toThrow(message);
  });

  test("files without records are passed over, warned of or kept, as declared", async () => {
    const files = { "1.xml": "<reply />", "2.json": '{"result":{"code":"E"}}', "3.json": '[{"stop":"a","riders":1}]' };
    expect(await load({ ...COUNTS, if_empty: "ignore" }, files)).toMatchObject({ rows: [["a", "1"]], warnings: [] });
    expect((await load({ ...COUNTS, if_empty: "warn" }, files)).warnings).toHaveLength(2);
    const columns = [...COUNTS.columns, { name: "path", from: "$path" }];
    expect(await rowsOf({ ...COUNTS, columns, if_empty: "keep" }, files)).toEqual([
      [null, null, "1.xml"],
      [null, null, "2.json"],
      ["a", "1", "3.json"],
    ]);
  });

  test("an outer value belongs to the records it encloses, before or after them", async () => {
    const table = {
      records: "stations.platforms",
      if_absent: "ignore",
      columns: [
        { name: "as_of", from: "/as_of" },
        { name: "station", from: "/stations.name" },
        { name: "id" },
        { name: "north", from: "at[1]", data_type: "double" },
        { name: "line", from: "$line_number" },
      ],
    };
    const content = `{"stations":[{"name":"A","platforms":[{"id":1,"at":[13.5,52.5]}]},
      {"platforms":[{"id":2}]},
      {"platforms":[{"id":3},{"id":9007199254740993}],"name":"C"}],"as_of":"May"}`;
    expect(await rowsOf(table, { "a.json": content })).toEqual([
      ["May", "A", "1", "52.5", "1"],
      ["May", null, "2", null, "2"],
      ["May", "C", "3", null, "3"],
      ["May", "C", "9007199254740993", null, "3"],
    ]);
  });

  test("an outer value in the wrapper of one record path does not reach the records of another", async () => {
    const table = {
      records: ["list", "reply.rows"],
      if_absent: "ignore",
      columns: [{ name: "id" }, { name: "total", from: "/reply.total" }],
    };
    const content = '{"list":[{"id":1}],"reply":{"total":9,"rows":[{"id":2}]}}';
    expect(await rowsOf(table, { "a.json": content })).toEqual([
      ["1", null],
      ["2", "9"],
    ]);
  });

  test("patterns cut values from the path and from fields, and refuse what they do not match", async () => {
    const table = {
      patterns: { $path: String.raw`^(?<day>\d{6})/`, id: String.raw`^(-?\d+)[(-](?<index>\d+)$` },
      columns: [
        { name: "day", from: "$path.day", data_type: "date", date_format: "%y%m%d" },
        { name: "id" },
        { name: "index", from: "id.index", data_type: "integer" },
      ],
    };
    expect(await rowsOf(table, { "251014/a.json": '{"id":"-5-12"}', "251015/a.csv": "id,x\n,1\n" })).toEqual([
      ["2025-10-14", "-5-12", "12"],
      ["2025-10-15", null, null],
    ]);
    await expect(load(table, { "new/a.json": "{}" })).rejects.toThrow("new/a.json: the file's path does not match");
    await expect(load(table, { "251014/a.json": '{"id":"x"}' })).rejects.toThrow('id "x" does not match its pattern');
  });
});

describe("message logs", () => {
  const LOG = {
    max_bad_lines: 0.01,
    patterns: { $line: String.raw`^(?<topic>/[^{]*)(?<payload>\{.*)`, topic: String.raw`^/fleet/(?<vehicle>\d+)` },
    columns: [
      { name: "vehicle", from: "topic.vehicle", data_type: "integer", required: true },
      { name: "event", from: "payload.$key" },
      { name: "speed", from: "payload.*.speed", data_type: "double" },
    ],
  };
  const line = (vehicle) => `/fleet/${vehicle}/Main St {"VP":{"speed":1.5}}\n`;
  const lines = (count) => Array.from({ length: count }, (_, i) => line(i)).join("");

  test("plain lines, envelopes, JSON in a string and a list of envelopes read alike", async () => {
    const envelopes = [
      '{"topic":"/fleet/7/x","payload":{"VP":{"speed":1.5}}}',
      '{"payload":"{\\"VP\\":{\\"speed\\":1.5}}","topic":{"vehicle":"0007"}}',
    ];
    const files = { "a.log": line(7) + envelopes.join("\n"), "b.json": `[\n${envelopes.join(",\n")}\n]` };
    expect(await rowsOf(LOG, files)).toEqual(Array(5).fill(["7", "VP", "1.5"]));
  });

  test("bad lines go whole to the rejects, with a warning, and leave nothing behind", async () => {
    const bad = ['/fleet/1 {"VP":{"speed":1.', '/fleet/2 {"VP":{"speed":"fast"}}', "noise"].join("\n");
    const content = Buffer.concat([
      Buffer.from(`${bad}\n/fleet/3`),
      Buffer.from([0xff]),
      Buffer.from(`\n${lines(396)}`),
    ]);
    const loaded = await load(LOG, { "a.log": content });
    expect([loaded.count, loaded.rows[0]]).toEqual([396, ["0", "VP", "1.5"]]);
    expect(loaded.warnings).toEqual([
      expect.stringContaining("a.log:1: 4 of 400 lines are bad and went to the rejects"),
    ]);
    expect(await loaded.rejects()).toEqual([
      ["a.log", "1", expect.stringContaining("cut off"), '/fleet/1 {"VP":{"speed":1.'],
      ["a.log", "2", 'column "speed": "fast" is not a number', '/fleet/2 {"VP":{"speed":"fast"}}'],
      ["a.log", "3", expect.stringContaining("does not match the pattern"), "noise"],
      ["a.log", "4", expect.stringContaining("not UTF-8"), "/fleet/3\uFFFD"],
    ]);
  });

  test("more than the share fails a file, but one bad line never does", async () => {
    await expect(load(LOG, { "a.log": `${lines(197)}x\ny\n`, "b.log": lines(900) })).rejects.toThrow(
      "a.log:198: 2 of 199 lines are bad, more than the 1 % allowed",
    );
    expect((await load(LOG, { "a.log": `${line(1)}x` })).count).toBe(1);
    await expect(load({ ...LOG, max_bad_lines: undefined }, { "a.log": `${line(1)}x` })).rejects.toThrow("a.log:2: ");
  });

  test("a long log read on several threads keeps its order, its line numbers and one share, beside a load that fails", async () => {
    const padded = (i) => (i >= 30_000 && i < 30_300 ? "x\n" : line(i).replace("Main", "ä".repeat(200)));
    const content = Array.from({ length: 40_000 }, (_, i) => padded(i)).join("");
    const progress = [];
    const strict = load({ ...LOG, max_bad_lines: undefined }, { "a.log": content }).catch((error) => error.message);
    const loaded = await load(LOG, { "a.log": content }, { onProgress: (totals) => progress.push(totals) });
    const expected = Array.from({ length: 40_000 }, (_, i) => i).filter((i) => i < 30_000 || i >= 30_300);
    expect(loaded.rows.map(([vehicle]) => vehicle).join()).toBe(expected.join());
    expect(loaded.warnings).toEqual([expect.stringContaining("a.log:30001: 300 of 40000 lines")]);
    expect((await loaded.rejects()).at(-1)[1]).toBe("30300");
    expect(progress.at(-1)).toEqual({ files: 1, bytes: Buffer.byteLength(content) });
    expect(await strict).toContain("a.log:30001: ");
  });
});

test.each([
  ["a.json", `[{"a":${"[".repeat(300)}`, "nesting is deeper than the limit"],
  ["a.xml", "<a>".repeat(300), "nesting is deeper than the limit"],
  ["a.json", `[{"a":"${"x".repeat(18 << 20)}`, "a value is longer than the limit of 16 MB"],
  ["a.xml", `<a>${"x".repeat(18 << 20)}`, "longer than the limit of 16 MB"],
  ["a.csv", `a\n"${"x".repeat(18 << 20)}`, "longer than the limit of 16 MB"],
  ["a.csv", `a\n${",".repeat(20_000)}`, "more than the limit of 16384 fields"],
])("%s beyond a limit is refused (%#)", async (name, content, message) => {
  await expect(load({ columns: [{ name: "a" }] }, { [name]: content })).rejects.toThrow(message);
});

test("a declaration's faults are listed together, each at its key", () => {
  const table = {
    files: "../other/*",
    patterns: { id: "(" },
    columns: [
      { name: "a", data_type: "money" },
      { name: "_file" },
      { name: "c", min: 0 },
      { name: "d", data_type: "date", date_format: "DD/MM/YYYY" },
      { name: "e", from: "$path.feed" },
    ],
  };
  const places = ["files", "patterns.id", "0.data_type", "1.name", "columns.2", "3.date_format", "4.from"];
  expect(() => specOf(table)).toThrow(new RegExp(places.map((place) => `${place}: `).join("[^]*")));
});
