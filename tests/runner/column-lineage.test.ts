import { expect, test } from "vitest";
import { columnLineage } from "../../src/features/lineage/column-lineage.ts";
import { lineage, openWorkspace } from "../../src/index.ts";
import { libraryProject } from "../support/in-process.ts";
import { makeWarehouse } from "../support/project.ts";

const SEEDS = { "seeds/a.csv": "id,x,y\n1,2,3\n", "seeds/b.csv": "id,z\n1,2\n" };
/** SQL, in which `A` and `B` are refs, and each column with its inputs. */
const CASES = [
  ["select x + y as s, 1 as one, current_date as d from A where id > 0", "s<a.x,a.y one< d<"],
  ["select * from A left join B using (id)", "id<a.id x<a.x y<a.y z<b.z"],
  ["select id from A full join B using (id)", "id<a.id,b.id"],
  ["select b.*, A2.X as v from A as a2 join B on true", "id<b.id z<b.z v<a.x"],
  ["select * exclude (id) replace (y as x) from A", "x<a.y y<a.y"],
  [
    "with t (p) as (select x from A), u as (select p as q from t) select q from u union all select z from B",
    "q<a.x,b.z",
  ],
  ["select x from A except select z from B", "x<a.x"],
  ["select x from A union all by name select z, id as x from B", "x<a.x,b.id z<b.z"],
  ["with a as (select z as x from B) select x from a", "x<b.z"],
  [
    "select sum(x) filter (where id > 1) as f, lag(x) over w as l from A window w as (order by y)",
    "f<a.id,a.x l<a.x,a.y",
  ],
  ["select (select max(z) + x from B where b.id = a.id) as m from A", "m<a.x,b.z"],
  ["select x + 1 as p, p * y as q, id as x, x as r from A", "p<a.x q<a.x,a.y x<a.id r<a.x"],
  ["select n, v from A, lateral (values (x), (y)) as l (v), generate_series(1, id) as g (n)", "n<a.id v<a.x,a.y"],
  ["select list_transform([x], y -> y + id) as l, x -> 'k' as j from A", "l<a.id,a.x j<a.x"],
  [
    "with recursive r as (select x as p, y as q, id as s from A union all select q, s, s from r) select p from r",
    "p<a.id,a.x,a.y",
  ],
  ["select o.n, m, x from other.orders as o, A", "n<other.orders.n m<other.orders.m x<a.x"],
  ["select n from orders, customers", "unknown"],
  ["select * from orders", "unknown"],
  ["select columns('x|y') from A", "unknown"],
  ["pivot A on x using sum(y)", "unknown"],
  ["select nothing from A", "unknown"],
  ["select this is no SQL", "unknown"],
];

test("each column is traced to the columns that make its value, or the model is unknown", async () => {
  const models = CASES.map(([sql], i) => [
    `models/m${i}.sql`,
    sql.replace(/\b[AB]\b/g, (name) => `{{ref "${name.toLowerCase()}"}}`),
  ]);
  const { lib } = await libraryProject({ ...SEEDS, ...Object.fromEntries(models) });
  const traced = await columnLineage(await lib.open(), { stored: () => undefined });
  const shown = ({ name, inputs }) => `${name}<${inputs.map(({ model, column }) => `${model}.${column}`).sort()}`;
  expect(CASES.map(([sql], i) => [sql, traced.get(`m${i}`).columns?.map(shown).join(" ") ?? "unknown"])).toEqual(CASES);
});

test("the command follows a column both ways, and says where the trail is lost", async () => {
  const project = await libraryProject({
    ...SEEDS,
    "models/sums.sql": '{{config materialized="ephemeral"}} select id, x + y as total from {{ref "a"}}',
    "models/report.sql": 'select s.total * z as score from {{ref "sums"}} as s join {{ref "b"}} using (id)',
    "models/turned.sql": 'pivot {{ref "sums"}} on id using sum(total)',
  });
  expect((await project.ok("lineage", "report.SCORE")).stdout).toBe(
    "report.score\n├─ sums.total\n│  ├─ a.x (seed)\n│  └─ a.y (seed)\n└─ b.z (seed)\n",
  );
  expect(JSON.parse((await project.ok("lineage", "a.x", "--downstream", "--format", "json")).stdout)).toMatchObject([
    { model: "a", column: "x", depth: 0 },
    { model: "sums", column: "total", depth: 1 },
    { model: "report", column: "score", depth: 2 },
    { model: "turned", column: null, unknown: "its SQL cannot be parsed" },
  ]);
  const workspace = await project.lib.open();
  await expect(lineage(workspace, "report.scor")).rejects.toThrow(/no column "scor"\n.*score/);
  await expect(lineage(workspace, "report")).rejects.toThrow(/MODEL\.COLUMN/);
});

test("a chart is found by the columns of its pickers, and of the network under its map", async () => {
  const model = (name) => `{ name: ${name}, columns: [{ name: city }, { name: line }, { name: lat }, { name: lon }] }`;
  const { lib } = await libraryProject({
    "models/stops.sql": "select 'a' as city, 'b' as line, 1 as lat, 2 as lon",
    "models/places.sql": "select 'a' as city, 'b' as line, 1 as lat, 2 as lon",
    "models/models.yml": `models: [${model("stops")}, ${model("places")}]`,
    "dashboards/city.yml": `
title: City
pick: city
models:
  stops: { coordinates: [lat, lon], metrics: { n: { label: Stops, sql: count(*) } } }
  places: { coordinates: [lat, lon] }
charts:
  - { title: Count, type: number, model: stops, metrics: n, pick: line }
  - { title: Over, type: map, model: stops, by: lat, metrics: n, breaks: [1, 2, 3, 4], network: places }
  - { title: Own, type: map, model: stops, by: lat, metrics: n, breaks: [1, 2, 3, 4], network: stops }`,
  });
  const workspace = await lib.open();
  const chartsOf = async (name) =>
    (await lineage(workspace, name, { downstream: true }))[0].charts.map(({ chart }) => chart);
  expect(await chartsOf("stops.city")).toEqual(["Count", "Over", "Own"]);
  expect(await chartsOf("stops.line")).toEqual(["Count"]);
  expect(await chartsOf("stops.lon")).toEqual(["Over", "Own"]);
  expect(await chartsOf("places.lon")).toEqual(["Over"]);
  expect(await chartsOf("places.line")).toEqual([]);
});

test("every column of the transit warehouse is traced, and charts are found downstream", async () => {
  const workspace = await openWorkspace({ projectDir: makeWarehouse({}).dir, target: "duckdb" });
  const traced = await columnLineage(workspace, { stored: () => undefined });
  expect([...traced].filter(([, { columns }]) => !columns?.every(({ name }) => name))).toEqual([]);
  const steps = await lineage(workspace, "fct_seoul_ridership.boardings", { downstream: true });
  expect(steps.flatMap(({ charts = [] }) => charts).length).toBeGreaterThan(0);
});
