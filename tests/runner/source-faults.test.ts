import { describe, expect, test } from "vitest";
import { csvSplitter } from "../../src/files/formats/csv-splitter.ts";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";
import { load, rowsOf, specOf, workbookOf, zipOf } from "../support/sources.ts";

describe("max_bad_rows", () => {
  const columns = [
    { name: "id", required: true },
    { name: "n", data_type: "integer" },
    { name: "problem", from: "$problem" },
  ];
  const TABLE = { max_bad_rows: 0.5, columns };
  const GOOD = "id,n\na,1\nb,2\nc,3\n";

  test("keeps a bad row without what cannot be read, and says why", async () => {
    const { rows, warnings } = await load(TABLE, { "a.csv": `${GOOD}d,x\n,5\nf,6,7\n"g "h"",8\n` });
    expect(rows.slice(2)).toEqual([
      ["c", "3", null],
      ["d", null, 'column "n": "x" is not a number'],
      [null, "5", 'column "id": a value is required, but it is blank'],
      [null, null, "the row has 3 fields, but the header has 2"],
      ['g "h"', "8", expect.stringContaining("quotes that are not doubled")],
    ]);
    expect(warnings).toEqual(['a.csv:5: 4 of 7 rows have a fault; the first: column "n": "x" is not a number']);
  });

  test.each([
    ["id,n\na,x\nb,y\nc,3\n", "2 of 3 rows have a fault, more than the 50 % allowed"],
    [`${GOOD}d`, "the file seems cut off"],
    [`${GOOD}d,-`, 'a.csv:5: column "n"'],
    [`${GOOD}"d,4\ne,5\n`, "a quote is never closed"],
    [`${GOOD}"d,4\n"e",5\n`, "text follows a closing quote"],
  ])("still refuses a file that is cut off or unreadable: %j", async (text, message) => {
    await expect(load(TABLE, { "a.csv": text })).rejects.toThrow(message);
  });

  test("needs a $problem column after those from the file", () => {
    for (const wrong of [columns.slice(0, 2), columns.toReversed()])
      expect(() => specOf({ ...TABLE, columns: wrong })).toThrow("max_bad_rows needs a column");
  });

  test("stray quotes are read alike wherever the text is cut", () => {
    const text = '"A "b", c",1\n"12" Street","x"\n"West" Hall,2\n"Bus 12"",3\n"two\nlines",4\n';
    for (let cut = 0; cut <= text.length; cut++) {
      const names = [];
      const { write } = csvSplitter(",", ({ cells }) => names.push(cells.join("|")), true);
      write(text.slice(0, cut), false);
      write(text.slice(cut), true);
      expect(names).toEqual(['A "b", c|1', '12" Street|x', '"West" Hall|2', 'Bus 12"|3', "two\nlines|4"]);
    }
  });
});

test("an encoding can be set for some of the files", async () => {
  const table = { encoding: { "west/**": "windows-1252", "east/a.zip": "windows-1251" }, columns: [{ name: "s" }] };
  const bytes = Buffer.from("s\n\xe9\n", "latin1");
  expect(await rowsOf(table, { "east/a.zip": zipOf({ "a.csv": bytes }), "west/a.csv": bytes })).toEqual([["й"], ["é"]]);
  await expect(load(table, { "north/a.csv": bytes })).rejects.toThrow('encoding: { "north/**": windows-1252 }');
});

test("a file of a kind that the source lists under refuse gets that message", async () => {
  const table = { refuse: [{ header: ["stop", "total"], message: "a summary" }], columns: [{ name: "stop" }] };
  const cells = ["Stop", "Total"].map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join("");
  await expect(load(table, { "a.csv": "Stop;Total\n1;2\n" })).rejects.toThrow("a.csv: a summary");
  await expect(load(table, { "a.xlsx": workbookOf({ s: `<row>${cells}</row>` }) })).rejects.toThrow("a summary");
  await expect(load({ ...table, max_bad_lines: 1 }, { "a.txt": '"stop","total"\n' })).rejects.toThrow("a summary");
  expect(await rowsOf(table, { "a.csv": "stop,n\n1,2\n" })).toEqual([["1"]]);
});

const source = (keys, columns = "{ name: id }") => ({
  "models/sources.yml": `sources: [{ name: d, tables: [{ name: e, files: d/e/**, ${keys} columns: [${columns}] }] }]`,
  "models/m.sql": 'select * from {{source "d" "e"}}',
});

describe.each(ENGINES)("on $name", (engine) => {
  test("keep_replaced keeps each content of a file once, whatever happens to the declaration", async () => {
    const KEEP = "keep_replaced: d/e/*,";
    const version = (id) => ({ "data/d/e/latest.csv": `id,x\n${id},x\n` });
    const { lib, write } = await libraryProject({ ...source(""), ...version("a") }, engine);
    const runWith = async (files) => {
      write(files);
      const { built } = await lib.run();
      return [(await lib.rows("select id from m order by 1")).join(), built.length > 0];
    };
    await lib.run();
    expect(await runWith(source(KEEP))).toEqual(["a", true]);
    expect(await runWith(version("b"))).toEqual(["a,b", true]);
    expect(await runWith(version("b"))).toEqual(["a,b", false]);
    expect(await runWith(version("a"))).toEqual(["a,b", true]);
    expect(await runWith({ ...version("c"), ...source(KEEP, "{ name: id }, { name: x }") })).toEqual(["a,b,c", true]);
    expect(await runWith(source("", "{ name: id }, { name: x }"))).toEqual(["a,b,c", true]);
    await lib.run({ fullRefresh: true });
    expect(await lib.rows("select id, _file from m")).toEqual(["c|d/e/latest.csv"]);
  });

  test("a file that no table reads is mentioned by one run, and loads nothing", async () => {
    const files = { "data/d/e/a.csv": "id\n1\n", "data/d/README.md": "", "data/d/old.bak": "", "data/other.csv": "" };
    const { lib, write } = await libraryProject({ ...source('folder: d, ignore: "d/*.bak",'), ...files }, engine);
    expect((await lib.run()).warnings).toEqual([]);
    write({ "data/d/b.csv": "id\n2\n" });
    expect(await lib.run()).toMatchObject({ built: [], warnings: [{ message: "no table reads d/b.csv" }] });
    write(source("folder: d, ignore: [d/*.bak, d/*.old],"));
    expect(await lib.run()).toMatchObject({ built: [], warnings: [] });
  });
});
