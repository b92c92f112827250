import { describe, expect, test } from "vitest";
import { openWorkspace } from "../../src/compile/workspace.ts";
import { expressionColumns } from "../../src/features/dashboards/expression-columns.ts";
import { loadDashboards } from "../../src/features/dashboards/load-dashboards.ts";
import { makeProject, makeWarehouse } from "../support/project.ts";
import { ridesProject } from "../support/rides-project.ts";
import { visitsProject } from "../support/visits-project.ts";

const FILE = "dashboards/overview.yml";
const definition = ridesProject()[FILE];

describe("a faulty definition is refused with its file and line", async () => {
  const project = makeProject(ridesProject());
  const { root, manifest } = await openWorkspace({ projectDir: project.dir, target: "duckdb" });
  const faults = (text) => {
    project.write({ [FILE]: text });
    try {
      loadDashboards(root, manifest);
      return "";
    } catch (error) {
      return error.message;
    }
  };

  test.each([
    ["  rides:", "  ridez:", '3: there is no model "ridez"\n  Did you mean "rides"?'],
    ["number, model: rides", "number, model: counts", '14: model "counts" is not under "models"'],
    ["time: day", "time: dai", '4: model "rides" has no column "dai"\n  Did you mean "day"?'],
    ["when hour < 9", "when huor < 9", '6: model "rides" has no column "huor"'],
    ["sql: sum(trains)", "sql: sum(train)", '8: model "rides" has no column "train"\n  Did you mean "trains"?'],
    ["column: station", "column: staton", '12: no model of this dashboard has a column "staton"\n  Did you mean'],
    ["column: station", "column: platform, models: rides", '12: model "rides" has no column "platform"'],
    [", column: station", "", '12: filter "Stations" needs "column"'],
    ["time: day", "# no time", '11: a period filter needs a model with a "time" column'],
    ["by: station, metrics: delay", "by: stop, metrics: delay", '15: model "rides" has no column "stop"'],
    ["series: station", "series: line", '17: model "rides" has no column "line"'],
    ["[delay, total]", "[delay, totl]", '20: model "rides" has no metric "totl"\n  Did you mean "total"?'],
    ["minutes > 0", "seconds > 0", '20: model "rides" has no column "seconds"'],
    ["type: pie,", "type: pie, top: 3,", '19: a pie chart takes no "top"'],
    ["by: part, series: station", "by: part", '18: a heatmap chart needs "series"'],
    ["by: part", "by: station", '18: the chart uses "station" twice'],
    ["by: day", "by: hour", `16: "grain" needs "by" to be the model's "time" column`],
    ["title: Heat", "title: Hours", '18: two charts have the title "Hours"'],
    ["      delay:", "      minutes:", '9: metric "minutes" has the name of a column'],
    ["top: 2", "tops: 2", '15: unknown key "tops"\n  Did you mean "top"?'],
  ])("%s → %s", async (right, wrong, message) => {
    expect(faults(definition.replace(right, wrong))).toContain(`${FILE}:${message}`);
  });

  test("the sound definition passes, until another gives its metric a second meaning", async () => {
    project.write({ "dashboards/second.yml": definition });
    expect(faults(definition)).toBe("");
    expect(faults(definition.replace("sql: sum(trains)", "sql: max(trains)"))).toContain(
      `dashboards/second.yml:8: ${FILE} defines "total" of model "rides" differently`,
    );
  });
});

test("a faulty map, diagram or picker is refused with its line", async () => {
  const [file, files] = ["dashboards/places.yml", visitsProject()];
  const project = makeProject(files);
  const { root, manifest } = await openWorkspace({ projectDir: project.dir, target: "duckdb" });
  for (const [right, wrong, message] of [
    ["pick: city", "pick: town", '2: model "visits" has no column "town"'],
    ["[lat, lon]", "[lat, long]", '5: model "visits" has no column "long"'],
    ["[lat, lon]", "[lat]", '5: "coordinates" takes two columns for points, or four for lines'],
    ["coordinates: [lat, lon, next_lat, next_lon]", "", '15: a map needs "coordinates" for model "links"'],
    ["network: links", "network: rails", '15: model "rails" is not under "models"'],
    [", breaks: [1, 2, 4, 8]", "", '15: a map chart needs "breaks"'],
    ["[1, 2, 4, 8]", "[1, 4, 2, 8]", '15: "breaks" must rise or fall'],
    ["[late, total]", "[late, total, observed]", '15: a map chart takes two names for "metrics"'],
    ["[observed, scheduled]", "observed", '17: a time_distance chart needs two names for "metrics"'],
    ["pick: route", "pick: line", '17: model "visits" has no column "line"'],
    ["sum(riders) >", "sum(rider) >", '18: model "visits" has no column "rider"'],
    ["top: 3", "network: links", '18: a bar chart takes no "network"'],
  ]) {
    project.write({ [file]: files[file].replace(right, wrong) });
    expect(() => loadDashboards(root, manifest), wrong).toThrow(`${file}:${message}`);
  }
});

test("headway compile lists every fault and exits 2", async () => {
  const broken = definition.replace("sum(minutes)", "sum(minute)").replace("by: part", "by: parts");
  const { code, stderr } = await makeProject({ ...ridesProject(), [FILE]: broken }).cli("compile");
  expect(code).toBe(2);
  expect(stderr).toContain(`${FILE}:9: model "rides" has no column "minute"`);
  expect(stderr).toContain(`${FILE}:18: model "rides" has no column "parts"`);
});

test.each([
  ["SUM(Boardings) / nullif(count(distinct day), 0)", ["boardings", "day"]],
  ["count(*) filter (where note = 'it''s a word' and not late) -- why", ["note", "late"]],
  ['sum("Odd ""name""") + sum(승차) * 1e3', ['Odd "name"', "승차"]],
  ["cast(a as double precision) + b::numeric(9, 2)", ["a", "b"]],
  ["extract(hour from seen + interval '1' day) > 3 or seen > date '2025-01-01'", ["seen"]],
  ["percentile_cont(0.5) within group (order by delay desc nulls last)", ["delay"]],
  ["max(time) - min(zone) + sum(rows) + sum(last)", ["time", "zone", "rows", "last"]],
  ["max(seen at time zone 'UTC') > cast(other as timestamp with time zone)", ["seen", "other"]],
])("%s reads %j", (sql, columns) => {
  expect(expressionColumns(sql)).toEqual(columns);
});

test("the shipped dashboards compile, and none takes a mean of means", async () => {
  const { root, manifest } = await openWorkspace({ projectDir: makeWarehouse({}).dir, target: "duckdb" });
  const charts = loadDashboards(root, manifest).flatMap((dashboard) => dashboard.charts);
  expect(charts.length).toBeGreaterThanOrEqual(18);
  for (const { sql } of charts.flatMap((chart) => chart.metrics)) expect(sql).not.toMatch(/avg|_share|_index/i);
});
