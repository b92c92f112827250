import { afterEach, expect, test, vi } from "vitest";
import { reportRun } from "../../src/features/monitor/report-run.ts";
import { filesBelow } from "../support/collecting.ts";
import { startHttpServer } from "../support/http-server.ts";
import { makeProject, scratchFolder } from "../support/project.ts";

afterEach(() => void vi.unstubAllEnvs());

const texts = ({ requests }) => requests.map(({ body }) => body.text);

/** Reports outcomes of one project, and gives the warnings. */
function reporter() {
  const settings = { root: scratchFolder(), name: "depot", target: { name: "duckdb" } };
  const passed = { ok: true, nodes: [], tests: [], problems: [] };
  return async (error, more) => {
    const warnings = [];
    const outcome = error ? { error: new Error(error) } : { result: passed };
    await reportRun({ settings, command: "run", ...outcome, ...more }, ({ message }) => warnings.push(message));
    return warnings;
  };
}

test("a failed run posts once, and again when it recovers", async () => {
  const hook = await startHttpServer();
  const project = makeProject({
    "monitor.yml": "webhook: { url_env: TEAM_HOOK }",
    "models/stops.sql": "select cast(null as integer) as id",
    "models/stops.yml": "models: [{ name: stops, columns: [{ name: id, tests: [not_null] }] }]",
  });
  project.env.TEAM_HOOK = `${hook.url}/secret-path`;

  expect([(await project.cli("run")).code, (await project.cli("run")).code]).toEqual([1, 1]);
  expect(hook.requests).toMatchObject([{ path: "/secret-path", headers: { "content-type": "application/json" } }]);
  expect(hook.requests[0].body).toEqual({
    text: expect.stringMatching(/^scratch: headway run on duckdb failed\n• test .*not_null/),
  });

  project.write({ "models/stops.sql": "select 1 as id" });
  await project.ok("run");
  project.write({ "models/stops.sql": 'select * from {{ref "gone"}}' });
  expect((await project.cli("test")).code).toBe(2);
  expect(texts(hook).slice(1)).toEqual([
    "scratch: headway run on duckdb recovered",
    expect.stringMatching(/headway test on duckdb failed\n• models\/stops.sql:1: .*gone/),
  ]);
  expect(JSON.stringify(filesBelow(`${project.dir}/target`))).not.toContain("secret-path");
});

test("only the failing selection, or a whole run, counts as recovery", async () => {
  const [hook, report] = [await startHttpServer(), reporter()];
  vi.stubEnv("HEADWAY_WEBHOOK_URL", hook.url);
  await report();
  await report("broken", { options: { select: ["a"] } });
  for (const other of [{ options: { select: ["b"] } }, { options: { tests: false } }, { command: "test" }]) {
    await report(undefined, other);
  }
  expect(texts(hook)).toEqual(["depot: headway run on duckdb failed\n• broken"]);
  await Promise.all([report(), report()]);
  expect(texts(hook).slice(1)).toEqual(["depot: headway run on duckdb recovered"]);
});

test("data in a message cannot ping a Slack channel", async () => {
  const hook = await startHttpServer();
  vi.stubEnv("HEADWAY_WEBHOOK_URL", hook.url);
  await reporter()("cannot cast '<!channel> & co'");
  expect(texts(hook)[0]).toContain("'&lt;!channel&gt; &amp; co'");
});

test("an alert that was not accepted warns without the URL, and the next run posts it", async () => {
  const answers = [() => undefined, (response) => void response.writeHead(500).end(), () => "ok"];
  const hook = await startHttpServer((_request, response) => answers[hook.requests.length - 1](response));
  const report = reporter();
  vi.stubEnv("HEADWAY_WEBHOOK_URL", "hooks/secret-path");
  const warnings = await report("broken");
  vi.stubEnv("HEADWAY_WEBHOOK_URL", hook.url.replace("//", "//me:secret@"));
  for (let run = 0; run < 4; run++) warnings.push(...(await report("broken")));

  const causes = ["it is not an http:// or https:// URL", "no answer in time", "HTTP 500"];
  expect(warnings).toEqual(causes.map((cause) => `could not send an alert to $HEADWAY_WEBHOOK_URL: ${cause}`));
  expect(hook.requests.map(({ headers }) => headers.authorization)).toEqual(
    Array(3).fill(`Basic ${btoa("me:secret")}`),
  );
});
