import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { connect, createServer } from "node:net";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { seededRandom } from "../../scripts/sample/random.ts";
import { createDatabase, startPostgres, underFileLimit } from "../../scripts/start-postgres.ts";
import { publishMarts } from "../../src/features/publish/publish-marts.ts";
import { countingProject, publishedCount } from "../support/counting-project.ts";
import { DUCKDB, POSTGRES } from "../support/engines.ts";
import { outside } from "../support/outside.ts";
import { outsider } from "../support/postgres-database.ts";
import { BIN, scratchFolder } from "../support/project.ts";

const PATIENCE = { timeout: 120_000, interval: 20 };
const ENDLESS = `{{config publish=false}} select count(*) as n /* endless */
  from generate_series(1, 1000000) as a (i), generate_series(1, 1000000) as b (j) where (i + j) % 7 = 9`;
/** A model whose rows do not compress. */
const bulky = (megabytes) => `select md5('a' || i) || md5('b' || i) || md5('c' || i) as noise
  from generate_series(1, ${megabytes * 10_000}) as s (i)`;
const ENDLESS_QUERIES = `select pid from pg_stat_activity
  where datname = current_database() and state = 'active' and query ~ '/[*] endless' and backend_type = 'client backend'`;

/** A counting project that has published 1, and has a second file waiting. */
async function published(target, files) {
  const project = countingProject(target, files);
  const warehouse = outside(project);
  expect(await warehouse.faults()).toEqual([]);
  project.arrive();
  return { project, warehouse };
}

async function expectRecovery(warehouse, count) {
  expect(await warehouse.faults()).toEqual([]);
  expect([await publishedCount(warehouse), await warehouse.leftovers()]).toEqual([count, []]);
}

/** Starts a command, and kills it `delay` ms after its log shows `cue`. False if it ended first. */
async function killAfter(project, args, cue, delay) {
  const { child, done, output } = project.start(...args, "--log-format", "json");
  const watch = () => {
    if (!output().includes(cue)) return;
    child.stderr.off("data", watch);
    setTimeout(() => child.kill("SIGKILL"), delay);
  };
  child.stderr.on("data", watch);
  const { code, signal } = await done;
  if (!signal) expect([code, output()]).toEqual([0, expect.stringContaining(cue)]);
  return signal === "SIGKILL";
}

