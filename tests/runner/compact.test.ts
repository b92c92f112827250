import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import tar from "tar-stream";
import { describe, expect, test } from "vitest";
import { writeFleetLog } from "../../scripts/sample/helsinki.ts";
import { packDay } from "../../src/features/compact/pack-day.ts";
import { localFolder } from "../../src/files/folders/local-folder.ts";
import { dayOf } from "../../src/files/packs/pack-names.ts";
import { scanFiles } from "../../src/files/scan-files.ts";
import { ENGINES } from "../support/engines.ts";
import {
  csv,
  dateOf,
  dayFiles,
  dayPath,
  fleetFiles,
  fleetProject,
  MARCH_4,
  MARCH_5,
  UNFINISHED,
} from "../support/packing.ts";
import { BIN, filesBelow, makeProject } from "../support/project.ts";

const PACK = "fleet/_packs/2025-03-04.1.tar.br";
const ALL = "select id, path, _file from raw.fleet_events order by id";
const inData = (project, name) => path.join(project.dir, "data", name);
const dataOf = (project) => localFolder(inData(project, "."));

/** Packs March 4 through a folder with some of its methods replaced. */
async function packThrough(project, methods) {
  const data = dataOf(project);
  const loose = await data.list("fleet/year=2025/month=03/day=04");
  return packDay({ ...data, ...methods(data) }, dayOf(dayPath(MARCH_4, 1)), loose, new AbortController().signal);
}

test.each(ENGINES)("on $name, packed files load no row again, and a pack has one record", async (engine) => {
  const files = { ...dayFiles(MARCH_4, [1, 2]), ...dayFiles(UNFINISHED, [9]), [`data/${dayPath(MARCH_4, ".a")}`]: "" };
  const project = await fleetProject(files, { engine });
  await project.load();
  project.write({ ...dayFiles(MARCH_4, [3]), ...dayFiles(MARCH_5, [4]) });
  expect((await project.compact()).days).toEqual([`pack ${MARCH_4} 3`, `pack ${MARCH_5} 1`]);
  expect(project.files()).toEqual([
    PACK,
    "fleet/_packs/2025-03-05.1.tar.br",
    dayPath(MARCH_4, ".a"),
    dayPath(UNFINISHED, 9),
  ]);
  expect(existsSync(inData(project, "fleet/year=2025/month=03/day=05"))).toBe(false);

  const result = await project.lib.run();
  expect([result.nodes[0].rows, result.warned]).toEqual([2, ""]);
  const keys = await project.stateKeys();
  expect(keys).toEqual([expect.stringContaining(PACK), expect.stringContaining("03-05.1"), dayPath(UNFINISHED, 9)]);
  expect((await project.lib.run()).built).toEqual([]);
  const rows = await project.lib.rows(ALL);
  expect(rows[0]).toBe(`1|${dayPath(MARCH_4, 1)}|${dayPath(MARCH_4, 1)}`);
  expect(await project.load({ fullRefresh: true })).toBe(5);
  expect([await project.lib.rows(ALL), await project.stateKeys()]).toEqual([rows, keys]);
});

test("a loaded pack is not opened again, and packed files keep their times", async () => {
  const project = await fleetProject(dayFiles(MARCH_4, [1, 2]));
  for (const id of [1, 2]) utimesSync(inData(project, dayPath(MARCH_4, id)), id, id);
  await project.load();
  await project.compact();
  expect(await project.load()).toBe(0);

  const spec = (await project.lib.open()).manifest.nodes[0].files;
  const state = await project.lib.objects("select key, value from _headway.state where scope like 'files:%'");
  const unreadable = { ...dataOf(project), fetch: () => Promise.reject(new Error("opened")) };
  const records = new Map(state.map(({ key, value }) => [key, value]));
  expect(await scanFiles(unreadable, spec, records)).toMatchObject({ present: 2, fresh: [] });
  const oneFile = await scanFiles(dataOf(project), { ...spec, files: [dayPath(MARCH_4, 2)] }, new Map());
  expect(oneFile).toMatchObject({ present: 1, newest: 2000 });
});

test("a late file adds its rows, a copy adds none, and a correction replaces them, packed or not", async () => {
  for (const runsBetween of [true, false]) {
    const project = await fleetProject(dayFiles(MARCH_4, [1, 2, 3]));
    await project.compact();
    await project.load();
    project.write({ ...dayFiles(MARCH_4, [1, 4]), [`data/${dayPath(MARCH_4, 2)}`]: csv(20) });
    if (runsBetween) expect(await project.load()).toBe(2);
    await project.compact();
    expect(await project.load()).toBe(runsBetween ? 0 : 2);
    expect([await project.ids(), (await project.stateKeys()).length]).toEqual([[1, 3, 4, 20], 2]);
    await project.load({ fullRefresh: true });
    expect(await project.ids()).toEqual([1, 3, 4, 20]);
  }
});

