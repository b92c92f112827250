import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { filesBelow, makeProject, scratchFolder, writeFiles } from "../support/project.ts";
import { python, startS3 } from "./s3-server.ts";

let s3;
beforeAll(async () => {
  s3 = await startS3();
});
afterAll(() => s3.stop());

/** Every version of a table, as `deltalake` reads it: its rows, each as a mapping of text. */
const versionsOf = (location) =>
  python(
    `
import json
from deltalake import DeltaTable, QueryBuilder
def rows(version):
    table = DeltaTable(${JSON.stringify(location)}, version=version)
    cells = ", ".join(f'cast("{field.name}" as varchar) as "{field.name}"' for field in table.schema().fields)
    result = QueryBuilder().register("t", table).execute(f"select {cells} from t order by 1").read_all()
    columns = {name: result[name].to_pylist() for name in result.column_names}
    return [dict(zip(columns, values)) for values in zip(*columns.values())]
print(json.dumps([rows(version) for version in range(DeltaTable(${JSON.stringify(location)}).version() + 1)]))`,
    s3.directEnv,
  );

describe.each(["disk", "S3"])("on %s", (store) => {
  let count = 0;
  const make = () => {
    const project = makeProject({}, s3.target);
    const to = store === "disk" ? `${project.dir}/out` : `s3://lake/delta${++count}`;
    const build = async (sql) => {
      project.write({ "models/m.sql": sql });
      await project.run();
    };
    return { build, table: `${to}/m`, exporting: () => project.cli("export", "--format", "delta", "--to", to) };
  };

  test("each export is one version, older ones stay readable, and columns can be added", async () => {
    const { build, exporting, table } = make();
    await build("select 9007199254740993 as id, '강남' as name");
    expect((await exporting()).stdout).toContain("1 row, version 0");
    await build(`select 2::bigint as id, null::text as name, 1.50 as fare, date '2025-01-31' as day, timestamp '2025-01-31 08:30:00.25' as seen,
      timestamptz '2025-01-31 08:30:00+09' as instant, 5::hugeint as total, true as yes, time '08:30' as clock, 0.1::double as share`);
    await exporting();
    await build("select 1::bigint as id where false");
    await exporting();
    await build("select error('no') as id");
    expect((await exporting()).code).toBe(1);
    expect(versionsOf(table)).toEqual([
      [{ id: "9007199254740993", name: "강남" }],
      [
        {
          id: "2",
          name: null,
          fare: "1.50",
          day: "2025-01-31",
          seen: "2025-01-31T08:30:00.250",
          instant: "2025-01-30T23:30:00Z",
          total: "5",
          yes: "true",
          clock: "08:30:00",
          share: "0.1",
        },
      ],
      [],
    ]);
  });

  test("writers at once each get a version of their own, with the rows once", async () => {
    const { build, exporting, table } = make();
    await build("select 1 as id");
    const results = await Promise.all([1, 2, 3, 4].map(exporting));
    expect(results.map(({ stdout }) => /version (\d)/.exec(stdout)?.[1]).sort()).toEqual(["0", "1", "2", "3"]);
    expect(versionsOf(table)).toEqual(Array(4).fill([{ id: "1" }]));
  });
});

describe("another party's table", () => {
  const IMPORTS = `
from arro3.core import Array, DataType, Table
from deltalake import DeltaTable, Field, write_deltalake
seven = Table.from_pydict({"id": Array([7], DataType.int64())})`;
  const byOthers = (table, script) =>
    python(`${IMPORTS}\npath = ${JSON.stringify(table)}\n${script}\nprint(1)`, s3.directEnv);
  const APPEND = 'write_deltalake(path, seven, mode="append")';

  let project;
  beforeAll(async () => {
    project = makeProject({ "models/a.sql": "select 0 as n", "models/m.sql": "select 1::bigint as id" }, s3.target);
    await project.run();
  });
  const exporting = (to) => project.cli("export", "--format", "delta", "--to", to);

  test.each([
    ["that it made", false, APPEND, "another tool wrote its rows in version 0"],
    ["that is still empty", false, "DeltaTable.create(path, seven.schema)", "another tool made it"],
    [
      "whose log is only a checkpoint",
      false,
      `${APPEND}; DeltaTable(path).create_checkpoint(); import os; os.remove(path + "/_delta_log/" + "0" * 20 + ".json")`,
      "its log lacks version 0",
    ],
    ["of ours that it added rows to", true, APPEND, "another tool wrote its rows in version 1"],
    ["of ours that it deleted from", true, "DeltaTable(path).delete()", "another tool wrote its rows in version 1"],
    [
      "of ours that it added a column to",
      true,
      'DeltaTable(path).alter.add_columns(Field("note", "string"))',
      "another tool has changed its columns",
    ],
  ])("one %s is refused before anything is exported", async (_, wasOurs, script, reason) => {
    const to = scratchFolder();
    if (wasOurs) await exporting(to);
    byOthers(`${to}/m`, script);
    const before = filesBelow(to, ".");
    expect(await exporting(to)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`${to}/m is not Headway's to replace: ${reason}`),
    });
    expect(filesBelow(to, ".")).toEqual(before);
  });

  test("a table of the first release stays ours when another tool vacuums it or sets a property", async () => {
    const to = scratchFolder();
    await exporting(to);
    // All that the first release's commits say of their writer.
    const first = `m/_delta_log/${"0".repeat(20)}.json`;
    const commitInfo = { timestamp: 1, operation: "WRITE", engineInfo: "Headway" };
    writeFiles(to, { [first]: readFileSync(`${to}/${first}`, "utf8").replace(/.*/, JSON.stringify({ commitInfo })) });
    expect((await exporting(to)).stdout).toContain("m: 1 row, version 1");
    byOthers(
      `${to}/m`,
      `DeltaTable(path).alter.set_table_properties({"delta.logRetentionDuration": "interval 9 days"})
assert DeltaTable(path).vacuum(retention_hours=0, enforce_retention_duration=False, dry_run=False)
DeltaTable(path).create_checkpoint()`,
    );
    expect((await exporting(to)).stdout).toContain("m: 1 row, version 5");
  });

  test("rows that it adds just before our commit are kept", async () => {
    await exporting("s3://lake/race");
    s3.fault = (line) => void (/^PUT .*\/m\/.*01\.json$/.test(line) && byOthers("s3://lake/race/m", APPEND));
    expect((await exporting("s3://lake/race")).stderr).toContain("another tool wrote its rows in version 1");
    expect(versionsOf("s3://lake/race/m")).toEqual([[{ id: "1" }], [{ id: "1" }, { id: "7" }]]);
  });

  test("nothing is committed on a store that cannot keep two writers apart", async () => {
    s3.fault = (_, headers) => headers["if-none-match"] && "501 NotImplemented";
    expect((await exporting("s3://lake/plain")).stderr).toContain("the store rejects If-None-Match");
    expect(await s3.keys("plain/a/_delta_log")).toEqual([]);
  });
});
