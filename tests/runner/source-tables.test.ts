import { readFileSync } from "node:fs";
import path from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../support/project.ts";
import { duckdb, load, rowsOf, workbookOf } from "../support/sources.ts";

const COLUMNS = [
  { name: "day", data_type: "date" },
  { name: "stop_name", from: ["stop_name", "역명"] },
  { name: "riders", data_type: "integer", min: 0 },
  { name: "share", data_type: "double" },
];
const TABLE = { columns: COLUMNS };
const CLEAN = "day,stop_name,riders,share\n2025-01-31,Töölö €,1234,0.5\n2025-02-01,똠양,7,1200.25\n";
const ROWS = [
  ["2025-01-31", "Töölö €", "1234", "0.5"],
  ["2025-02-01", "똠양", "7", "1200.25"],
];
const [HEADER, FIRST, SECOND] = CLEAN.split("\n");

describe("CSV as people save it", () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      "a byte-order mark": `\uFEFF${CLEAN}`,
      "UTF-16 with a mark": iconv.encode(`\uFEFF${CLEAN}`, "utf16le"),
      "UTF-16BE without one": iconv.encode(CLEAN, "utf16be"),
      CRLF: CLEAN.replaceAll("\n", "\r\n"),
      "CR alone": CLEAN.replaceAll("\n", "\r"),
      "no last line end": CLEAN.trimEnd(),
      tabs: CLEAN.replaceAll(",", "\t"),
      "decomposed letters": CLEAN.normalize("NFD"),
      "a no-break space": CLEAN.replace(" €", "\u00a0€"),
      "semicolons and decimal commas":
        "day;stop_name;riders;share\n31.01.2025;Töölö €;1.234;0,5\n1.2.2025;똠양;7;1.200,25\n",
      "grouped and padded numbers": `${HEADER}\n2025/1/31, "Töölö €" ,"1,234",.5\n20250201, 똠양 ,7.0,"1,200.25"\n`,
      "a title and blank rows": `Riders by day, 2025\nsep=,\n,,,\n\n${HEADER}\n${FIRST}\n,,,\n  \n${SECOND}\n\n`,
      "another header": " DAY ,역명,Riders,SHARE,note\n2025-01-31,Töölö €,1234,0.5,x\n2025-02-01,똠양,7,1200.25,y\n",
      "words in the header": CLEAN.replace("stop_name", "Stop Name"),
      "trailing separators": `${HEADER}\n${FIRST},\n${SECOND},,\n`,
      "two files joined": `${HEADER}\n${FIRST}\n${HEADER}\n${SECOND}\n`,
    }),
  )("%s gives the clean file's rows", async (_, content) => {
    expect(await rowsOf(TABLE, { "한글 [1] *.csv": content })).toEqual(ROWS);
  });

  test("a declared code page applies only to files that are not UTF-8", async () => {
    const korean = `${HEADER}\n${SECOND}\n`;
    const files = { "a.csv": iconv.encode(korean, "cp949"), "b.csv": korean };
    expect(await rowsOf({ ...TABLE, encoding: "cp949" }, files)).toEqual([ROWS[1], ROWS[1]]);
    const western = { "a.csv": iconv.encode(`${HEADER}\n${FIRST}\n`, "windows-1252") };
    expect(await rowsOf({ ...TABLE, encoding: "windows-1252" }, western)).toEqual([ROWS[0]]);
    await expect(load(TABLE, western)).rejects.toThrow(/a\.csv:2: .*not UTF-8.*encoding:/s);
  });

  test("UTF-8 with one damaged byte is refused, not read in the declared code page", async () => {
    const damaged = Buffer.concat([Buffer.from(`${CLEAN}2025-02-02,`), Buffer.from([0xff]), Buffer.from(",1,1\n")]);
    await expect(load({ ...TABLE, encoding: "windows-1252" }, { "a.csv": damaged })).rejects.toThrow("a.csv:4: ");
  });

  test("a code page shows itself only after megabytes of ASCII, and 007 stays text", async () => {
    const content = iconv.encode(`id,name\n${`1,${"x".repeat(60)}\n`.repeat(60_000)}007,똠\n`, "cp949");
    const rows = await rowsOf({ encoding: "cp949", columns: [{ name: "id" }, { name: "name" }] }, { "a.csv": content });
    expect([rows.length, rows.at(-1)]).toEqual([60_001, ["007", "똠"]]);
  });

  test("text stays text, and the table has the declared types", async () => {
    const text = `a "b", '); drop table x; --\n\\N`;
    const loaded = await load(TABLE, { "it's.csv": `${HEADER}\n2025-01-31,"${text.replaceAll('"', '""')}", ,\n` });
    expect(loaded.rows).toEqual([["2025-01-31", text, null, null]]);
    expect(loaded.sources).toEqual(["it's.csv"]);
    expect(loaded.columns.map(({ type }) => type)).toEqual(["date", "text", "integer", "double", "text"]);
    expect((await load(TABLE, {})).columns).toEqual(loaded.columns);
  });

  test.each([
    [`${CLEAN}2025-02-02,x,-1,1\n`, 'a.csv:4: column "riders": "-1" is negative'],
    [`${HEADER}\n2025-02-02,"x\ny",1,1\n2025-02-02,x,many,1\n`, 'a.csv:4: column "riders": "many" is not a number'],
    [`${CLEAN}2025-02-02,x,1.5,1\n`, '"1.5" is not a whole number'],
    [`${CLEAN}2025-02-02,x,1,NA\n`, "list it under null_values"],
    [`${CLEAN}2025-02-02,x`, "a.csv:4: the file seems cut off"],
    [`${CLEAN}2025-02-02,"x`, "a.csv:4:2: a quote is never closed"],
    [`${CLEAN}2025-02-02,x,1\n`, "a.csv:4: the row has 3 fields, but the header has 4"],
    [`${CLEAN}2025-02-02,x,y,1,1\n`, "a.csv:4: the row has 5 fields"],
    [`${CLEAN}2025-02-02,"x"y,1,1\n`, "a.csv:4:2: text follows a closing quote"],
    ["day;stop_name;riders;share\n2025-01-31;x;1;1.234\n", '"1.234" is ambiguous'],
    [`${HEADER}\n2025-01-31,x,1.000,1\n`, '"1.000" is ambiguous'],
    [`${CLEAN}2025-01-31,x,1,"0,5"\n`, `"0,5" does not fit the file's decimal mark "."`],
    [`${HEADER},riders\n2025-01-31,x,1,1,2\n`, "several different values"],
    ["tag,stop_name,riders,share\n", `a.csv:1: the file lacks the column "day"`],
    ["a,b\n1,2\n", "a.csv:1: no row names any of the table's columns"],
    [`${HEADER}\n`, "a.csv: the file has no records"],
  ])("%j is refused: %s", async (content, message) => {
    await expect(load(TABLE, { "a.csv": content })).rejects.toThrow(message);
  });

  test("options settle what a file leaves open", async () => {
    const table = { ...TABLE, decimal_mark: ",", separator: ":", null_values: ["NA"], short_rows: true };
    const content = "day:stop_name:riders:share\n2025-01-31:NA:1.000:1.234\n2025-01-31:x\n";
    expect(await rowsOf(table, { "a.csv": content })).toEqual([
      ["2025-01-31", null, "1000", "1234"],
      ["2025-01-31", "x", null, null],
    ]);
    await expect(load(table, { "a.csv": content.trimEnd() })).rejects.toThrow("cut off");
  });

  test("an absent column warns or is ignored as declared; a required one must have values where it is", async () => {
    const columns = [
      { name: "a" },
      { name: "b", if_absent: "warn", required: true },
      { name: "c", if_absent: "ignore" },
    ];
    expect(await load({ columns }, { "x.csv": "a\n1\n" })).toMatchObject({
      rows: [["1", null, null]],
      warnings: ['x.csv: the file lacks the column "b"; its rows have null there'],
    });
    await expect(load({ columns }, { "x.csv": "a,b\n1,\n" })).rejects.toThrow(
      'x.csv:2: column "b": a value is required',
    );
    await expect(load({ columns }, { "x.json": '[{"a":1},\n{"a":2,"b":3}]' })).rejects.toThrow(
      'x.json:1: the record has no value for "b"',
    );
  });
});

