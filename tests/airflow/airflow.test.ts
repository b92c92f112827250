import { execFile } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { pythonEnvironment } from "../../scripts/python-environment.ts";
import { connectTo, createDatabase, startPostgres } from "../../scripts/start-postgres.ts";
import { startHttpServer } from "../support/http-server.ts";
import { BIN, makeProject, ROOT, scratchFolder, writeFiles } from "../support/project.ts";

const PAGE = readFileSync(path.join(ROOT, "docs/scheduling.md"), "utf8");
const example = (language) => new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "ms").exec(PAGE)[1];
const execute = promisify(execFile);

const home = scratchFolder();
let [postgres, tools] = [];
beforeAll(async () => {
  tools = path.join(pythonEnvironment("airflow", path.join(ROOT, "scripts/requirements/airflow.txt")), "bin");
  postgres = await startPostgres();
  writeFiles(home, {
    "dags/headway_daily.py": example("python"),
    "bin/headway": `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
  });
  chmodSync(path.join(home, "bin/headway"), 0o755);
});
afterAll(() => postgres?.stop());

/** The page's project, with a feed that answers `feed.rows`. `env` is that of a scheduler. */
async function makeScheduled() {
  const feed = { rows: [] };
  const { url } = await startHttpServer(() => feed);
  const database = await createDatabase(postgres.env);
  const project = makeProject({
    "project.yml": `name: scratch\n${example("yaml")}models: { +schema: marts }\n`,
    "profiles.yml": readFileSync(path.join(ROOT, "profiles.yml")),
    "collectors.yml": JSON.stringify({
      collectors: { my_city: { type: "http", url, folder: "city", records: "rows" } },
    }),
    "models/daily_riders.sql": example("sql"),
    "models/city.yml": `
      sources: [{ name: city, tables: [{ name: counts, files: city/**, records: data,
        columns: [{ name: day, data_type: date }, { name: riders, data_type: integer }] }] }]
      models: [{ name: daily_riders, columns: [{ name: riders, tests: [{ accepted_range: { min_value: 0 } }] }] }]`,
  });
  const env = {
    ...Object.fromEntries(Object.entries(project.env).filter(([name]) => !name.startsWith("AIRFLOW"))),
    ...database,
    PATH: [path.join(home, "bin"), tools, process.env.PATH].join(path.delimiter),
    TRANSIT_PROJECT: project.dir,
    AIRFLOW_HOME: home,
    AIRFLOW__CORE__LOAD_EXAMPLES: "false",
  };
  const days = "select cast(day as text), cast(riders as integer) from";
  const published = async () => {
    const client = await connectTo(database);
    const text = `${days} marts.daily_riders order by 1`;
    return (await client.query({ text, rowMode: "array" }).finally(() => client.end())).rows;
  };
  const files = path.join(project.dir, "lake/daily_riders/**/*.parquet");
  const exported = () => project.rows(`${days} read_parquet('${files}') order by 1`);
  return { feed, env, published, exported };
}

test("the DAG adds the rows of each run's date, and a failed test stops what follows", async () => {
  const { feed, env, published, exported } = await makeScheduled();
  const options = { env, maxBuffer: 2 ** 26 };
  await execute("airflow", ["db", "migrate"], options);
  /** Gives the state of each task, as Airflow's database has it, and the log. */
  const runDag = async (day, rows) => {
    feed.rows = rows;
    const { stdout, stderr } = await execute("airflow", ["dags", "test", "headway_daily", day], options).catch(
      (e) => e,
    );
    const script = `import json, sqlite3, sys
query = "select task_id, t.state from task_instance t join dag_run using (dag_id, run_id) where date(logical_date) = ?"
print(json.dumps(dict(sqlite3.connect(sys.argv[1]).execute(query, [sys.argv[2]]))))`;
    const states = await execute("python", ["-c", script, path.join(home, "airflow.db"), day], options);
    return { states: JSON.parse(states.stdout), log: stdout + stderr };
  };
  const passed = { collect: "success", run: "success", publish: "success", export: "success" };
  const counts = (day, ...all) => all.map((riders) => ({ day, riders }));

  const first = await runDag("2025-03-04", [...counts("2025-03-04", 5, 7), ...counts("2025-03-05", 100)]);
  expect(first.states, first.log).toEqual(passed);
  expect([await published(), await exported()]).toEqual(Array(2).fill([["2025-03-04", 12]]));

  const second = await runDag("2025-03-05", counts("2025-03-05", 20));
  expect(second.states, second.log).toEqual(passed);
  const both = [
    ["2025-03-04", 12],
    ["2025-03-05", 120],
  ];
  expect([await published(), await exported()]).toEqual([both, both]);

  const third = await runDag("2025-03-06", counts("2025-03-06", -1));
  const stopped = { collect: "success", run: "failed", publish: "upstream_failed", export: "upstream_failed" };
  expect(third.states, third.log).toEqual(stopped);
  expect(third.log).toContain("accepted_range_daily_riders_riders");
  expect([await published(), await exported()]).toEqual([both, both]);
});

test("the cron line publishes the rows of today", async () => {
  const { feed, env, published } = await makeScheduled();
  const day = (offset) => new Date(Date.now() + offset * 86_400_000).toISOString().slice(0, 10);
  const before = day(0);
  feed.rows = [-1, 0, 1].map((offset) => ({ day: day(offset), riders: 9 }));
  // As cron does: the command follows five fields, and ends at a % that has no backslash.
  const [command] = example("crontab")
    .replace(/^(\S+ ){5}/, "")
    .split(/(?<!\\)%/);
  await execute("sh", ["-c", command.replaceAll("\\%", "%").replace("/srv/transit", '"$TRANSIT_PROJECT"')], { env });
  expect(await published()).toEqual([[expect.toBeOneOf([before, day(0)]), 9]]);
});
