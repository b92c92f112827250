import { expect, test } from "vitest";
import { datasetName } from "../../src/engines/dataset-name.ts";
import { startHttpServer } from "../support/http-server.ts";
import { makeProject } from "../support/project.ts";

const FILES = {
  "seeds/stops.csv": "id,name\n1,Kamppi\n2,Pasila\n",
  "models/named.sql": '{{config materialized="ephemeral"}} select * from {{ref "stops"}}',
  "models/labels.sql": '{{config materialized="table"}} select id, name as label from {{ref "named"}}',
  "models/labels.yml": `models: [{ name: labels, columns: [
    { name: ID, tests: [{ unique: { name: one_each } }] }, { name: label, description: On the sign. }] }]`,
};

test("a run sends each job's inputs, outputs, schemas and test results", async () => {
  const server = await startHttpServer();
  const project = makeProject(FILES);
  Object.assign(project.env, { OPENLINEAGE_URL: server.url, OPENLINEAGE_API_KEY: "token" });
  /** The last event of each job, after checking that each had a START before it. */
  const ends = () => {
    const events = server.requests.splice(0).map(({ body }) => body);
    const last = Object.fromEntries(events.map((event) => [event.job.name, event]));
    for (const end of Object.values(last)) {
      const steps = events.filter(({ run }) => run.runId === end.run.runId).map(({ eventType }) => eventType);
      expect(steps).toEqual(["START", end.eventType]);
    }
    return last;
  };

  await project.ok("run");
  expect(server.requests[0]).toMatchObject({ path: "/api/v1/lineage", headers: { authorization: "Bearer token" } });
  const passed = ends();
  expect(Object.keys(passed).sort()).toEqual(["scratch.labels", "scratch.run", "scratch.run.tests", "scratch.stops"]);
  const fields = [
    { name: "id", type: "bigint" },
    { name: "label", type: "text", description: "On the sign." },
  ];
  expect(passed["scratch.labels"]).toMatchObject({
    eventType: "COMPLETE",
    run: { facets: { parent: { run: { runId: passed["scratch.run"].run.runId } } } },
    inputs: [{ name: "data.main.stops", facets: { schema: { fields: [{ name: "id" }, { name: "name" }] } } }],
    outputs: [
      { name: "data.main.labels", facets: { schema: { fields } }, outputFacets: { outputStatistics: { rowCount: 2 } } },
    ],
  });
  expect(passed["scratch.labels"].outputs[0].facets.columnLineage.fields.label).toEqual({
    inputFields: [{ namespace: expect.stringMatching(/^duckdb:/), name: "data.main.stops", field: "name" }],
  });
  const tested = (success, column) => [
    {
      name: "data.main.labels",
      inputFacets: {
        dataQualityAssertions: { assertions: [{ assertion: "unique", column, name: "one_each", success }] },
      },
    },
  ];
  expect(passed["scratch.run.tests"]).toMatchObject({ eventType: "COMPLETE", inputs: tested(true, "id") });

  project.write({ "seeds/stops.csv": "id,name\n1,Kamppi\n1,Pasila\n" });
  expect((await project.cli("run")).code).toBe(1);
  expect(ends()).toMatchObject({
    "scratch.run": {
      eventType: "FAIL",
      run: { facets: { errorMessage: { message: expect.stringContaining("one_each") } } },
    },
    "scratch.run.tests": { eventType: "FAIL", inputs: tested(false, "ID") },
    "scratch.labels": { eventType: "ABORT" },
  });
});

test("each job has its own times, and each assertion its kind", async () => {
  const server = await startHttpServer();
  const project = makeProject({
    ...FILES,
    "tests/data/has_kamppi.sql": `{{config severity="warn"}} select * from {{ref "labels"}} where label = 'Kamppi'`,
  });
  project.env.OPENLINEAGE_URL = server.url;
  await project.ok("run");
  const eventsOf = (job) => server.requests.map(({ body }) => body).filter((event) => event.job.name === job);
  const [run, stops, labels, tests] = ["run", "stops", "labels", "run.tests"].map((job) =>
    eventsOf(`scratch.${job}`).map(({ eventTime }) => Date.parse(eventTime)),
  );
  const { nodes, testing } = JSON.parse(project.read("target/run_results.json"));
  const span = ({ startedAt, seconds }) =>
    [0, Math.max(1, Math.round(seconds * 1000))].map((ms) => Date.parse(startedAt) + ms);
  const [seed, model] = ["stops", "labels"].map((id) => nodes.find((node) => node.id === id));
  expect([stops, labels, tests]).toEqual([seed, model, testing].map(span));
  const starts = [run[0], stops[0], labels[0], tests[0], run[1]];
  expect(starts).toEqual(starts.toSorted((a, b) => a - b));

  const { assertions } = eventsOf("scratch.run.tests")[1].inputs[0].inputFacets.dataQualityAssertions;
  expect(assertions).toContainEqual({ assertion: "custom_sql", name: "has_kamppi", success: false, severity: "warn" });
});

test("OPENLINEAGE_DISABLED=true sends nothing, and describes no columns", async () => {
  const server = await startHttpServer();
  const project = makeProject(FILES);
  Object.assign(project.env, { OPENLINEAGE_URL: server.url, OPENLINEAGE_DISABLED: "True" });
  await project.ok("run");
  expect(server.requests).toEqual([]);
  expect(JSON.parse(project.read("target/run_results.json"))).not.toHaveProperty("columns");
  project.env.OPENLINEAGE_DISABLED = "false";
  await project.ok("test");
  expect(server.requests).not.toEqual([]);
});

test("a server that never answers costs one warning, and the run passes", async () => {
  const server = await startHttpServer(() => undefined);
  const project = makeProject(FILES);
  project.env.OPENLINEAGE_URL = server.url;
  const { stderr } = await project.ok("run");
  expect(stderr.match(/could not send .*no answer in time/g)).toHaveLength(1);
});

test("a Postgres table has OpenLineage's standard name, without the password", () => {
  const target = { type: "postgres", url: "postgres://me:secret@db.example:6543/transit" };
  expect(datasetName(target, { schema: "marts", name: "stops" })).toEqual({
    namespace: "postgres://db.example:6543",
    name: "transit.marts.stops",
  });
});
