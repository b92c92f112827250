import { readdirSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { Duckdb } from "../../src/embedded/duckdb.ts";
import { makeProject } from "../support/project.ts";
import { python } from "./s3-server.ts";

const SELECT = `select 1::bigint as id, '강남' as "Name", date '2025-01-31' as "order", 1.50 as "a ""b""", true as yes,
  timestamp '2025-01-31 08:30:00' as seen, timestamptz '2025-01-31 08:30:00+09' as instant, 5::hugeint as total,
  time '08:30' as clock, 0.1::double as share, 0.5::float as half, 3::tinyint as few, 4 as n, 'a'::blob as bytes, [1] as list`;

/** Trino's name for each type that is found in a file. Its grammar takes any word for a type. */
const TRINO_TYPES = {
  bigint: "bigint",
  blob: "varbinary",
  boolean: "boolean",
  date: "date",
  "decimal(3,2)": "decimal(3,2)",
  "decimal(38,0)": "decimal(38,0)",
  double: "double",
  float: "real",
  integer: "integer",
  smallint: "smallint",
  text: "varchar",
  timestamp: "timestamp",
  timestamptz: "timestamp",
};

/** For each statement, the name of the rule in Trino's grammar that it matches. */
const kindsOf = (statements) =>
  python(`
import json
from trino_query_parser import parse_statement_tree
trees = [parse_statement_tree(text)["single_statement"][0] for text in ${JSON.stringify(statements)}]
print(json.dumps([next(iter(tree)) for tree in trees]))`);

let project;
beforeAll(async () => {
  project = makeProject({
    "models/whole.sql": `{{config schema="marts"}} ${SELECT}`,
    "models/parted.sql": `{{config schema="marts" export_partition_by="order, Name, instant"}} ${SELECT}`,
  });
  await project.run();
});

async function exported(model) {
  const { stdout } = await project.ok("export", "-s", model, "--to", "it's out", "--ddl", "trino");
  const statements = stdout.trim().split(/;\n?/).slice(0, -1);
  const declared = [...stdout.matchAll(/^ {2}"(.+)" (\S+?),?$/gm)].map(([, name, type]) => [
    name.replaceAll('""', '"'),
    type,
  ]);
  const [, location] = /external_location = 'file:\/\/((?:[^']|'')+)'/.exec(stdout);
  const duckdb = await Duckdb.open();
  const { columns } = await duckdb
    .query(`select * from read_parquet('${location}**/*.parquet', hive_partitioning = false)`)
    .finally(() => duckdb.close());
  const inFiles = columns.map(({ name, type }) => [name, TRINO_TYPES[type]]);
  return { statements, declared, inFiles, folder: location.replaceAll("''", "'") };
}

test("the DDL creates its schema, and a table with the columns of the file", async () => {
  const { statements, declared, inFiles } = await exported("whole");
  expect(kindsOf(statements)).toEqual(["create_schema", "create_table"]);
  expect(statements[0]).toBe('create schema if not exists "marts"');
  expect(declared).toHaveLength(15);
  expect(declared).toEqual(inFiles);
});

test("partition columns come last, in the order of the folders, and are registered whatever their case", async () => {
  const { statements, declared, inFiles, folder } = await exported("parted");
  expect(kindsOf(statements)).toEqual(["create_schema", "create_table", "call"]);
  expect(readdirSync(folder, { recursive: true })).toContain(
    "order=2025-01-31/Name=강남/instant=2025-01-30 23%3A30%3A00+00",
  );
  expect(declared).toEqual([...inFiles, ["order", "date"], ["Name", "varchar"], ["instant", "varchar"]]);
  expect(statements[1]).toContain("partitioned_by = array['order', 'Name', 'instant']");
  expect(statements[2]).toBe("call system.sync_partition_metadata('marts', 'parted', 'FULL', false)");
});
