import { readFileSync } from "node:fs";
import { get } from "node:http";
import { inflateRawSync } from "node:zlib";
import { expect, test } from "vitest";
import { writeSite } from "../../src/features/site/write-site.ts";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";
import { ridesProject } from "../support/rides-project.ts";
import { visitsProject } from "../support/visits-project.ts";

/** Writes the site, and gives the data that its page holds. */
async function siteOf(lib, options) {
  const { file, warnings } = await writeSite(await lib.open(options));
  const site = JSON.parse(/id="site-data">(.*?)<\/script>/s.exec(readFileSync(file, "utf8"))[1]);
  const charts = Object.fromEntries(site.dashboards[0].charts.map((chart) => [chart.title, chart]));
  return { ...site, warnings, charts, rides: site.nodes.find(({ id }) => id === "rides") };
}

test.each(ENGINES)("charts hold the right rows on $name", async (engine) => {
  const { lib } = await libraryProject(ridesProject(), engine);
  await lib.run();
  const { charts, warnings } = await siteOf(lib);
  const rows = (title) => charts[title].rows.map((row) => row.map((cell) => (/^[\d.]+$/.test(cell) ? +cell : cell)));

  expect(warnings).toEqual([]);
  expect(rows("Total")).toEqual([[67]]);
  // A mean of means would put Alpha first, at 5.
  expect(rows("Worst")).toEqual([
    ["Beta", 2],
    ["Alpha", 1],
  ]);
  expect(rows("Months")).toEqual([
    ["2025-01-01T00:00:00", 14],
    ["2025-02-01T00:00:00", 53],
  ]);
  expect(rows("Hours")).toEqual([
    [8, "Alpha", 1],
    [8, "Beta", 4],
    [10, "Alpha", 9],
    [10, "Beta", 1],
  ]);
  expect(rows("Heat")).toEqual([
    ["early", "Alpha", 1],
    ["early", "Beta", 4],
    ["late", "Alpha", 9],
    ["late", "Beta", 1],
  ]);
  expect(rows("Shares")).toEqual([
    [null, 50],
    ["Alpha", 10],
    ["Beta", 5],
    ["Gamma", 2],
  ]);
  expect(rows("Early")).toEqual([
    ["Alpha", 10, 1],
    ["Beta", 2, 4],
    ["Gamma", 0.5, 2],
  ]);
});

test.each(ENGINES)("maps and diagrams hold the rows of each picked value apart on $name", async (engine) => {
  const { lib } = await libraryProject(visitsProject(), engine);
  await lib.run();
  const { dashboards, warnings } = await siteOf(lib);
  const find = (...key) =>
    dashboards[0].charts.find((one) => `${[one.title, one.dashboardValue, one.value]}` === `${key}`);
  const numbers = (rows) => rows.map((row) => row.map((cell) => (/^-?[\d.]+$/.test(cell) ? +cell : cell)));

  expect([warnings, dashboards[0].picker]).toEqual([[], { label: "City" }]);
  const stops = find("Stops", "Aa", undefined);
  expect(numbers(stops.rows)).toEqual([
    ["Middle", 60, 25.04, 3, 160],
    ["West", 60, 25, 0, 40],
    ["East", 60.02, 25.04, 15, 10],
  ]);
  expect(stops.note).toBe("Not drawn: 1 place without coordinates.");
  expect(numbers(stops.network)).toEqual([
    [60, 25, 60, 25.04],
    [60, 25.04, 60.02, 25.04],
  ]);
  expect(numbers(find("Links", "O'Bb", undefined).rows)).toEqual([["Far", -36.8, 174.7, -36.9, 174.8, 30]]);
  expect(numbers(find("Trips", "Aa", "1").rows).slice(-2)).toEqual([
    [4.4, "East", "t1", 8.45, 8.2],
    [4.4, "East", "t2", null, 8.45],
  ]);
  expect(numbers(find("Trips", "Aa", "2").rows)).toEqual([[0, "Nowhere", "t3", 9, 9]]);
  expect(find("Trips", "O'Bb", "2")).toBeUndefined();
  expect(find("Busy", "Aa", undefined).rows.map(([stop]) => stop)).toEqual(["Middle", "West"]);
  expect(find("Busy", "O'Bb", undefined)).toMatchObject({ rows: [], note: "Not enough data. It needs riders." });
});

