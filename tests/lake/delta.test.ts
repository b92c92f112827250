import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { makeProject } from "../support/project.ts";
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

test("a version that another writer takes just before the commit is kept, and the export takes the next", async () => {
  const project = makeProject({ "models/m.sql": "select 1::bigint as id" }, s3.target);
  await project.run();
  const exporting = () => project.ok("export", "--format", "delta", "--to", "s3://lake/race");
  await exporting();
  const append = `
from arro3.core import Array, DataType, Table
from deltalake import write_deltalake
write_deltalake("s3://lake/race/m", Table.from_pydict({"id": Array([7], DataType.int64())}), mode="append")
print(1)`;
  s3.fault = (line) => void (/^PUT .*01\.json$/.test(line) && python(append, s3.directEnv));
  expect((await exporting()).stdout).toContain("version 2");
  expect(versionsOf("s3://lake/race/m")).toEqual([[{ id: "1" }], [{ id: "1" }, { id: "7" }], [{ id: "1" }]]);
});