describe("workbooks", () => {
  const text = (reference, value) => `<c r="${reference}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const header = `<row r="3">${COLUMNS.map(({ name }, i) => text(`${"BCDE"[i]}3`, name)).join("")}</row>`;
  const sheet = (riders) => `<row r="1">${text("A1", "Riders")}</row>${header}
    <row r="4"><c r="B4" s="1"><v>45688</v></c><c r="C4" t="s"><v>0</v></c><c r="D4"><f>1233+1</f><v>1234</v></c><c r="E4"><v>0.50000000000000011</v></c></row>
    <row r="6"><c r="B6" s="2"><v>45689</v></c><c r="C6" s="3"><v>7</v></c>${riders}</row>`;
  const strings = ["<r><t>Tö</t></r><r><t>ölö €</t></r><rPh><t>ruby</t></rPh>"];

  test("dates, formulas, rich text and gaps are read as they show; other sheets warn", async () => {
    const sheets = { notes: `<row>${text("A1", "About")}</row>`, data: sheet(""), hidden: sheet("") };
    expect(await load(TABLE, { "a.xlsx": workbookOf(sheets, { strings }) })).toMatchObject({
      rows: [ROWS[0], ["2025-02-01", "007", null, null]],
      warnings: ["a.xlsx[notes]: the sheet has none of the table's columns, so it was not loaded"],
    });
    const mac = workbookOf(sheets, { strings, properties: 'date1904="1"' });
    expect((await rowsOf({ ...TABLE, sheet: "hidden" }, { "a.xlsx": mac }))[0][0]).toBe("2029-02-01");
  });

  test("faults name the sheet and the row", async () => {
    const book = workbookOf({ data: sheet('<c r="D6" t="e"><v>#DIV/0!</v></c>') }, { strings });
    await expect(load(TABLE, { "a.xlsx": book })).rejects.toThrow('a.xlsx[data]:6: column "riders": "#DIV/0!"');
    await expect(load({ ...TABLE, sheet: "dta" }, { "a.xlsx": book })).rejects.toThrow('Did you mean "data"?');
    await expect(load(TABLE, { "a.xlsx": book.subarray(0, -30) })).rejects.toThrow("a.xlsx: the file is cut off");
  });
});

test("Parquet is read by the same names, paths and checks, without losing digits", async () => {
  const file = path.join(scratchFolder(), "a.parquet");
  await duckdb.run(`copy (select 9007199254740993 as "ID", {'at': timestamptz '2025-01-31 10:00:00.5+09'} as seen,
    12345678901234567.25::decimal(20,2) as fare, 0.1::float as ratio, 'x' as note) to '${file}'`);
  const content = readFileSync(file);
  const columns = [
    { name: "id", data_type: "bigint" },
    { name: "at", data_type: "timestamptz", from: "seen.at" },
    { name: "fare", data_type: "decimal(20,2)" },
    { name: "ratio", data_type: "float" },
  ];
  expect(await rowsOf({ columns }, { "a [1].parquet": content })).toEqual([
    ["9007199254740993", "2025-01-31T01:00:00.5Z", "12345678901234567.25", "0.1"],
  ]);
  await expect(load({ columns: [{ name: "note", data_type: "date" }] }, { "a.parquet": content })).rejects.toThrow(
    'a.parquet:1: column "note": "x" is not a date',
  );
  await expect(load({ columns }, { "a.parquet": content.subarray(0, -9) })).rejects.toThrow(
    "a.parquet: the file is cut off",
  );
});