test("a picker offers the 24 largest values and says so, many rows are packed, and an empty dashboard is left out", async () => {
  const files = visitsProject();
  const stops = Array.from({ length: 300 }, (_, i) => `Big,1,t,s${i},${i},${50 + i / 1000},8,,,8,8,1`);
  const towns = Array.from({ length: 25 }, (_, i) => `Town ${i},1,t,s,0,50,8,,,8,8,1`);
  files["seeds/seen.csv"] += [...stops, ...towns].join("\n");
  files["dashboards/empty.yml"] = `title: Empty
models: { visits: { metrics: { total: { label: Riders, sql: sum(riders) } } } }
charts: [{ title: None, type: number, model: visits, metrics: total, where: riders < 0 }]`;
  const { lib } = await libraryProject(files);
  await lib.run();
  const { dashboards } = await siteOf(lib);

  expect(dashboards.map(({ title }) => title)).toEqual(["Places"]);
  const [{ picker, charts }] = dashboards;
  expect(picker.note).toBe("The 24 of 28 with the most data.");
  expect(charts.filter(({ title }) => title === "Stops")).toHaveLength(24);
  expect(charts[0].dashboardValue).toBe("Big");
  const rows = JSON.parse(inflateRawSync(Buffer.from(charts[0].rows, "base64")));
  expect([rows.length, rows[1]]).toEqual([300, ["s1", "50.001", "8", "0", "1"]]);
});

test("a model's page follows the warehouse: not built, built, failing, untested, edited", async () => {
  const { lib, write, read } = await libraryProject({
    ...ridesProject(),
    "models/few.sql": 'select * from {{ref "rides"}} limit 2',
  });
  const blank = await siteOf(lib);
  expect(blank.warnings[0].message).toMatch(/^nothing is built/);
  expect(blank.rides.published).toBe(false);
  expect(blank.charts.Total).toMatchObject({ rows: [], note: "No data: its model is not built." });

  await lib.run();
  // This run tests nothing, so the verdict must come from the warehouse.
  await lib.run();
  const built = await siteOf(lib);
  expect(built.notice).toBeUndefined();
  expect(built.rides).toMatchObject({
    rows: 6,
    parents: ["counts"],
    seconds: expect.any(Number),
    tests: [{ status: "pass" }],
  });
  expect(built.rides.sourceSql).toBe(read("models/rides.sql"));
  expect(built.rides.compiledSql.trim()).toBe('select * from "main"."counts"');
  expect(built.rides.columns[1]).toMatchObject({
    name: "station",
    type: "text",
    description: "Where the trains stopped.",
  });
  expect(built.nodes.find(({ id }) => id === "few")).toMatchObject({ form: "view", rows: 2 });

  write({ "seeds/counts.csv": `${read("seeds/counts.csv")},Delta,8,1,1\n` });
  await lib.attempt();
  const failing = await siteOf(lib);
  expect(failing.notice).toMatch(/^The last run failed/);
  expect(failing.rides).toMatchObject({ rows: 6, tests: [{ status: "fail" }] });
  expect((await siteOf(lib, { data: "another-folder" })).notice).toMatch(/^Nothing is built/);

  await lib.run({ tests: false });
  const untested = await siteOf(lib);
  expect([untested.rides.rows, untested.rides.tests[0].status]).toEqual([7, undefined]);

  write({ "models/rides.sql": `${read("models/rides.sql")} where trains > 1` });
  expect([untested.rides.isEdited, (await siteOf(lib)).rides.isEdited]).toEqual([false, true]);
});

test("a chart that the database refuses warns with its line, and the others are drawn", async () => {
  const files = ridesProject();
  files["dashboards/overview.yml"] = files["dashboards/overview.yml"].replace("minutes > 0", "no_such(minutes)");
  const { lib } = await libraryProject(files);
  await lib.run();
  const { charts, warnings } = await siteOf(lib);
  expect(warnings).toMatchObject([{ place: { file: "dashboards/overview.yml", line: 20 } }]);
  expect(charts.Early.note).toMatch(/^Its query failed: .*no_such/);
  expect(charts.Total.rows).toEqual([["67"]]);
});

test("docs --serve gives the page, and only that, to this machine until it is stopped", async () => {
  const { start, read } = await libraryProject(ridesProject());
  const { child, done, output } = start("docs", "--serve", "--out", "site/index.html");
  try {
    await expect.poll(output, { timeout: 120_000 }).toMatch(/http:\/\/127\.0\.0\.1:\d+\/\n/);
    const [url] = /http:\S+/.exec(output());
    expect(await (await fetch(url)).text()).toBe(read("site/index.html"));
    expect((await fetch(`${url}project.yml`)).status).toBe(404);
    const renamed = await new Promise((resolve) => get(url, { headers: { host: "other.example" } }, resolve));
    expect(renamed.resume().statusCode).toBe(403);
  } finally {
    child.kill("SIGINT");
  }
  expect((await done).code).toBe(0);
});
