import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { buildBundle } from "../../src/features/superset/build-bundle.ts";
import { databaseLink } from "../../src/features/superset/database-link.ts";
import { pushBundle } from "../../src/features/superset/push-bundle.ts";
import { supersetAccess } from "../../src/features/superset/superset-session.ts";
import { POSTGRES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";
import { ridesProject } from "../support/rides-project.ts";

const CREDENTIALS = { SUPERSET_USERNAME: "admin", SUPERSET_PASSWORD: "hunter2" };

/** A bundle's files in one folder, read as Superset reads them. */
const assets = (zip, folder) =>
  Object.entries(unzipSync(zip)).flatMap(([file, bytes]) =>
    file.split("/")[1] === folder ? parse(strFromU8(bytes), { version: "1.1" }) : [],
  );

test("export describes the model's columns, and keeps the database's password out", async () => {
  const { lib, ok, dir, env } = await libraryProject(ridesProject(), POSTGRES);
  await lib.run();
  const { output } = await ok("superset", "export", "--out", "new/bundle.zip");
  const zip = readFileSync(path.join(dir, "new/bundle.zip"));

  expect(output).toContain("1 dashboard with 7 charts");
  expect(output + Object.values(unzipSync(zip)).map((bytes) => strFromU8(bytes))).not.toContain(env.PGPASSWORD);
  expect(assets(zip, "databases")[0].sqlalchemy_uri).toBe(
    `postgresql://${env.PGUSER}:XXXXXXXXXX@${env.PGHOST}:${env.PGPORT}/${env.PGDATABASE}`,
  );
  expect(assets(zip, "charts").find((chart) => chart.viz_type === "table").params.allow_render_html).toBe(false);
  expect(assets(zip, "charts").find((chart) => chart.slice_name === "Total").params).toMatchObject({
    subtitle: "Trains",
    subheader: "Trains",
  });
  const [dataset] = assets(zip, "datasets");
  expect(dataset).toMatchObject({ schema: "marts", table_name: "rides", main_dttm_col: "day" });
  expect(dataset.columns.map((column) => [column.column_name, column.type, column.description])).toEqual([
    ["day", "DATE", null],
    ["station", "TEXT", "Where the trains stopped."],
    ["hour", "BIGINT", null],
    ["trains", "BIGINT", null],
    ["minutes", "BIGINT", "no"],
    ["part", "TEXT", null],
  ]);

  vi.stubEnv("PGPASSWORD", "wrong-password");
  const unread = await buildBundle(await lib.open());
  expect(unread.warnings[0].message).toMatch(/^the warehouse was not read/);
  expect(assets(unread.zip, "charts")).toHaveLength(7);
});

test("ids follow names alone, and the same project gives the same bytes", async () => {
  const { lib, write, read } = await libraryProject(ridesProject());
  const bundle = async () => (await buildBundle(await lib.open())).zip;
  const ids = (zip) => Object.fromEntries(assets(zip, "charts").map((chart) => [chart.slice_name, chart.uuid]));
  const first = await bundle();
  expect(await bundle()).toEqual(first);
  // Pinned, since a release that changed it would duplicate every chart that users have pushed.
  expect(ids(first).Total).toBe("0f644891-ff6e-8b96-a1e7-071435f42da0");

  const added = "charts:\n  - { title: 합계, type: number, model: rides, metrics: delay }";
  write({ "dashboards/overview.yml": read("dashboards/overview.yml").replace("charts:", added) });
  const second = ids(await bundle());
  expect(second).toMatchObject(ids(first));
  expect(new Set(Object.values(second)).size).toBe(8);
});

test("charts, filters and dashboards of a model that is not built are left out, with a warning", async () => {
  const later = `title: Later
models:
  rides: { metrics: { total: { label: Trains, sql: sum(trains) } } }
  buses: { metrics: { seen: { label: Buses, sql: count(*) } } }
filters: [{ title: Routes, column: route }, { title: Hours, column: hour }]
charts:
  - { title: Buses, type: number, model: buses, metrics: seen }
`;
  const { lib } = await libraryProject({
    ...ridesProject(),
    "models/buses.sql": "select 1 as route",
    "models/buses.yml": "models: [{ name: buses, columns: [{ name: route }] }]",
    "dashboards/later.yml": later,
    "dashboards/mixed.yml": `${later}  - { title: Trains, type: number, model: rides, metrics: total }`,
  });
  await lib.run({ select: ["+rides"] });
  const { zip, warnings } = await buildBundle(await lib.open());

  const filters = ({ metadata }) => metadata.native_filter_configuration.map(({ name }) => name);
  expect(assets(zip, "dashboards").map((dashboard) => [dashboard.slug, filters(dashboard)])).toEqual([
    ["mixed", ["Hours"]],
    ["overview", ["Period", "Stations"]],
  ]);
  expect(assets(zip, "datasets").map((dataset) => dataset.table_name)).toEqual(["rides"]);
  expect(warnings[0].message).toBe('"Later" is without 1 chart; not built: buses');
});

test("a dashboard whose models have no rows is left out, with a warning", async () => {
  const { lib } = await libraryProject({
    ...ridesProject(),
    "models/buses.sql": "select 1 as route where false",
    "dashboards/buses.yml": `title: Buses
models: { buses: { metrics: { seen: { label: Buses, sql: count(*) } } } }
charts: [{ title: Buses, type: number, model: buses, metrics: seen }]`,
  });
  await lib.run();
  const { dashboards, warnings } = await buildBundle(await lib.open());
  expect(dashboards.map(({ name }) => name)).toEqual(["overview"]);
  expect(warnings).toEqual([{ message: '"Buses" is left out, since its models have no rows' }]);
});

test("a target that Superset cannot read, or a missing file, points to publish", async () => {
  const { lib } = await libraryProject(ridesProject());
  await expect(buildBundle(await lib.open({ target: "spark" }))).rejects.toThrow(/no driver[\s\S]*headway publish/);
  await expect(buildBundle(await lib.open(), { duckdb: "absent.duckdb" })).rejects.toThrow("there is no absent.duckdb");
});

test.each([
  ["postgresql://bi:p%40ss%2F%@db:5432/w", undefined, "postgresql://bi:XXXXXXXXXX@db:5432/w", "p@ss/%"],
  [
    "postgresql://bi:p@ss/word@db/w?sslmode=require",
    undefined,
    "postgresql://bi:XXXXXXXXXX@db/w?sslmode=require",
    "p@ss/word",
  ],
  ["postgresql://bi@corp:secret@db/w", undefined, "postgresql://bi@corp:XXXXXXXXXX@db/w", "secret"],
  ["postgresql://bi@db:5432/w", "other", "postgresql://bi:XXXXXXXXXX@db:5432/w", "other"],
  ["postgresql://bi@db:5432/w", undefined, "postgresql://bi@db:5432/w", undefined],
  ["duckdb:////srv/a:b@c.duckdb", "unused", "duckdb:////srv/a:b@c.duckdb", undefined],
])("%s is parted from its password", (given, other, uri, password) => {
  const link = databaseLink(given, other);
  expect([link.uri, link.password]).toEqual([uri, password]);
});

test("a password among a URI's parameters is refused without being shown", () => {
  expect(() => databaseLink("postgresql://bi@db/w?password=hunter2")).toThrow(
    /^"password" in --database-uri(?!.*hunter2)/s,
  );
});

describe("push", () => {
  const pushTo = async (respond) => {
    const paths = [];
    const server = createServer((request, response) => {
      paths.push(request.url);
      request.resume().on("end", () => respond(request, response));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    const access = supersetAccess(`http://127.0.0.1:${server.address().port}/bi`, CREDENTIALS);
    const { message } = await pushBundle({ zip: new Uint8Array(), dashboards: [] }, access).catch((error) => error);
    return { message, paths };
  };

  test.each([
    [undefined, CREDENTIALS, "give --url or set SUPERSET_URL"],
    ["localhost:8088", CREDENTIALS, "starts with http:// or https://"],
    ["http://admin:hunter2@127.0.0.1", CREDENTIALS, "must not hold credentials"],
    ["http://127.0.0.1", {}, "Set SUPERSET_USERNAME and SUPERSET_PASSWORD"],
  ])("to %s is a wrong call", (url, env, message) => {
    expect(() => supersetAccess(url, env)).toThrow(message);
  });

  test("follows no redirect, which would pass the password on", async () => {
    const { message, paths } = await pushTo((_, response) => response.writeHead(307, { location: "/elsewhere" }).end());
    expect(message).toContain("redirects to /elsewhere");
    expect(paths).toEqual(["/bi/api/v1/security/login"]);
  });

  test("does not take any web page for success", async () => {
    const { message } = await pushTo((_, response) => response.end("<html>Sign in</html>"));
    expect(message).toContain("answered 200: not a reply of Superset's API");
  });

  test("says where to look when the import fails", async () => {
    const { message } = await pushTo(({ url }, response) => {
      response.statusCode = url.includes("import") ? 500 : 200;
      response.end(JSON.stringify({ errors: [{ message: "unknown reason" }] }));
    });
    expect(message).toMatch(/answered 500: unknown reason\s+Superset's own log has the cause/);
  });
});
