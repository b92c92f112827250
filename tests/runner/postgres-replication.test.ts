import { afterAll, expect, test, vi } from "vitest";
import { createDatabase, startPostgres } from "../../scripts/start-postgres.ts";
import { prune } from "../../src/run/prune.ts";
import { outside } from "../support/outside.ts";
import { outsider } from "../support/postgres-database.ts";
import { makeProject } from "../support/project.ts";

const PATIENCE = { timeout: 60_000, interval: 20 };
const server = await startPostgres({
  settings: { wal_level: "logical", max_logical_replication_workers: "8", wal_retrieve_retry_interval: "100ms" },
});
afterAll(() => server.stop());

const model = (select, config = 'primary_key="id"') => ({
  "models/stops.sql": `{{config materialized="table" schema="marts" ${config}}} ${select}`,
});

/** A database with the mart `stops`, and a second one that subscribes to it once `subscribe` is called. */
async function replicated(files = model("select 1 as id")) {
  const [env, replicaEnv] = [await createDatabase(server.env), await createDatabase(server.env)];
  const [sql, replica] = [await outsider(env), await outsider(replicaEnv)];
  const project = makeProject(files, { name: "postgres", env });
  const { faults, workspace } = outside(project);
  expect(await faults()).toEqual([]);
  const shows = (rows) =>
    vi.waitFor(async () => expect(await replica("select * from marts.stops order by 1")).toEqual(rows), PATIENCE);
  const subscribe = async (scope, columns = "id int primary key") => {
    const { PGPORT: port, PGPASSWORD: password, PGDATABASE: name } = env;
    await sql(`create publication bi for ${scope}`);
    // Within one server, a subscription that made its own slot would wait for itself.
    await sql(`select pg_create_logical_replication_slot('${name}', 'pgoutput')`);
    await replica(`create schema marts; create table marts.stops (${columns})`);
    await replica(`create subscription ${name}
      connection 'host=127.0.0.1 port=${port} user=postgres password=${password} dbname=${name}'
      publication bi with (create_slot = false)`);
    await shows([[1]]);
  };
  const change = (...definition) => {
    project.write(model(...definition));
    return faults();
  };
  return { project, sql, replica, subscribe, shows, change, workspace };
}

test.each(["table marts.stops", "tables in schema marts"])("a replica of %s follows the mart", async (scope) => {
  const { sql, replica, subscribe, shows, change } = await replicated();
  await subscribe(scope);
  expect(await change("select 2 as id union all select 3")).toEqual([]);
  await shows([[2], [3]]);

  const wider = "select 4 as id, 5 as zone";
  expect(await change(wider)).toEqual([expect.stringMatching(/publication bi, which cannot send a change of columns/)]);
  for (const side of [replica, sql]) await side("alter table marts.stops add zone integer");
  expect(await change(wider)).toEqual([]);
  await shows([[4, 5]]);
});

test("a replicated mart needs a replica identity and a publication that sends deletes, and is never dropped", async () => {
  const { project, sql, subscribe, shows, change, workspace } = await replicated(model("select 1 as id", ""));
  await subscribe("tables in schema marts with (publish = 'insert')", "id int");
  expect(await change("select 2 as id", "")).toEqual([expect.stringMatching(/does not send both deletes and inserts/)]);
  await sql("alter publication bi set (publish = 'insert, delete')");
  expect(await change("select 2 as id", "")).toEqual([expect.stringMatching(/no key to find its rows by/)]);
  await sql("alter table marts.stops replica identity full");
  expect(await change("select 2 as id", "")).toEqual([]);
  await shows([[2]]);

  project.remove("models/stops.sql");
  project.write({ "models/other.sql": "select 1 as n" });
  await expect(prune(await workspace(), { drop: true })).rejects.toThrow(/cannot send that it is dropped/);
  expect(await sql("table marts.stops")).toEqual([[2]]);
});

test("the key by which replicas find rows is not dropped", async () => {
  const { sql, change } = await replicated();
  await sql("create publication bi for table marts.stops");
  expect(await change("select 2 as id", "")).toEqual([expect.stringMatching(/no key to find its rows by/)]);
});

test("a publication for all tables is refused before any work table can reach a subscriber", async () => {
  const { sql, replica, subscribe, shows, change } = await replicated();
  await replica(`create schema _headway; create table _headway.state (scope text, key text, value text);
    create table _headway.relations (schema name, name name, id oid, written_by xid, grants json)`);
  await subscribe("all tables");
  await expect(change("select 2 as id")).rejects.toThrow(/the publication bi is for all tables/);
  await sql("insert into marts.stops values (9)");
  await shows([[1], [9]]);
});
