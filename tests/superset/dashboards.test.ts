import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createDatabase, startPostgres } from "../../scripts/start-postgres.ts";
import { startSuperset } from "../../scripts/superset/start-superset.ts";
import { quoteRelation } from "../../src/engines/dialect.ts";
import { withReader } from "../../src/engines/open.ts";
import { chartSql, valuesSql } from "../../src/features/dashboards/chart-sql.ts";
import { supersetAccess, supersetSession } from "../../src/features/superset/superset-session.ts";
import { launchChromium } from "../support/chromium.ts";
import { builtWarehouse, SCREENSHOTS, seoulPassengers } from "../support/dashboard-data.ts";
import { ROOT, scratchFolder } from "../support/project.ts";
import { signIn } from "./dashboard-page.ts";

const NAMES = readdirSync(path.join(ROOT, "dashboards")).map((file) => path.parse(file).name);
// The file is named like its schema on purpose: DuckDB finds `marts.x` ambiguous there.
const WAREHOUSES = [
  { name: "postgres", publishTo: "postgres", flags: ["--target", "postgres"] },
  { name: "duckdb", publishTo: "marts.duckdb", flags: ["--duckdb", "marts.duckdb"] },
];

let project, dashboards, target, superset, postgres, browser, tab;

beforeAll(async () => {
  postgres = await startPostgres();
  superset = await startSuperset(scratchFolder());
  ({ project, dashboards, target } = await builtWarehouse());
  Object.assign(project.env, await createDatabase(postgres.env), {
    SUPERSET_URL: superset.url,
    SUPERSET_USERNAME: superset.username,
    SUPERSET_PASSWORD: superset.password,
  });
  for (const { publishTo } of WAREHOUSES) await project.ok("publish", publishTo);
  browser = await launchChromium();
  tab = await signIn(browser, superset);
});

afterAll(() => Promise.all([browser?.close(), superset?.stop(), postgres?.stop()]));

const session = () => supersetSession(supersetAccess(superset.url, project.env));

/** The ids of all that Superset holds. */
async function inventory() {
  const call = await session();
  const kinds = ["database", "dataset", "chart", "dashboard"];
  const lists = await Promise.all(kinds.map((kind) => call(`api/v1/${kind}/?q=(page_size:100)`)));
  return Object.fromEntries(kinds.map((kind, i) => [kind, lists[i].ids.sort()]));
}

const query = (sqlOf) => withReader(target, async (reader) => (await reader.query(sqlOf(reader.dialect))).rows);
const sorted = (values) =>
  values
    .filter((value) => value !== null)
    .map(Number)
    .sort((a, b) => a - b);

/** The one value that a chart asked for under each of its pickers. */
async function pickedValues(chart, { pick }) {
  const picked = {};
  for (const [dataset, column] of [
    [pick?.datasets[0], pick?.column],
    [chart.dataset, chart.pick?.name],
  ]) {
    if (!column) continue;
    const rows = await query((dialect) => valuesSql({ dataset }, column, dialect, picked));
    const asked = (await tab.reply(chart.title))[0].query;
    const values = rows.map(([value]) => value).filter((value) => asked.includes(`IN ('${value}')`));
    expect(values, asked).toHaveLength(1);
    picked[column] = values[0];
  }
  return picked;
}

/** Checks a chart's numbers against the warehouse that the marts were published from, and gives them. */
async function expectMartsNumbers(chart, dashboard, condition = "true") {
  const data = (await tab.reply(chart.title)).flatMap((result) => result.data);
  // Ties may put other names into a ranking, but never other values of the metric that ranks.
  const metrics = chart.top ? chart.metrics.slice(0, 1) : chart.metrics;
  const hasColumnForEachSeries = chart.series && chart.type !== "heatmap";
  const drawn = data.flatMap(({ [chart.by[0]?.name]: _, ...cells }) =>
    hasColumnForEachSeries ? Object.values(cells) : metrics.map(({ name }) => cells[name]),
  );
  const placed = chart.type === "map" ? chart.dataset.coordinates.map(({ name }) => `${name} is not null`) : [];
  const filtered = { ...chart, metrics, where: [`(${chart.where ?? "true"})`, condition, ...placed].join(" and ") };
  const picked = await pickedValues(chart, dashboard);
  const rows = await query((dialect) => chartSql(filtered, dialect, picked));
  const expected = sorted(rows.flatMap((row) => row.slice(-metrics.length)));
  expect(sorted(drawn), `${chart.title} where ${condition}`).toEqual(expected.map((value) => expect.closeTo(value, 5)));
  return expected;
}

/** Sets a filter to its first value, or to the last day with rows. Gives the same condition as SQL for a dataset. */
async function setFilter({ title, column, datasets }, picked) {
  const sqlOf = ({ time, dimensions }) =>
    column ? (dimensions.find(({ name }) => name === column).sql ?? column) : time;
  const [source] = datasets;
  const pick = column ? `min(${sqlOf(source)})` : `cast(max(${source.time}) as date)`;
  const where = Object.entries(picked).map(([name, value]) => ` where ${name} = '${value}'`);
  const [[value, count]] = await query(
    (dialect) =>
      `select ${pick}, count(distinct ${sqlOf(source)}) from ${quoteRelation(dialect, source.node.relation)}${where}`,
  );
  await (column ? tab.choose(title, value) : tab.choosePeriod(title, value, "2100-01-01"));
  return {
    value,
    narrows: Number(count) > 1,
    condition: (dataset) => `${sqlOf(dataset)} ${column ? "=" : ">="} '${value}'`,
  };
}

