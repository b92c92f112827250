import { expect, test } from "vitest";
import { libraryProject } from "../support/in-process.ts";

async function load(text, properties = "") {
  const { lib } = await libraryProject({ "seeds/s.csv": text, "seeds/s.yml": `seeds: [{ name: s, ${properties} }]` });
  const { warned } = await lib.run();
  return { warned, rows: await lib.objects("select * from s"), lib };
}

test.each([
  ["pandas", ",station\n1,Gangnam\n2,Jamsil\n"],
  ["R's write.csv", '"","station"\n"1","Gangnam"\n"2","Jamsil"\n'],
  ["R's write.csv2", '"";"station"\n"1";"Gangnam"\n"2";"Jamsil"\n'],
  ["R's write.table", '"station"\n"1"\t"Gangnam"\n"2"\t"Jamsil"\n'],
])("a seed that %s saved with its index loads whole", async (_, text) => {
  expect(await load(text)).toMatchObject({
    warned: "",
    rows: [
      { row_label: "1", station: "Gangnam" },
      { row_label: "2", station: "Jamsil" },
    ],
  });
});

test.each([
  ["Counts of 2025\n\nstop,n\na,1\nb,2\n", /s\.csv:1: "Counts of 2025" is taken for a title/, 2],
  ["stop,n\na,1\nb,2\n합계,3\n", /s\.csv:4: this row looks like a total/, 3],
  ["stop,n,m\na,1,0.5\nb,2,0.25\n,3,0.75\n", /s\.csv:4: this row looks like a total/, 3],
  ["stop,length\n,km\na,1.5\nb,2\n", /s\.csv:2: this row looks like units/, 3],
  ["day\n2025-01-01\nNA\n", /s\.csv:3: column "day" is kept as text, because of "NA"\n.*null_values: \["NA"\]/, 2],
  ["id,n\n1,1\n2,2\n3,3\n", /^$/, 3],
  ["code,name\nNA,Namibia\nFI,Finland\nT,Total\n", /^$/, 3],
])("the seed %j says %s", async (text, warning, count) => {
  const { warned, rows } = await load(text);
  expect(warned).toMatch(warning);
  expect(rows).toHaveLength(count);
});

test("separator and null_values settle what a seed leaves open", async () => {
  expect(await load("pattern\nbus|tram\nrail|metro\n", "separator: ','")).toMatchObject({
    warned: "",
    rows: [{ pattern: "bus|tram" }, { pattern: "rail|metro" }],
  });
  const { warned, lib } = await load("a:n\nx:NULL\ny:9\nz:10\n", "config: { separator: ':', null_values: ['NULL'] }");
  expect([warned, await lib.rows("select max(n), count(n) from s")]).toEqual(["", ["10|2"]]);
});

test("files that dbt would run are named at every run, and no others", async () => {
  const stray = ["models/b.py", "tests/a.sql", "tests/generic/t.sql", "snapshots/s.sql", "snapshots/s.yml"];
  const { lib } = await libraryProject({
    ...Object.fromEntries([...stray, "tests/fixture.yml", "models/notes.md"].map((name) => [name, "{% x"])),
    "models/a.sql": "select 1 as id",
    "tests/data/fine.sql": "select 1 where false",
  });
  for (const built of [["a"], []])
    expect(await lib.run()).toMatchObject({ built, warnings: stray.map((file) => ({ place: { file } })) });
});
