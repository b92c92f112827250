import { expect, test } from "vitest";
import { EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";
import { filesBelow } from "../support/project.ts";

const archiving = (to) => `${EVENTS_SOURCE}        archive: ${to}\n        tests: [{ expression: amount > 0 }]\n`;

test("files move only after publishing, never overwrite another, and count on a full refresh", async () => {
  const { lib, write, dir, read } = await libraryProject({
    "models/sources.yml": archiving("archive"),
    "data/events/today.csv": eventsFile("1,2025-01-01,-1"),
    "data/notes.txt": "not the source's",
  });
  const places = () => [...filesBelow(dir, "archive"), ...filesBelow(dir, "data/events")];
  const ids = () => lib.rows("select id from raw.fleet_events order by id");
  const land = async (line) => {
    write({ "data/events/today.csv": eventsFile(line) });
    return (await lib.run()).built;
  };
  await lib.attempt({ dryRun: true });
  expect((await lib.attempt()).ok).toBe(false);
  expect(places()).toEqual(["data/events/today.csv"]);

  await land("1,2025-01-01,1");
  expect(places()).toEqual(["archive/events/today.csv"]);
  expect((await lib.run()).built).toEqual([]);
  await land("2,2025-01-02,1");
  await land("3,2025-01-03,1");
  expect(await land("2,2025-01-02,1")).toEqual([]);
  expect(places()).toEqual([
    "archive/_again/2/events/today.csv",
    "archive/_again/3/events/today.csv",
    "archive/events/today.csv",
  ]);
  expect(read("archive/events/today.csv")).toBe(eventsFile("1,2025-01-01,1"));
  expect(await ids()).toEqual(["1", "2", "3"]);
  await lib.run({ fullRefresh: true });
  expect(await ids()).toEqual(["1", "2", "3"]);
  expect(read("data/notes.txt")).toBe("not the source's");
});

test("an archive inside the data folder is not read twice", async () => {
  const { lib } = await libraryProject({
    "models/sources.yml": archiving("data/done").replace("events/*.csv", '"**/*.csv"'),
    "data/a.csv": eventsFile("1,2025-01-01,1"),
  });
  await lib.run();
  await lib.run({ fullRefresh: true });
  expect(await lib.rows("select _file from raw.fleet_events")).toEqual(["a.csv"]);
});

test("a file stays until every source that reads it has loaded it, and shares the archive", async () => {
  const second = (more) => ({ "models/second.yml": EVENTS_SOURCE.replace("fleet", "second") + more });
  const { lib, write, dir } = await libraryProject({
    "models/sources.yml": archiving("archive"),
    ...second("        archive: archive\n"),
    "data/events/a.csv": eventsFile("1,2025-01-01,1"),
  });
  await lib.run({ select: ["source:fleet"] });
  expect(filesBelow(dir, "data")).toEqual(["data/events/a.csv"]);
  write(second(""));
  expect((await lib.run()).warnings).toMatchObject([
    { message: expect.stringContaining("source:second.events reads them") },
  ]);
  write(second("        archive: archive\n"));
  await lib.run();
  expect(filesBelow(dir, "data")).toEqual([]);
});
