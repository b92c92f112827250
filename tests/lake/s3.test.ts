import { readFileSync } from "node:fs";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { openFolder } from "../../src/files/folders/open-folder.ts";
import { startHttpServer } from "../support/http-server.ts";
import { EVENTS_SOURCE, eventsFile } from "../support/in-process.ts";
import { filesBelow, makeProject, makeWarehouse, ROOT } from "../support/project.ts";
import { startS3 } from "./s3-server.ts";

let s3;
beforeAll(async () => {
  s3 = await startS3();
});
afterAll(() => s3.stop());
beforeEach(() => {
  s3.fault = () => undefined;
});

const projectOn = (prefix, more = "", files = {}) =>
  makeProject(
    { "project.yml": `name: p\ndata: s3://lake/${prefix}`, "models/sources.yml": EVENTS_SOURCE + more, ...files },
    s3.target,
  );
const total = async (project) => (await project.rows("select count(*), sum(amount) from raw.fleet_events"))[0];
const downloads = () => s3.requests.splice(0).filter((line) => /^GET [^?]*\.csv$/.test(line));

test("lists past 1,000 keys, and fetches only what is new or changed", async () => {
  const files = Array.from({ length: 1005 }, (_, i) => [`many/events/${i}.csv`, eventsFile(`${i},2025-01-01,1`)]);
  await s3.put({
    ...Object.fromEntries(files),
    "many/events/": "",
    "many/events-old/x.csv": "junk",
    "many-more/events/x.csv": "junk",
  });
  const project = projectOn("many");
  await project.run();
  expect(await total(project)).toEqual([1005, 1005]);
  expect(downloads()).toHaveLength(1005);
  expect(await project.run()).toEqual([]);
  expect(downloads()).toEqual([]);

  await s3.put({
    "many/events/7.csv": eventsFile("7,2025-01-01,5"),
    "many/events/새 파일+1.csv": eventsFile("0,2025-01-01,10"),
  });
  await project.run();
  expect(await total(project)).toEqual([1006, 1019]);
  expect(downloads().sort()).toEqual(["GET /lake/many/events/7.csv", "GET /lake/many/events/새 파일+1.csv"]);
});

test("retries server errors and a body that breaks off, and names what it cannot read", async () => {
  await s3.put({ "flaky/events/a.csv": eventsFile("1,2025-01-01,3") });
  const project = projectOn("flaky");
  const faults = ["500", "cut", "500"];
  s3.fault = (line) => (line.endsWith("a.csv") ? faults.shift() : undefined);
  await project.run();
  expect([faults, await total(project)]).toEqual([[], [1, 3]]);

  s3.fault = (line) => (line.endsWith("a.csv") ? "403" : undefined);
  const denied = await project.cli("run", "--full-refresh");
  expect(denied).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("cannot read s3://lake/flaky/events/a.csv"),
  });
  expect(denied.output).not.toContain("not-a-real-secret");
  expect(await project.cli("run", "--data", "s3://absent/x")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("bucket does not exist"),
  });
  expect(await project.cli("run", "--data", "s3://lake/nothing")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no source has any files"),
  });
});

test("archives from S3 to S3 and from disk to S3, even if a reply is lost", async () => {
  const remote = projectOn("inbox", "        archive: s3://lake/kept\n");
  const lost = ["lose"];
  s3.fault = (line) => (line.startsWith("PUT") ? lost.shift() : undefined);
  for (const amount of [1, 2]) {
    await s3.put({ "inbox/events/a.csv": eventsFile(`1,2025-01-01,${amount}`) });
    expect((await remote.ok("run")).stderr).not.toContain("warning");
  }
  expect([lost, await s3.keys("inbox/"), await s3.keys("kept/")]).toEqual([
    [],
    [],
    ["kept/_again/2/events/a.csv", "kept/events/a.csv"],
  ]);
  await remote.run("--full-refresh");
  expect(await total(remote)).toEqual([2, 3]);

  const local = makeProject(
    {
      "models/sources.yml": `${EVENTS_SOURCE}        archive: s3://lake/kept\n`,
      "data/events/b.csv": eventsFile("2,2025-01-01,4"),
    },
    s3.target,
  );
  await local.run();
  expect(filesBelow(local.dir, "data")).toEqual([]);
  await local.run("--full-refresh");
  expect(await total(local)).toEqual([3, 7]);
});

