import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { SaxesParser } from "saxes";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { createReporter } from "../../src/cli/reporter.ts";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";
import { makeProject } from "../support/project.ts";

const table = (sql) => `{{config materialized="table"}} ${sql}`;
const STOPS = {
  "seeds/names.csv": "id,name\n1,강남\n2,<b>&\n",
  "models/stops.sql": table('select * from {{ref "names"}}'),
  "models/stops.yml": "models:\n  - name: stops\n    columns:\n      - name: id\n        tests: [unique]",
  "analyses/named.sql":
    'select id from {{ref "stops"}} where name = {{param "name"}} and id >= {{param "from" type="integer" default=0}}',
};

describe("a built project", () => {
  const project = makeProject(STOPS);
  let first;
  beforeAll(async () => {
    first = await project.ok("run");
  });

  test("a pipe gets plain lines on stderr and the summary on stdout, and target/ the artifacts", async () => {
    expect(first.stderr).toMatch(/^built +names \(seed, 2 rows, .*\)\nbuilt +stops \(table, 2 rows, .*\)\n$/);
    expect(first.stdout).toMatch(/^Published\. 2 built; tests: 1 passed \(.*\)\n$/);
    expect(project.read("target/compiled/models/stops.sql")).toBe('select * from "main"."names"\n');
    expect(JSON.parse(project.read("target/manifest.json")).nodes.map(({ id }) => id)).toEqual(["names", "stops"]);
    expect(await project.run()).toEqual([]);
  });

  test("query writes JSON with exact numbers and ISO dates, CSV without formulas, and aligned tables", async () => {
    const sql = `select 9007199254740993 as big, 1.50 as fare, -1 as n, 'nan'::double as nan, date '2025-01-31' as day,
      timestamptz '2025-01-31 08:30:00+09' as at, '=1+1' as text, '' as text, null as nothing, true as yes`;
    const [json, csv, shown] = await Promise.all([
      project.ok("query", sql, "--format", "json"),
      project.ok("query", sql, "--format", "csv"),
      project.ok("query", "select name, id from {{ref 'stops'}} union all select chr(27) || 'c', 10 order by id"),
    ]);
    expect(json.stdout).toBe(
      '[\n{"big":9007199254740993,"fare":1.50,"n":-1,"nan":"NaN","day":"2025-01-31","at":"2025-01-30T23:30:00Z","text":"=1+1","text_2":"","nothing":null,"yes":true}\n]\n',
    );
    expect(csv.stdout.split("\r\n")[1]).toBe(
      `9007199254740993,1.50,-1,NaN,2025-01-31,2025-01-30T23:30:00Z,'=1+1,"",,true`,
    );
    expect(shown.stdout).toBe("name   id\n-----  --\n강남    1\n<b>&    2\n\\x1bc  10\n");
  });

  test("a query may start with a comment", async () => {
    expect(await project.rows("-- where a = b\nselect 1")).toEqual([[1]]);
    expect(await project.rows("--one\nselect 1")).toEqual([[1]]);
  });

  test.each([
    `-- Seoul's stops\nselect id from {{ref "stops"}} where name = '강남'`,
    `select /* it's one */ id from {{ref "stops"}} where name = '강남'`,
    `select id as "stop's id" from {{ref "stops"}} where name = '강남'`,
    `select 1 as id where '{{a,b}}' <> '--' and '"' <> '{{c,d}}'`,
  ])("only a string hides a template tag in the query %j", async (sql) => {
    expect(await project.rows(sql)).toEqual([[1]]);
  });

  test("an analysis takes its parameters as values", async () => {
    expect(await project.rows("named", "--param", "name=강남")).toEqual([[1]]);
    expect(await project.rows("named", "--param", "name=' or 1=1 --")).toEqual([]);
  });

  test.each([
    [["query", "named"], 'the parameter "name" is missing'],
    [["query", "named", "--param", "nme=x"], 'Did you mean "name"?'],
    [["query", "named", "--param", "name=x", "--param", "from=1.5"], "must be a whole number"],
    [["query", "namd"], 'Did you mean "named"?'],
    [["show", "stop"], 'Did you mean "stops"?'],
    [["rnu"], "Did you mean run?"],
    [["run", "--vars", "a=1"], "cannot read --vars"],
    [["ls", "--project-dir", "nowhere"], "no project.yml in"],
  ])("%j is a wrong call: exit 2, without a stack trace", async (args, message) => {
    const { code, stdout, stderr } = await project.cli(...args);
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/\n +at /);
  });

  test("ls, compile and debug say what is there", async () => {
    expect((await project.ok("ls", "-s", "+stops", "--type", "seed", "test")).stdout).toBe("names\nunique_stops_id\n");
    expect((await project.ok("compile")).stdout).toBe("Compiled 1 model and 1 test to target/compiled/\n");
    expect((await project.ok("debug")).stdout).toMatch(/connection +ok: .*data\.duckdb has 2 relations/);
  });

  test("--log-format json writes only JSON lines, errors included", async () => {
    const lines = (text) =>
      text
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line));
    const { stdout, stderr } = await project.ok("test", "--log-format", "json");
    expect(lines(stdout)).toMatchObject([{ event: "finished", result: { ok: true } }]);
    expect(lines(stderr).at(-1)).toMatchObject({ event: "test_finished", result: { id: "unique_stops_id" } });
    expect(lines((await project.cli("run", "-s", "x", "--log-format", "json", "--debug")).stderr)).toMatchObject([
      { event: "error", stack: expect.stringContaining("names nothing") },
    ]);
  });
});