describe.each([DUCKDB, POSTGRES])("on $name", (engine) => {
  test("after kill -9 at 20 moments, all is old or all is new, and the next run succeeds", {
    timeout: 600_000,
  }, async () => {
    const { project, warehouse } = await published(await engine.target());
    project.env.TMPDIR = scratchFolder();
    const random = seededRandom(9);
    const cues = ['"started"', ...["appended", "wide", "shown"].map((id) => `"id":"${id}"`), '"phase":"test"'];
    let [count, kills, untidy] = [2, 0, 0];
    for (; kills < 20; count = project.arrive()) {
      const cue = kills % 2 ? '"phase":"publish"' : random.pick(cues);
      if (await killAfter(project, ["run"], cue, random.int(0, 60))) kills++;
      expect([count - 1, count]).toContain(await publishedCount(warehouse));
      untidy ||= (await warehouse.leftovers()).length;
      await expectRecovery(warehouse, count);
    }
    expect(untidy).toBeGreaterThan(0);
    await project.ok("run");
    expect(readdirSync(project.env.TMPDIR)).toEqual([]);
  });

  test("Ctrl-C cancels the running query and publishes nothing", async () => {
    const { project, warehouse } = await published(await engine.target());
    project.write({ "models/endless.sql": ENDLESS });
    const { child, done, output } = project.start("run", "--log-format", "json");
    onTestFinished(() => void child.kill("SIGKILL"));
    await vi.waitFor(() => expect(output()).toMatch(/"node_finished","result":\{"id":"shown"/), PATIENCE);
    expect(output()).toContain('"node_started","id":"endless"');
    child.kill("SIGINT");

    expect(await done).toMatchObject({ code: 130, stderr: expect.stringContaining("interrupted") });
    if (engine === POSTGRES) expect(await warehouse.rows(ENDLESS_QUERIES)).toEqual([]);
    expect(await publishedCount(warehouse)).toBe(1);
    project.remove("models/endless.sql");
    await expectRecovery(warehouse, 2);
  });
});

describe("a dropped connection", () => {
  /** Passes traffic to the server, and cuts every connection once a client has sent `cue`. */
  async function cuttingProxy(env, cue) {
    const sockets = [];
    const proxy = createServer((client) => {
      const server = connect(Number(env.PGPORT), env.PGHOST);
      sockets.push(client, server);
      for (const socket of [client, server]) socket.on("error", () => undefined);
      client.pipe(server).pipe(client);
      let sent = "";
      client.on("data", (bytes) => {
        sent += bytes.toString("latin1");
        if (!cue.test(sent)) return;
        proxy.close();
        for (const socket of sockets) socket.destroy();
      });
    }).listen(0, "127.0.0.1");
    await once(proxy, "listening");
    onTestFinished(() => void proxy.close());
    return String(proxy.address().port);
  }

  test.each([
    ["a copy", /from stdin/, [1]],
    ["a model", /generate_series/, [1]],
    ["the swap", /set schema/, [1]],
    ["the commit", /pg_current_xact_id.*commit/s, [1, 2]],
  ])("during %s is reported, and the next run succeeds", async (_, cue, outcomes) => {
    const { project, warehouse } = await published(await POSTGRES.target());
    project.env.PGPORT = await cuttingProxy({ ...project.env }, cue);
    const { code, output } = await project.cli("run");
    // The cut may also meet a connection that the run is just opening.
    expect([code, output]).toEqual([1, expect.stringMatching(/(lost the connection|cannot connect) to postgres:/)]);
    expect(output).not.toMatch(/^\s+at /m);
    expect(outcomes).toContain(await publishedCount(warehouse));
    await expectRecovery(warehouse, 2);
  });

  test("that held the lock lets the next run in, which stops the first run's queries", async () => {
    const { project, warehouse } = await published(await POSTGRES.target());
    const sql = await outsider(project.env);
    project.write({ "models/endless.sql": ENDLESS });
    const { child, done } = project.start("run");
    onTestFinished(() => void child.kill("SIGKILL"));
    await vi.waitFor(async () => expect(await sql(ENDLESS_QUERIES)).toHaveLength(1), PATIENCE);
    await sql(`select pg_terminate_backend(pid) from pg_locks join pg_stat_activity using (pid)
      where datname = current_database() and locktype = 'advisory' and mode = 'ExclusiveLock'`);

    project.remove("models/endless.sql");
    await expectRecovery(warehouse, 2);
    expect(await done).toMatchObject({ code: 1, stderr: expect.stringContaining("lost the connection") });
    expect(await publishedCount(warehouse)).toBe(2);
  });
});

// A limit on the size of files makes writes fail as a full disk does, and needs no privileges.
describe("a full disk", () => {
  function underLimit(project, ...args) {
    const [command, ...rest] = underFileLimit(2_000_000, [process.execPath, BIN, ...args]);
    return spawnSync(command, rest, { cwd: project.dir, env: project.env, encoding: "utf8" });
  }
  const FAILED = { status: 1, stderr: expect.stringContaining("File too large") };

  test("under DuckDB", async () => {
    const { project, warehouse } = await published(await DUCKDB.target());
    project.write({ "models/huge.sql": bulky(5) });
    expect(underLimit(project, "run")).toMatchObject(FAILED);
    expect(await publishedCount(warehouse)).toBe(1);
    await expectRecovery(warehouse, 2);
  });

  test("under Postgres", async () => {
    const server = await startPostgres({ maxFileBytes: 17_000_000 });
    onTestFinished(() => server.stop());
    const { project, warehouse } = await published({ name: "postgres", env: await createDatabase(server.env) });
    project.write({ "models/huge.sql": bulky(16) });
    expect(await warehouse.faults()).toEqual([expect.stringMatching(/could not extend file.*disk space/)]);
    expect([await publishedCount(warehouse), await warehouse.leftovers()]).toEqual([1, []]);
    project.remove("models/huge.sql");
    await expectRecovery(warehouse, 2);
  });

  test("while shipping, as after kill -9, leaves the old copies whole", async () => {
    const profiles = "targets:\n  second: { type: duckdb, path: bi/published.duckdb }\n";
    const project = countingProject({ ...(await POSTGRES.target()), name: "duckdb" }, { "profiles.yml": profiles });
    const source = outside(project);
    const copies = ["second", "postgres"].map((name) => outside(project, name));
    const ship = async ({ target }) => {
      const workspace = await source.workspace();
      await publishMarts({ ...workspace, targets: { ...workspace.targets, resolve: () => target } }, target.name);
    };
    const build = async () => expect(await source.faults()).toEqual([]);
    await build();
    for (const copy of copies) await ship(copy);

    let count = 1;
    for (const delay of [0, 40]) {
      count = project.arrive();
      await build();
      for (const copy of copies) {
        await killAfter(project, ["publish", copy.target.name], "copied", delay);
        expect([count - 1, count]).toContain(await publishedCount(copy));
        await ship(copy);
        expect([await publishedCount(copy), await copy.leftovers()]).toEqual([count, []]);
      }
    }

    project.arrive();
    project.write({ "models/huge.sql": bulky(5) });
    await build();
    for (const copy of copies) {
      expect(underLimit(project, "publish", copy.target.name)).toMatchObject(FAILED);
      expect([await publishedCount(copy), await copy.leftovers()]).toEqual([count, []]);
    }
    expect(readdirSync(`${project.dir}/bi`)).toEqual([".published.duckdb.lock", "published.duckdb"]);
  });
});
