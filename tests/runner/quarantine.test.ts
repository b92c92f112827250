import { expect, test } from "vitest";
import { Quarantine } from "../../src/run/quarantine.ts";
import { eventually } from "../support/collecting.ts";
import { ENGINES } from "../support/engines.ts";
import { startHttpServer } from "../support/http-server.ts";
import { csv, dayFiles, dayPath, fleetFiles, fleetProject, MARCH_4, MARCH_5, UNFINISHED } from "../support/packing.ts";
import { filesBelow } from "../support/project.ts";
import { startServe } from "../support/serving.ts";
import { workbookOf } from "../support/sources.ts";

const file = (name, text, date = MARCH_4) => ({ [`data/${dayPath(date, name)}`]: text });
const names = (quarantine) =>
  quarantine
    .files()
    .map(({ path }) => path.split("/").at(-1))
    .sort();

test.each(ENGINES)(
  "on $name, bad files give no rows, keep their earlier ones, and load once mended",
  async (engine) => {
    const bad = { ...file(2, csv(2, "two")), ...file(4, Buffer.from("1f8b08", "hex")), ...file(6, "") };
    const project = await fleetProject({ ...dayFiles(MARCH_4, [1, 3, 5, 7]), ...bad }, { engine });
    const quarantine = new Quarantine();
    expect((await project.lib.run({ quarantine })).warned).toMatch(/2\.csv:3: the file is set aside: .*"two"/);
    expect([await project.ids(), names(quarantine)]).toEqual([
      [1, 3, 5, 7],
      ["2.csv", "4.csv", "6.csv"],
    ]);
    expect(await project.lib.run({ quarantine })).toMatchObject({ built: [], warned: "" });
    expect((await project.lib.attempt()).ok).toBe(false);

    project.write({ ...file(1, csv("one")), ...file(2, csv(2)), ...file(3, csv(30)) });
    project.remove(`data/${dayPath(MARCH_4, 4)}`);
    await project.load({ quarantine });
    expect([await project.ids(), names(quarantine)]).toEqual([
      [1, 2, 5, 7, 30],
      ["1.csv", "6.csv"],
    ]);
  },
);

test("a bad file in a pack is not taken for loaded, and a loose one mends it", async () => {
  const project = await fleetProject({ ...dayFiles(MARCH_4, [1, 3]), ...file(2, csv("two")) });
  await project.compact();
  const quarantine = new Quarantine();
  expect([await project.load({ quarantine }), await project.load({ quarantine })]).toEqual([2, 0]);
  expect((await project.lib.attempt()).faults).toContain(`${dayPath(MARCH_4, 2)}:2`);
  expect((await project.compact({ retain: 1 })).days).toEqual([]);
  project.write(dayFiles(MARCH_4, [2]));
  await project.load({ quarantine });
  expect([await project.ids(), names(quarantine)]).toEqual([[1, 2, 3], []]);
});

test("a declaration that refuses loaded files fails, and one that suits a bad file loads it", async () => {
  const project = await fleetProject({ ...dayFiles(MARCH_4, [1]), ...file(2, "id,more\nNA,x\n") });
  const quarantine = new Quarantine();
  await project.load({ quarantine });
  project.write(fleetFiles({ table: "format: json" }));
  expect([(await project.lib.attempt({ quarantine, keepGoing: true })).ok, await project.ids()]).toEqual([false, [1]]);
  project.write(fleetFiles({ table: "null_values: [NA]" }));
  expect([await project.load({ quarantine }), names(quarantine)]).toEqual([2, []]);
});

test("a bad file that came late to a packed day does not stop a new declaration", async () => {
  const project = await fleetProject(dayFiles(MARCH_4, [1]));
  const quarantine = new Quarantine();
  await project.compact();
  await project.load({ quarantine });
  project.write(file(2, csv("two")));
  await project.load({ quarantine });
  project.write(fleetFiles({ table: "null_values: [NA]" }));
  expect([await project.load({ quarantine }), names(quarantine)]).toEqual([1, ["2.csv"]]);
});

test("a workbook with a bad sheet is set aside", async () => {
  const rows = (...cells) => cells.map((cell) => `<row><c t="inlineStr"><is><t>${cell}</t></is></c></row>`).join("");
  const project = await fleetProject({
    "models/fleet.yml": fleetFiles()["models/fleet.yml"].replace("*.csv", "*.xlsx"),
    "data/fleet/a.xlsx": workbookOf({ counts: rows("id", "one") }),
    "data/fleet/b.xlsx": workbookOf({ counts: rows("id", "2") }),
  });
  const quarantine = new Quarantine();
  expect((await project.lib.run({ quarantine })).warned).toContain("a.xlsx[counts]:2: the file is set aside");
  expect([await project.ids(), names(quarantine)]).toEqual([[2], ["a.xlsx"]]);
});

test("a bad file is not archived", async () => {
  const project = await fleetProject({ ...dayFiles(MARCH_4, [1]), ...file(2, "") }, { table: "archive: archive" });
  await project.load({ quarantine: new Quarantine() });
  expect(project.files()).toEqual([dayPath(MARCH_4, 2)]);
});

test("serve alerts once for a bad file, packs the others, and publishes what no failed test touches", async () => {
  const hook = await startHttpServer();
  const table = (where) => `{{config materialized="table"}} select id from {{source "fleet" "events"}} ${where}`;
  const project = await fleetProject({
    ...dayFiles(MARCH_4, [1]),
    ...dayFiles(MARCH_5, [3]),
    ...file(2, csv("two")),
    "models/every.sql": table(""),
    "models/tested.sql": table("where id < 100"),
    "models/tests.yml": "models: [{ name: tested, columns: [{ name: id, tests: [unique] }] }]",
    "monitor.yml": `gauges:
  - { sql: 'select count(*) as every from {{ref "every"}}', metrics: { every: Rows. } }
  - { sql: 'select count(*) as tested from {{ref "tested"}}', metrics: { tested: Rows. } }`,
  });
  project.env.HEADWAY_WEBHOOK_URL = hook.url;
  const served = await startServe(project);
  await served.until({ every: 2, quarantined_files: 1, run_failed: 0 });
  await eventually(() => expect(served.output()).toContain(`Packed ${MARCH_5}`));
  expect(filesBelow(project.dir, "data/fleet/year=2025")).toEqual([`data/${dayPath(MARCH_4, 2)}`]);

  project.write(file(9, csv(1), UNFINISHED));
  await served.until({ every: 3, tested: 2, quarantined_files: 1, run_failed: 1 });
  project.write(dayFiles(MARCH_4, [2]));
  await served.until({ every: 4, tested: 2, quarantined_files: 0, compaction_failed: 0 });
  expect((await served.stop()).code).toBe(0);
  const posts = hook.requests.map(({ body }) => body.text).filter((text) => text.includes("set aside"));
  expect(posts[0]).toContain(`set aside 1 file\n• ${dayPath(MARCH_4, 2)}:2`);
  expect(posts.filter((text) => text.includes('"two"'))).toHaveLength(1);
});
