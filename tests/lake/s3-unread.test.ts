import { expect, test } from "vitest";
import { makeProject } from "../support/project.ts";
import { startS3 } from "./s3-server.ts";

test("on S3, unread files are found without a second listing of the loaded ones, and replaced files are kept", async () => {
  const s3 = await startS3();
  try {
    const table = "{ name: e, files: d/in/e/**, folder: d, keep_replaced: d/**, columns: [{ name: id }] }";
    const project = makeProject(
      {
        "project.yml": "name: p\ndata: s3://lake/data",
        "models/sources.yml": `sources: [{ name: d, tables: [${table}] }]`,
      },
      s3.target,
    );
    await s3.put({
      "data/d/in/e/a.csv": "id\n1\n",
      "data/d/in/b.csv": "",
      "data/d/old/c.csv": "",
      "data/d2/x.csv": "",
    });
    expect((await project.ok("run")).output).toContain("no table reads d/in/b.csv, d/old/c.csv\n");
    expect(s3.requests.filter((line) => line.includes("prefix=data/d/in/e"))).toHaveLength(1);

    await s3.put({ "data/d/in/e/a.csv": "id\n2\n" });
    await project.run();
    expect(await project.rows("select id from raw.d_e order by 1")).toEqual([["1"], ["2"]]);
  } finally {
    await s3.stop();
  }
});