test("a broken unique test exits 1 with its count and rows, and leaves the table; JUnit has it too", async () => {
  const project = makeProject(STOPS);
  expect(await project.cli("test")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("1 test cannot run, since stops is not built"),
  });
  await project.ok("run");
  project.write({ "models/stops.sql": table('select 1 as id, name from {{ref "names"}}') });
  const { code, stderr, stdout } = await project.cli("run");
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /models\/stops\.yml:5: test unique_stops_id failed: 1 failing row\n +id +occurrences\n.*\n +1 +2\n/,
  );
  expect(stdout).toContain("nothing was published");
  expect(await project.rows("select id from stops order by id")).toEqual([[1], [2]]);

  project.write({ "tests/data/odd.sql": 'select name from {{ref "stops"}}' });
  expect((await project.cli("test", "--junit", "reports/junit.xml")).code).toBe(1);
  const seen = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) =>
    seen.push(`${name} ${attributes.name ?? attributes.failures ?? ""}`.trim()),
  );
  parser.on("text", (text) => text.includes("<b>&") && seen.push("rows"));
  parser.write(project.read("reports/junit.xml")).close();
  expect(seen).toEqual([
    "testsuites 1",
    "testsuite scratch",
    "testcase unique_stops_id",
    "testcase odd",
    "failure",
    "rows",
  ]);
});

describe.each(ENGINES)("on $name", (engine) => {
  test("show previews an edit, and --dry-run says what would be built and why; neither builds", async () => {
    const project = await libraryProject(STOPS, engine);
    const shown = async () =>
      JSON.parse((await project.ok("show", "stops", "--limit", "1", "--format", "json")).stdout);
    expect(await shown()).toEqual([{ id: 1, name: "강남" }]);
    await expect(project.lib.rows("select * from names")).rejects.toThrow("Nothing is built");
    await project.lib.run();
    project.write({ "models/stops.sql": table('select id * 10 as id from {{ref "names"}} order by id') });
    expect(await shown()).toEqual([{ id: 10 }]);

    project.write({ "models/more.sql": 'select * from {{ref "stops"}}' });
    const { stdout } = await project.ok("run", "--dry-run");
    expect(stdout).toBe("stops: its SQL or settings changed\nmore: not built yet\nWould build 2; 1 unchanged.\n");
    expect(await project.lib.rows("select max(id) from stops")).toEqual(["2"]);
  });

  test("prune lists our orphans, and drops them only on --yes", async () => {
    const project = await libraryProject(
      {
        "models/kept.sql": table("select 1 as n"),
        "models/old/a.sql": table("select 1 as n"),
        "models/old/b.sql": 'select * from {{ref "a"}}',
        "models/old/c.sql": 'select * from {{ref "b"}}',
      },
      engine,
    );
    await project.lib.run();
    project.write({ "project.yml": "name: another", "models/theirs.sql": table("select 1 as n") });
    await project.lib.run();
    project.write({ "project.yml": "name: scratch" });
    project.remove("models/old");
    project.remove("models/theirs.sql");
    const left = () =>
      project.lib.rows("select table_name from information_schema.tables where table_schema = 'main' order by 1");
    expect((await project.ok("prune")).stdout).toBe("main.c\nmain.b\nmain.a\n");
    expect(await left()).toHaveLength(5);
    await project.ok("prune", "--yes");
    expect(await left()).toEqual(["kept", "theirs"]);
  });
});

test("init makes a project that runs at once, and overwrites nothing", async () => {
  const project = makeProject();
  await project.ok("init", "새 프로젝트");
  const at = ["--project-dir", "새 프로젝트"];
  await project.ok("run", ...at);
  expect(await project.rows("select * from line_punctuality order by line", ...at)).toEqual([
    ["A", 3, 2],
    ["B", 2, 2],
  ]);

  const settings = `${project.dir}/새 프로젝트/project.yml`;
  writeFileSync(settings, "name: mine");
  expect((await project.cli("init", "새 프로젝트", "--transit")).code).toBe(2);
  expect(readFileSync(settings, "utf8")).toBe("name: mine");

  await project.ok("init", "transit", "--transit");
  expect((await project.ok("ls", "--project-dir", "transit")).stdout).toContain("fct_seoul_ridership");
  expect(existsSync(`${project.dir}/transit/seeds/sample/seoul`)).toBe(true);
});

describe("in a terminal", () => {
  /** All that a reporter writes to a stream that is a terminal. */
  async function drawn(env) {
    for (const [name, value] of Object.entries({ TERM: "xterm", FORCE_COLOR: "", ...env })) vi.stubEnv(name, value);
    let text = "";
    const write = (piece) => {
      text += piece;
    };
    const stream = vi.spyOn(process, "stderr", "get").mockReturnValue({ isTTY: true, write });
    const reporter = createReporter({});
    stream.mockRestore();
    reporter.emit({ event: "started", nodes: 2 });
    reporter.emit({ event: "node_started", id: "slow_model" });
    reporter.emit({ event: "load_progress", id: "source:a.b", files: 3, totalFiles: 8, bytes: 1.5e6, totalBytes: 4e6 });
    await expect.poll(() => text).toContain("0/2 slow_model, source:a.b (3/8 files, 1.5/4.0 MB)");
    reporter.emit({ event: "node_finished", result: { id: "slow_model", status: "built", seconds: 1 } });
    reporter.close();
    return text;
  }

  test("progress is live and coloured, unless NO_COLOR is set", async () => {
    expect(await drawn({ NO_COLOR: "" })).toContain("\r\x1b[2K\x1b[32mbuilt");
    expect(await drawn({ NO_COLOR: "1" })).toContain("\r\x1b[2Kbuilt   slow_model (1.0 s)\n");
  });
});