test("a pack is a plain tar, and unpacking it by hand doubles no row", async () => {
  const long = `data/${dayPath(MARCH_4, "역".repeat(60))}`;
  const large = `id,noise\n${`7,${randomBytes(500_000).toString("hex")}\n`.repeat(3)}`;
  const files = { ...dayFiles(MARCH_4, [1]), [`data/${dayPath(MARCH_4, 7)}`]: large, [long]: csv(2) };
  const project = await fleetProject(files);
  await project.compact();
  await project.load();
  const unpacked = {};
  const entries = tar.extract();
  entries.end(brotliDecompressSync(readFileSync(inData(project, PACK))));
  for await (const entry of entries) unpacked[`data/fleet/${entry.header.name}`] = String(await buffer(entry));
  expect(Object.entries(unpacked).slice(1)).toEqual(Object.entries(files));

  project.write(unpacked);
  project.remove("data/fleet/_packs");
  await project.load();
  expect(await project.ids()).toEqual([1, 2, 7, 7, 7]);
});

test("a fleet's messages pack to less than a tenth", async () => {
  const project = await fleetProject(dayFiles(MARCH_4, [0]));
  let bytes = 0;
  for (let i = 0; i < 20; i++) {
    const file = inData(project, dayPath(MARCH_4, i));
    await writeFleetLog(file, {
      start: new Date(Date.parse(`${MARCH_4}T10:00Z`) + i * 3000),
      vehicles: 30,
      seconds: 3,
    });
    bytes += statSync(file).size;
  }
  await project.compact();
  expect(statSync(inData(project, PACK)).size).toBeLessThan(bytes / 10);
});

test("a new declaration reads the packs again, and keeps the rows of a pack that has left", async () => {
  const project = await fleetProject({ ...dayFiles(MARCH_4, [1, 2]), ...dayFiles(MARCH_5, [3]) });
  await project.compact();
  await project.load();
  renameSync(inData(project, PACK), path.join(project.dir, "away"));
  project.write(fleetFiles({ table: "null_values: [NA]" }));
  expect((await project.lib.run()).warned).toContain(`no longer finds, such as ${PACK}`);
  expect(await project.ids()).toEqual([1, 2, 3]);

  renameSync(path.join(project.dir, "away"), inData(project, PACK));
  expect([await project.load(), await project.ids()]).toEqual([2, [1, 2, 3]]);
  project.write(fleetFiles({ table: "keep_replaced: fleet/**" }));
  await project.load();
  project.write({ [`data/${dayPath(MARCH_4, 1)}`]: csv(10) });
  await project.compact();
  expect([await project.load(), await project.load(), await project.ids()]).toEqual([1, 0, [1, 2, 3, 10]]);
});

test.each(ENGINES)("on $name, a loaded file that no longer matches keeps its rows, packed or not", async (engine) => {
  const other = { "data/fleet/2025-03-04/notes.txt": "No source reads this." };
  const project = await fleetProject({ ...dayFiles(MARCH_4, [1, 2, 3]), ...other }, { engine });
  const declare = (name) =>
    project.write({ "models/fleet.yml": fleetFiles()["models/fleet.yml"].replace("*.csv", name) });
  await project.compact();
  await project.load();
  declare("1.csv");
  expect((await project.lib.run()).warned).toContain(`2 files that it no longer finds, such as ${dayPath(MARCH_4, 2)}`);
  expect(await project.ids()).toEqual([1, 2, 3]);
  declare("*.csv");
  expect([(await project.lib.run()).warned, await project.ids()]).toEqual(["", [1, 2, 3]]);
  expect(await project.stateKeys()).toHaveLength(1);
});