test.each(["501 NotImplemented", "400 NotImplemented"])(
  "a store that answers If-None-Match with %s gets what a collector fetched, and keeps a key that is taken",
  async (answer) => {
    const prefix = `plain${answer.slice(0, 3)}`;
    s3.fault = (_, headers) => headers["if-none-match"] && answer;
    const server = await startHttpServer(() => [{ id: 1 }]);
    const collectors = `collectors: { feed: { type: http, url: "${server.url}", folder: feed } }`;
    await projectOn(prefix, "", { "collectors.yml": collectors }).ok("collect", "feed", "--once");
    const [key] = await s3.keys(`${prefix}/feed/`);
    expect(key).toMatch(/\.json/);

    for (const [name, value] of Object.entries(s3.target.env)) vi.stubEnv(name, value);
    onTestFinished(() => void vi.unstubAllEnvs());
    const folder = await openFolder("s3://lake");
    const local = makeProject({ other: "x" });
    expect(await folder.moveIn(`${local.dir}/other`, key)).toBe(false);
    expect((await folder.list(key))[0].size).toBeGreaterThan(1);
    await folder.close();
  },
);

test("an object in Glacier is named as the cause, and the credentials are not", async () => {
  await s3.put({ "cold/events/a.csv": eventsFile("1,2025-01-01,3") }, { StorageClass: "DEEP_ARCHIVE" });
  const { code, stderr } = await projectOn("cold").cli("run");
  expect(code).toBe(1);
  expect(stderr).toMatch(/cold\/events\/a\.csv: the object is archived in DEEP_ARCHIVE.*Restore it from Glacier/s);
  expect(stderr).not.toContain("AWS_ACCESS_KEY_ID");
});

test("a bucket that lists only prefixes with a last slash gives folders and named files, under the same tags", async () => {
  const named = "      - { name: one, files: one.csv, columns: [{ name: id }] }\n";
  await s3.put({ "zonal/events/a.csv": eventsFile("1,2025-01-01,3"), "zonal/one.csv": "id\n5\n" });
  const project = projectOn("zonal", named);
  s3.fault = (line) => /[?&]prefix=[^&]*[^/&](&|$)/.test(line) && "400 InvalidRequest";
  await project.run();
  expect([await total(project), await project.rows("select id from raw.fleet_one")]).toEqual([[1, 3], [["5"]]]);

  s3.fault = () => undefined;
  downloads();
  expect([await project.run(), downloads()]).toEqual([[], []]);
});

test("exports Parquet partitions, and a failed upload leaves the previous export", async () => {
  const model = (days) => `{{config export_partition_by="day"}} select 1 as n, unnest([${days}]) as day`;
  const project = makeProject({ "models/m.sql": model("1, 2") }, s3.target);
  const exporting = async (days) => {
    project.write({ "models/m.sql": model(days) });
    await project.run();
    return (await project.cli("export", "--to", "s3://lake/out")).code;
  };
  expect(await exporting("1, 2")).toBe(0);
  const first = await s3.keys("out/");
  s3.fault = (line) => (/^PUT .*day=4/.test(line) ? "403" : undefined);
  expect(await exporting("2, 3, 4")).toBe(1);
  expect(await s3.keys("out/")).toEqual(first);
  expect(await exporting("2, 3")).toBe(0);
  expect((await s3.keys("out/")).map((key) => key.split("/")[2])).toEqual(["day=2", "day=3"]);
});

test("the warehouse built from the sample on S3 has the marts of the one built from disk", async () => {
  const sample = `${ROOT}/seeds/sample`;
  await s3.put(
    Object.fromEntries(filesBelow(sample, ".").map((file) => [`served/${file}`, readFileSync(`${sample}/${file}`)])),
  );
  const project = makeWarehouse(undefined, s3.target);
  await project.run();
  await project.run("--data", "s3://lake/served");
  const marts = (
    await project.rows("select table_name from information_schema.tables where table_schema = 'marts' order by 1")
  ).flat();
  expect(marts.length).toBeGreaterThan(20);
  // Sums of doubles differ in their last digits from one build to the next.
  const cells = "regexp_replace(t::text, '(\\.\\d{4})\\d+', '\\1', 'g')";
  const digests = marts
    .map(
      (mart) => `select '${mart}' as mart, count(*) as n, sum(hash(${cells}))::text as digest from marts.${mart} as t`,
    )
    .join(" union all ");
  expect(await project.rows(`${digests} order by 1`, "--data", "s3://lake/served")).toEqual(
    await project.rows(`${digests} order by 1`),
  );
});
