import path from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { loadSeed } from "../../src/files/load-seed.ts";
import { duckdb, folderOf, load, newTable, rowsOf, workbookOf } from "../support/sources.ts";

const column = (type) => {
  const [data_type, date_format] = type.split(" as ");
  return { columns: [{ name: "v", data_type, date_format }] };
};
const file = (values) => ({ "a.json": JSON.stringify(values.map((v) => ({ v }))) });

test.each([
  ["integer", "1234", ["1,234", "1 234", "1'234", "+1234", "01234", "1234.00", "1.234e3", "１２３４"]],
  ["smallint", "-32768", ["-32768", "−32,768"]],
  ["bigint", "9223372036854775807", ["9223372036854775807", "9,223,372,036,854,775,807.0"]],
  ["double", "-0.5", ["-.5", "-0.50", "-5E-1"]],
  ["decimal(5,2)", "-120.50", ["-120.5", "-0120.500", "-1.205e2"]],
  ["boolean", "true", ["TRUE", "yes", "1"]],
  [
    "date",
    "2025-01-31",
    ["20250131", "2025.1.31", "2025. 01. 31.", "2025년 1월 31일", "31.01.2025", "31/01/2025", "1/31/2025"],
  ],
  [
    "date",
    "2025-01-31",
    ["31 Jan 2025", "January 31, 2025", "2025-01-31 00:00:00", "20250131.0", "2025-01-31T00:00+09:00"],
  ],
  [
    "date as month",
    "2025-01-01",
    ["202501", "2025-01", "2025.01", "2025/1", "2025년 1월", "01/2025", "Jan-25", "2025-01-01"],
  ],
  ["date as %d/%m/%Y", "2025-02-01", ["01/02/2025", "1/2/2025", "2025-02-01"]],
  [
    "timestamp",
    "2025-01-31T23:05:00",
    ["2025-01-31T23:05:00Z", "2025-02-01T08:05:00+0900", "2025-01-31 11:05 PM", "20250131230500"],
  ],
  ["timestamp", "2025-01-31T00:05:00.123456", ["2025-01-31T00:05:00.123456789Z", "2025-01-31 오전 12:05:00.123456"]],
  ["timestamp as %y%m%d%H%M", "2025-10-14T08:05:00", ["2510140805"]],
  ["timestamptz as epoch", "2025-01-31T23:05:00.5Z", ["1738364700.5"]],
  ["time", "13:05:00", ["13:05", "1:05 pm"]],
])("%s reads %s from %j", async (type, value, spellings) => {
  expect((await rowsOf(column(type), file(spellings))).flat()).toEqual(spellings.map(() => value));
});

test.each([
  ["integer", "2147483648", "is too large for integer"],
  ["integer", "0x10", "is not a number"],
  ["integer", "12,34,5", "is not a number"],
  ["bigint", "1.23457E+11", "may have lost its last digits"],
  ["float", "1e39", "is too large for float"],
  ["decimal(5,2)", "0.125", "has more than 2 decimals"],
  ["decimal(5,2)", "1000", "is too large for decimal(5,2)"],
  ["boolean", "2", "is neither true nor false"],
  ["date", "2025-02-29", "is not a date"],
  ["date", "01/02/2025", "is ambiguous"],
  ["date", "2025-01-31 08:00", "has a time of day"],
  ["date as month", "2025.1", "is ambiguous"],
  ["date as month", "202513", "is not a month"],
  ["date as month", "2025-01-15", "is not a month"],
  ["timestamp", "2025-04-31T00:00:00Z", "is not a timestamp"],
  ["timestamp as %y%m%d%H%M", "25101012", "is not a timestamp of the format"],
  ["time", "25:10:00", "is not a time of day"],
])("%s refuses %s: it %s", async (type, value, cause) => {
  await expect(load(column(type), file([value]))).rejects.toThrow(`"${value}" ${cause}`);
});

describe("seeds", () => {
  const seed = async (content, types = {}, encoding = undefined, name = "a.csv") => {
    const table = newTable();
    const file = path.join(folderOf({ [name]: content }).location, name);
    await loadSeed({ file, shown: `seeds/${name}`, types, encoding, duckdb, table });
    const { columns, rows } = await duckdb.query(`from ${table}`);
    return { columns: columns.map(({ name, type }) => `${name} ${type}`).join(", "), rows };
  };
  const EXPECTED = {
    columns: "stop_name text, code text, n bigint, share double, ok boolean, day date, none text",
    rows: [
      ["똠, 양", "007", "1", "0.5", "true", "2025-01-31", null],
      ["b", "12", null, "2", "false", null, null],
    ],
  };

  test("a column has a type only if all its values plainly do", async () => {
    const content = 'stop_name,code,n,share,ok,day,none\n"똠, 양",007,1,0.5,true,2025-01-31,\nb,12,,2,FALSE,,\n';
    expect(await seed(content)).toEqual(EXPECTED);
    expect(await seed("a,b\n", { b: "int" })).toEqual({ columns: "a text, b integer", rows: [] });
    expect((await seed("name\nx;y\nz\n")).rows).toEqual([["x;y"], ["z"]]);
  });

  test("a workbook gives the table of its one visible sheet", async () => {
    const text = (at, value) => `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
    const sheet = `<row r="1">${text("A1", "Stops")}</row>
      <row r="3">${text("B3", "Code")}${text("C3", "Opened on")}${text("D3", "share")}</row>
      <row r="4"><c r="B4" s="3"><v>7</v></c><c r="C4" s="1"><v>45688</v></c><c r="D4"><v>0.5</v></c></row>
      <row r="5">${text("B5", "강남")}</row>`;
    const book = (sheets) => seed(workbookOf(sheets), {}, undefined, "a.xlsx");
    expect(await book({ empty: "", stops: sheet, hidden: sheet })).toEqual({
      columns: "code text, opened_on date, share double",
      rows: [
        ["007", "2025-01-31", "0.5"],
        ["강남", null, null],
      ],
    });
    await expect(book({ a: sheet, b: sheet })).rejects.toThrow(
      "seeds/a.xlsx: a seed is one table, but the sheets a, b",
    );
    await expect(seed("a,b\n", {}, undefined, "a.xlsx")).rejects.toThrow(
      "seeds/a.xlsx: the file is cut off or damaged",
    );
  });

  test("a seed saved by a spreadsheet gives the same table", async () => {
    const content =
      "Stops;;;;;;\r\n\r\nStop Name;Code;N;Share;OK;Day;None\r\n똠, 양;007;1;0,5;TRUE;31.01.2025;\r\nb;12;;2;FALSE;;\r\n";
    expect(await seed(iconv.encode(content, "cp949"), { day: "date" }, "cp949")).toEqual(EXPECTED);
  });

  test.each([
    ["a,b\n1,x\n", { b: "integer" }, 'seeds/a.csv:2:2: column "b": "x" is not a number'],
    ["a,b\n1,2\n3\n", {}, "seeds/a.csv:3: the row has 1 field, but the header has 2"],
    ["a,b\n1,2,3\n4,5,6\n", {}, "seeds/a.csv:2: the row has 3 fields"],
    ["a,A\n1,2\n", {}, 'the header names "a" twice'],
    ["name\nx\n", { nme: "text" }, 'Did you mean "name"?'],
    ["", {}, "the file is empty"],
  ])("%j is refused", async (content, types, message) => {
    await expect(seed(content, types)).rejects.toThrow(message);
  });
});