describe("nothing is lost or doubled", () => {
  test("if the compaction stops between two deletions", async () => {
    const project = await fleetProject(dayFiles(MARCH_4, [1]));
    await project.load();
    project.write(dayFiles(MARCH_4, [2, 3]));
    const stopping = (data) => ({
      remove: (file) => (file.path.endsWith("2.csv") ? data.remove(file) : Promise.reject(new Error("stopped"))),
    });
    await expect(packThrough(project, stopping)).rejects.toThrow("stopped");
    expect(project.files()).toEqual([PACK, dayPath(MARCH_4, 1), dayPath(MARCH_4, 3)]);
    expect([await project.load(), await project.load()]).toEqual([2, 0]);
    await project.compact();
    expect([project.files(), await project.load(), await project.ids()]).toEqual([[PACK], 0, [1, 2, 3]]);
  });

  test.each(["fetch", "moveIn"])("if a correction and a second compaction come before a %s", async (method) => {
    const project = await fleetProject(dayFiles(MARCH_4, [1, 2]));
    let other;
    await packThrough(project, (data) => ({
      async [method](...args) {
        if (!other) project.write({ [`data/${dayPath(MARCH_4, 2)}`]: csv(20) });
        other ??= await project.compact();
        return data[method](...args);
      },
    }));
    await project.load();
    expect([other.ok, project.files(), await project.ids()]).toEqual([true, [PACK], [1, 20]]);
  });

  test("if a file changes after it was packed", async () => {
    const project = await fleetProject(dayFiles(MARCH_4, [1, 2]));
    await packThrough(project, (data) => ({
      moveIn(...args) {
        project.write({ [`data/${dayPath(MARCH_4, 2)}`]: csv(2, 3) });
        return data.moveIn(...args);
      },
    }));
    await project.load();
    expect(await project.ids()).toEqual([1, 2, 3]);
  });

  test("if the files are packed after a run has listed them", async () => {
    const project = await fleetProject({ ...dayFiles(MARCH_4, [1, 2]), ...dayFiles(MARCH_5, [3]) });
    const emit = ({ event }) =>
      event === "started" && spawnSync(process.execPath, [BIN, "compact"], { cwd: project.dir });
    expect(await project.load({ emit })).toBe(3);
    expect([project.files().length, await project.load(), await project.ids()]).toEqual([2, 0, [1, 2, 3]]);
  });

  test("if the files are packed while a run lists them", async () => {
    const project = await fleetProject({ ...dayFiles(MARCH_4, [1]), ...dayFiles(UNFINISHED, [2]) });
    const data = dataOf(project);
    // The listing passes the packs before one is there, and comes to the day when its files have gone.
    const list = async (prefix) => {
      if (prefix !== "fleet") return data.list(prefix);
      await project.compact();
      return data.list(prefix, ["fleet/_packs"]);
    };
    const spec = (await project.lib.open()).manifest.nodes[0].files;
    expect((await scanFiles({ ...data, list }, spec, new Map())).fresh).toHaveLength(2);
  });

  test("if the pack is damaged on its way, or its name is taken", async () => {
    const project = await fleetProject(dayFiles(MARCH_4, [1234]));
    const damaging = (data) => ({
      moveIn(file, to) {
        const text = brotliDecompressSync(readFileSync(file)).toString("latin1").replace("id\n1234", "id\n1235");
        const params = { [constants.BROTLI_PARAM_QUALITY]: 1 };
        writeFileSync(file, brotliCompressSync(Buffer.from(text, "latin1"), { params }));
        return data.moveIn(file, to);
      },
    });
    await expect(packThrough(project, damaging)).rejects.toThrow(/tar.br: .*1234.csv is not as it was packed/);
    expect(await project.compact()).toMatchObject({ ok: false, warned: expect.stringContaining(PACK) });
    expect(project.files()).toEqual([PACK, dayPath(MARCH_4, 1234)]);
    expect((await project.lib.attempt()).faults).toContain(`${PACK}: the pack cannot be read`);

    project.remove(`data/${PACK}`);
    mkdirSync(inData(project, PACK));
    expect((await project.compact()).warned).toContain("is taken");
    expect(project.files()).toEqual([dayPath(MARCH_4, 1234)]);
  });
});

test("the files of a source with an archive are left alone", async () => {
  const project = await fleetProject(dayFiles(MARCH_4, [1]));
  await project.load();
  project.write(fleetFiles({ table: "archive: archive" }));
  expect([(await project.compact({ retain: 30 })).days, project.files()]).toEqual([[], [dayPath(MARCH_4, 1)]]);
});

