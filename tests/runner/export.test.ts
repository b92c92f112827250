import { mkdirSync, readdirSync, renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Duckdb } from "../../src/embedded/duckdb.ts";
import { exportModels } from "../../src/index.ts";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";
import { PLACES, PLACES_MODEL } from "../support/partition-values.ts";
import { filesBelow } from "../support/project.ts";

const FILES = {
  "seeds/trips.csv": 'id,day,note\n9007199254740993,2025-01-01,강남\n2,2025-01-02,"=HYPERLINK(""x"")"\n-3,,"a,b"\n',
  "models/by_day.sql": '{{config schema="marts" export_partition_by="day"}} select * from {{ref "trips"}}',
  "models/whole.sql": `{{config schema="marts"}}
    select sum(id) as total, cast(1.5 as decimal(4, 2)) as fare, timestamp '2025-01-31 08:30:00' as seen, '' as blank from {{ref "trips"}}`,
};

async function readBack(sql) {
  const duckdb = await Duckdb.open();
  return duckdb
    .query(sql)
    .then(({ rows }) => rows.map((row) => row.map((cell) => cell ?? "∅").join("|")))
    .finally(() => duckdb.close());
}

async function built(engine) {
  const project = await libraryProject(FILES, engine);
  await project.lib.run();
  const out = `${project.dir}/out`;
  const exporting = async (options) =>
    exportModels(await project.lib.open(), { to: out, format: "parquet", ...options });
  const days = () =>
    readBack(
      `select id, day, note from read_parquet('${out}/by_day/**/*.parquet', hive_partitioning = true) order by id`,
    );
  return { ...project, out, exporting, days };
}

describe.each(ENGINES)("on $name", (engine) => {
  test("Parquet holds exact values, in the declared partitions, and a new export replaces them all", async () => {
    const { exporting, days, out, write, lib } = await built(engine);
    expect(await exporting({ compression: "zstd" })).toMatchObject([
      { name: "by_day", rows: 3 },
      { name: "whole", rows: 1 },
    ]);
    expect(readdirSync(`${out}/by_day`).sort()).toEqual([
      "day=2025-01-01",
      "day=2025-01-02",
      "day=__HIVE_DEFAULT_PARTITION__",
    ]);
    expect(await days()).toEqual(["-3|∅|a,b", '2|2025-01-02|=HYPERLINK("x")', "9007199254740993|2025-01-01|강남"]);
    expect(
      await readBack(
        `select total = 9007199254740992::hugeint, typeof(total)[:7], fare, seen, blank from '${out}/whole/*.parquet'`,
      ),
    ).toEqual(["true|DECIMAL|1.50|2025-01-31T08:30:00|"]);
    expect(await readBack(`select distinct compression from parquet_metadata('${out}/whole/*.parquet')`)).toEqual([
      "ZSTD",
    ]);

    write({ "seeds/trips.csv": "id,day,note\n4,2025-01-04,x\n" });
    await lib.run();
    await exporting();
    expect(await days()).toEqual(["4|2025-01-04|x"]);
    expect(readdirSync(out).sort()).toEqual(["by_day", "whole"]);
  });

  test("CSV has a byte-order mark, and text that cannot become a formula", async () => {
    const { exporting, read } = await built(engine);
    await exporting({ format: "csv" });
    expect(read("out/by_day/by_day.csv")).toBe(
      '\uFEFFid,day,note\r\n9007199254740993,2025-01-01,강남\r\n2,2025-01-02,"\'=HYPERLINK(""x"")"\r\n-3,,"a,b"\r\n',
    );
    expect(read("out/whole/whole.csv")).toContain('9007199254740992,1.50,2025-01-31 08:30:00,""\r\n');
  });
});

test("any text is a partition's value, in a folder as Hive names it, and the first release's folders are replaced", async () => {
  const { exporting, out, write, lib } = await built();
  write({ "models/places.sql": PLACES_MODEL });
  mkdirSync(out);
  await lib.run();
  await readBack(`copy (select 0 as n, 'Südkreuz' as place) to '${out}/places'
    (format parquet, partition_by place, filename_pattern 'headway-0123abcd-{i}')`);
  expect(readdirSync(`${out}/places`)).toEqual(["place=S%C3%BCdkreuz"]);

  const warnings = [];
  await exporting({ select: ["places"], emit: ({ problem }) => warnings.push(problem.message) });
  expect(warnings).toEqual([expect.stringContaining('empty text in "place" is exported as null')]);
  expect(readdirSync(`${out}/places`)).toEqual(
    expect.arrayContaining(["place=Südkreuz", "place=2호선", "place=a%2Fb c+d%3D%25C3"]),
  );
  expect(await readBack(`select place, 날짜 from read_parquet('${out}/places/*/*/*.parquet') order by n`)).toEqual(
    PLACES.map((place) => `${place || "∅"}|2025-01-31`),
  );
});

test("a failed or killed export leaves the previous one whole", async () => {
  const { exporting, days, dir, out, write, lib } = await built();
  await exporting();
  const [files, rows] = [filesBelow(dir, "out"), await days()];
  write({
    "seeds/trips.csv": "id,day,note\n4,2025-01-04,x\n",
    "models/whole.sql": '{{config schema="marts"}} select note::integer as n from {{ref "trips"}}',
  });
  await lib.run();
  renameSync(`${out}/by_day`, `${out}/.by_day.headway-old`);
  await expect(exporting()).rejects.toThrow("Could not convert");
  expect(filesBelow(dir, "out")).toEqual(files);
  expect(await days()).toEqual(rows);
});

test("an export replaces nothing but an export of its own format, and needs a built model", async () => {
  const { exporting, write, read } = await built();
  write({ "out/whole/mine.parquet": "precious", "models/unbuilt.sql": "select 1" });
  for (const format of ["parquet", "csv", "delta"])
    await expect(exporting({ format })).rejects.toThrow("out/whole holds files that are not");
  expect(read("out/whole/mine.parquet")).toBe("precious");
  await expect(exporting({ select: ["unbuilt"] })).rejects.toThrow("unbuilt is not built");
});

test("--ddl prints the table for Athena or Trino, with partition columns last", async () => {
  const { ok, out } = await built();
  const ddl = async (system) =>
    (await ok("export", "-s", "by_day", "--to", "out", "--ddl", system)).stdout.replace(/\s+/g, " ").trim();
  expect(await ddl("athena")).toBe(
    `create external table \`marts\`.\`by_day\` ( \`id\` bigint, \`note\` string ) partitioned by ( \`day\` date ) stored as parquet location 'file://${out}/by_day/'; msck repair table \`marts\`.\`by_day\`;`,
  );
  expect(await ddl("trino")).toContain(
    `( "id" bigint, "note" varchar, "day" date ) with (format = 'PARQUET', external_location = 'file://${out}/by_day/', partitioned_by = array['day']);`,
  );
});
