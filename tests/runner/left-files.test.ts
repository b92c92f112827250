import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";

const source = (columns) => ({
  "models/sources.yml": `sources: [{ name: d, tables: [{ name: e, files: e/**, columns: [${columns}] }] }]`,
});
const ID = "{ name: id, data_type: integer }";

describe.each(ENGINES)("on $name", (engine) => {
  test("a source keeps the rows of files that have left, whatever happens to its declaration", async () => {
    const { lib, write, remove } = await libraryProject(
      {
        ...source(ID),
        "models/m.sql": 'select * from {{source "d" "e"}}',
        "data/e/a.csv": "id,x\n1,a\n",
        "data/e/b.csv": "id,x\n2,b\n",
      },
      engine,
    );
    const rows = () => lib.rows("select id, x from m order by 1");
    await lib.run();
    remove("data/e/a.csv");
    write(source("{ name: x }, { name: id, data_type: bigint }"));
    for (const dryRun of [true, false]) {
      const { warnings } = await lib.run({ dryRun });
      expect(warnings).toMatchObject([{ message: expect.stringMatching(/e\/a\.csv, with nulls in x$/) }]);
    }
    expect(await rows()).toEqual(["1|∅", "2|b"]);
    expect(await lib.run()).toMatchObject({ built: [], warnings: [] });

    write(source("{ name: id, data_type: bigint }"));
    await expect(lib.run()).rejects.toThrow("would lose their values of x");

    write({ ...source("{ name: x }, { name: id, data_type: bigint }"), "data/e/a.csv": "id,x\n1,a\n" });
    await lib.run();
    expect(await rows()).toEqual(["1|a", "2|b"]);
  });
});