describe("retain", () => {
  test("deletes only days that are wholly loaded, and their rows stay", async () => {
    const recent = dateOf(29);
    const project = await fleetProject({ ...dayFiles(MARCH_4, [1, 2]), ...dayFiles(recent, [9]) });
    const first = await project.compact({ retain: 30 });
    expect(first.days).toEqual([`pack ${MARCH_4} 2`, `pack ${recent} 1`]);
    expect(first.warned).toContain(`has not loaded ${dayPath(MARCH_4, 1)}`);
    expect((await project.compact({ retain: 30 })).warned).toBe(first.warned);

    const unread = "data/fleet/2025-03-06/notes.txt";
    project.write({ ...dayFiles(MARCH_5, [3]), [unread]: "No source reads this." });
    await project.load();
    const before = project.files();
    const planned = await project.compact({ retain: 30, dryRun: true });
    expect(project.files()).toEqual(before);
    expect(await project.compact({ retain: 30 })).toEqual(planned);
    expect(planned.days).toEqual([`delete ${MARCH_4} 1`, `delete ${MARCH_5} 1`, "pack 2025-03-06 1"]);
    expect(project.files()).toEqual(["fleet/_packs/2025-03-06.1.tar.br", `fleet/_packs/${recent}.1.tar.br`]);

    project.write(dayFiles(MARCH_4, [2, 4]));
    await project.compact();
    await project.load();
    expect(await project.ids()).toEqual([1, 2, 3, 4, 9]);
  });

  test("runs go on after it has deleted the last file, but a full refresh does not", async () => {
    const project = await fleetProject(dayFiles(MARCH_4, [1, 2]));
    await project.compact();
    await project.load();
    await project.compact({ retain: 30 });
    project.write({
      "models/total.sql": 'select sum(id) as n from {{source "fleet" "events"}}',
      "models/depot.yml": fleetFiles()["models/fleet.yml"].replaceAll("fleet", "depot"),
    });
    expect([project.files(), (await project.lib.run({ select: ["source:depot"] })).ok]).toEqual([[], true]);
    expect((await project.lib.run()).warned).toContain("no source has any files");
    await expect(project.lib.run({ fullRefresh: true })).rejects.toThrow("no source has any files");
    expect(await project.lib.rows("select n from total")).toEqual(["3"]);
  });

  test("on the command line, it spares timetables, and a folder that another collector keeps", async () => {
    const broker = { type: "mqtt", url: "mqtt://127.0.0.1:1", topics: ["a"], folder: "fleet" };
    const collectors = {
      town: { type: "gtfs_realtime", urls: ["http://127.0.0.1:1/"], retain: "1 week" },
      short: { ...broker, retain: "1 day" },
      long: broker,
    };
    const project = makeProject({
      "models/all.yml":
        'sources: [{ name: all, tables: [{ name: rows, files: "**/*.csv", columns: [{ name: id }] }] }]',
      "collectors.yml": JSON.stringify({ collectors }),
      "data/gtfs_realtime/town/2025-03-04/a.csv": csv(1),
      "data/gtfs/town/2025-03-04/a.csv": csv(2),
      "data/berlin/timetables/2503040800/a.csv": csv(3),
      "data/berlin/timetables/2503040900/a.csv": csv(4),
      "data/mine/2025-03-04/a.csv": csv(5),
      ...dayFiles(MARCH_4, [6]),
    });
    await project.run();
    expect((await project.ok("compact", "--dry-run")).stdout).toContain(
      "Would delete 2025-03-04 in gtfs_realtime/town: 1 file, 5 B",
    );
    expect((await project.ok("compact")).stderr).toContain("the collectors of fleet differ in retain");
    await project.ok("compact", "mine/");
    expect(filesBelow(project.dir, "data")).toEqual([
      "data/berlin/timetables/_packs/2025-03-04.1.tar.br",
      `data/${PACK}`,
      "data/gtfs/town/2025-03-04/a.csv",
      "data/mine/_packs/2025-03-04.1.tar.br",
    ]);
    expect((await project.cli("compact", "../data")).code).toBe(2);
    expect(await project.cli("compact", "mine", "data/mine")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no files in data/mine"),
    });
  });
});

test("the sample is never compacted", async () => {
  const project = makeProject({ ...fleetFiles(), ...dayFiles(MARCH_4, [1], "seeds/sample") });
  const result = await project.cli("compact", "--data", "seeds/sample");
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("synthetic sample") });
});

test("prune lists a source whose packs are still there, and spares one that has lost a pack", async () => {
  const project = await fleetProject({
    ...dayFiles(MARCH_4, [1]),
    ...dayFiles(MARCH_5, [2]),
    "models/m.sql": "select 1 as n",
  });
  await project.compact();
  await project.load();
  project.remove("models/fleet.yml");

  expect((await project.cli("prune")).stdout).toContain("fleet_events");
  project.remove(`data/fleet/_packs/${MARCH_4}.1.tar.br`);
  expect((await project.ok("prune", "--yes")).stderr).toContain("Keeping raw.fleet_events");
  expect(await project.ids()).toEqual([1, 2]);
});
