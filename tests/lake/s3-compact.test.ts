import { spawnSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { csv, dayFiles, dayPath, fleetFiles, fleetProject, MARCH_4, MARCH_5, UNFINISHED } from "../support/packing.ts";
import { BIN, makeProject } from "../support/project.ts";
import { startS3 } from "./s3-server.ts";

test("on S3, days are packed and deleted without a row lost or doubled, and a loaded pack is not fetched again", async () => {
  const s3 = await startS3();
  try {
    const project = makeProject({ ...fleetFiles(), "project.yml": "name: p\ndata: s3://lake/data" }, s3.target);
    const rows = () => project.rows("select id, _file from raw.fleet_events order by id");
    await s3.put({ ...dayFiles(MARCH_4, [1, 2]), ...dayFiles(UNFINISHED, [9]) });
    await project.run();
    await s3.put({ ...dayFiles(MARCH_4, [3]), ...dayFiles(MARCH_5, [4]) });

    s3.fault = (line) => (/^DELETE .*\/2\.csv/.test(line) ? "403" : undefined);
    expect(await project.cli("compact")).toMatchObject({ code: 1, stderr: expect.stringContaining("cannot delete") });
    s3.fault = () => undefined;
    await project.run();
    await s3.put({ [`data/${dayPath(MARCH_4, 1)}`]: csv(10) });
    await Promise.all([project.ok("compact"), project.ok("compact"), project.run()]);
    expect(await s3.keys("data")).toEqual([
      ...["04.1", "04.2", "05.1"].map((name) => `data/fleet/_packs/2025-03-${name}.tar.br`),
      `data/${dayPath(UNFINISHED, 9)}`,
    ]);
    await project.run();
    const loaded = await rows();
    expect(loaded.map(([id]) => id)).toEqual([2, 3, 4, 9, 10]);

    s3.requests.length = 0;
    expect(await project.run()).toEqual([]);
    expect(s3.requests.filter((line) => line.includes(".tar.br"))).toEqual([]);
    await project.run("--full-refresh");
    expect(await rows()).toEqual(loaded);

    project.write(fleetFiles({ collector: "retain: 30 days" }));
    await project.ok("compact");
    await project.run();
    expect([await s3.keys("data"), await rows()]).toEqual([[`data/${dayPath(UNFINISHED, 9)}`], loaded]);
  } finally {
    await s3.stop();
  }
});

test("on S3, a run finds the files that were packed after it listed them", async () => {
  const s3 = await startS3();
  onTestFinished(s3.stop);
  const engine = { target: () => ({ name: "duckdb", env: s3.directEnv }) };
  const project = await fleetProject({ "project.yml": "name: p\ndata: s3://lake/data" }, { engine });
  await s3.put(dayFiles(MARCH_4, [1, 2]));
  const emit = ({ event }) =>
    event === "started" && spawnSync(process.execPath, [BIN, "compact"], { cwd: project.dir });
  expect(await project.load({ emit })).toBe(2);
  expect([await s3.keys("data"), await project.load()]).toEqual([["data/fleet/_packs/2025-03-04.1.tar.br"], 0]);
});