test("an exported bundle imports by the route of Superset's own Import button", async () => {
  await project.ok("superset", "export", "--target", "postgres", "--out", "bundle.zip");
  const body = new FormData();
  body.set("formData", new Blob([readFileSync(path.join(project.dir, "bundle.zip"))]), "bundle.zip");
  const call = await session();
  await expect(call("api/v1/dashboard/import/", { body })).rejects.toThrow(/answered 422/);
  body.set("passwords", JSON.stringify({ "databases/warehouse.yaml": postgres.env.PGPASSWORD }));
  await call("api/v1/dashboard/import/", { body });
  expect((await inventory()).dashboard).toHaveLength(NAMES.length);
});

describe.each(WAREHOUSES)("over $name", ({ name: warehouse, flags }) => {
  test("a second push updates in place", async () => {
    const { stdout } = await project.ok("superset", "push", ...flags);
    const first = await inventory();
    await project.ok("superset", "push", ...flags);

    expect(await inventory()).toEqual(first);
    expect(first.chart).toHaveLength(dashboards.flatMap(({ charts }) => charts).length);
    expect(first.dashboard.length).toBeGreaterThanOrEqual(6);
    expect(
      dashboards.flatMap(({ charts }) => charts).filter(({ type }) => type === "map").length,
    ).toBeGreaterThanOrEqual(4);
    expect(stdout).toBe(dashboards.map(({ name }) => `${superset.url}/superset/dashboard/${name}/\n`).join(""));
    const { result } = await (await session())("api/v1/database/");
    expect(result.map(({ backend }) => backend)).toEqual([expect.stringContaining(warehouse)]);
  });

  test.each(NAMES)("%s draws the marts' numbers, and each filter narrows the charts in its scope", async (name) => {
    const dashboard = dashboards.find((one) => one.name === name);
    const { charts, filters } = dashboard;
    await tab.open(name);
    const whole = new Map();
    for (const chart of charts) {
      whole.set(chart, await expectMartsNumbers(chart, dashboard));
      const mayBeEmpty = chart.if_empty && !["map", "time_distance"].includes(chart.type);
      if (!mayBeEmpty) expect(whole.get(chart), chart.title).not.toHaveLength(0);
    }
    const filled = charts.filter((chart) => whole.get(chart).length > 0);
    for (const { title } of filled) await tab.expectDrawn(title);
    await tab.page.screenshot({ path: path.join(SCREENSHOTS, `superset-${warehouse}-${name}.png`) });

    expect(filters).not.toHaveLength(0);
    const picked = await pickedValues(charts[0], dashboard);
    // Opening a dashboard is slow, so the warehouses take turns with its filters.
    const turn = WAREHOUSES.findIndex((one) => one.name === warehouse) + NAMES.indexOf(name);
    for (const [index, filter] of filters.filter((_, i) => (i + turn) % 2 === 0).entries()) {
      if (index > 0) await tab.open(name);
      for (const { title } of charts) await tab.reply(title);
      for (const { title } of filled) await tab.expectDrawn(title);
      const { value, narrows, condition } = await setFilter(filter, picked);
      const inScope = charts.filter(({ dataset }) => filter.datasets.includes(dataset));
      const after = [];
      for (const chart of inScope) {
        expect((await tab.reply(chart.title))[0].query, chart.title).toContain(value);
        after.push(await expectMartsNumbers(chart, dashboard, condition(chart.dataset)));
      }
      if (narrows) expect(after, filter.title).not.toEqual(inScope.map((chart) => whole.get(chart)));
      for (const { title } of charts.filter((chart) => !inScope.includes(chart))) {
        expect(await tab.isUntouched(title), `"${filter.title}" reached "${title}"`).toBe(true);
      }
    }
    expect([tab.errors, tab.blocked]).toEqual([[], []]);
  });

  test("the figures on the page are the fact table's, also an average under a filter", async () => {
    await tab.open("seoul-congestion");
    const all = await seoulPassengers(project);
    await tab.expectFigure("Passengers", all.total);
    await tab.expectFigure("Passengers per day", all.daily);

    await tab.choose("Lines", "2호선");
    const line = await seoulPassengers(project, "line_name = '2호선'");
    expect(line.daily).not.toBe(all.daily);
    await tab.expectFigure("Passengers per day", line.daily);
  });
});

test("a running Superset follows a changed metric, and a DuckDB file that is published again", async () => {
  const before = await inventory();
  const [file, model] = ["dashboards/seoul-congestion.yml", "models/marts/seoul_ridership/seoul_congestion_hourly.sql"];
  project.write({
    [file]: project.read(file).replace("count(distinct station_name)", "1000 + count(distinct line_name)"),
  });
  project.write({ [model]: `select * from (\n${project.read(model)}\n) as every_line where line_name = '2호선'` });
  await project.ok("run", "--no-tests", "--select", "seoul_congestion_hourly", "--publish", "marts.duckdb");
  await project.ok("superset", "push", "--duckdb", "marts.duckdb");

  await tab.open("seoul-congestion");
  await tab.expectFigure("Stations", "1,001");
  expect(await inventory()).toEqual(before);
});

test("a wrong password is named as the cause, and not shown", async () => {
  project.env.SUPERSET_PASSWORD = "not-the-password";
  const { code, output } = await project.cli("superset", "push", "--duckdb", "marts.duckdb");
  expect(code).toBe(1);
  expect(output).toMatch(/answered 401[\s\S]*Check SUPERSET_USERNAME and SUPERSET_PASSWORD/);
  expect(output).not.toContain("not-the-password");
});
