import { describe, expect, onTestFinished, test, vi } from "vitest";
import { withEngine } from "../../src/engines/open.ts";
import { openPostgresEngine } from "../../src/engines/postgres/engine.ts";
import { pgQuoted } from "../../src/engines/postgres/names.ts";
import { outsider, postgresDatabase, targetOf } from "../support/postgres-database.ts";

const PATIENCE = { timeout: 60_000, interval: 20 };
const mart = (name) => ({ schema: "marts", name });

/** An engine that is no superuser, on a fresh database. Its changes are made by `table`, `view` and `patch`. */
async function warehouse(settings) {
  const database = await postgresDatabase();
  const builder = await database.role();
  await database.sql(`grant create on database ${builder.PGDATABASE} to ${builder.PGUSER}`);
  const engine = await openPostgresEngine(targetOf(builder, settings));
  onTestFinished(() => engine.close());

  const stage = async (name, select, role, metadata) => {
    const work = engine.workRelation(mart(name), role);
    await engine.prepare(["marts"]);
    await engine.execute(engine.stageSql({ kind: "table", work, select, metadata }));
    return work;
  };
  return {
    ...database,
    engine,
    builder,
    own: await outsider(builder),
    table: async (name, select, metadata = {}) => {
      const staged = await stage(name, select, undefined, metadata);
      return { kind: "table", relation: mart(name), staged, metadata };
    },
    view: (name, sql, metadata = {}) => ({ kind: "view", relation: mart(name), sql, metadata }),
    patch: async (name, select, removal, metadata = {}) => ({
      kind: "patch",
      relation: mart(name),
      added: await stage(name, select, "added"),
      removal: removal && { ...removal, keys: await stage(name, removal.keys, "keys") },
      metadata,
    }),
    publish: async (...changes) => {
      try {
        await engine.publish(changes, []);
      } finally {
        await engine.clearWork();
      }
    },
  };
}

/** Another role that may read the marts and has a schema `bi` of its own. */
async function analyst({ role, sql }) {
  const env = await role();
  await sql(`create schema bi authorization ${env.PGUSER}; grant usage on schema marts to ${env.PGUSER};
    grant select on all tables in schema marts to ${env.PGUSER}`);
  return outsider(env);
}

describe("views on a mart", () => {
  test("chains of views keep their options, grants and comments, and show the new rows", async () => {
    const { table, view, publish, own, sql, role } = await warehouse();
    await publish(await table("t", "select 1 as n, 'x' as unused"), view("ours", "select n from marts.t"));
    const { PGUSER: reader } = await role();
    await own(`create schema bi;
      create view bi.first with (security_barrier) as select n * 10 as n from marts.t;
      create view bi.second as select first.n + ours.n as n from bi.first, marts.ours;
      create materialized view bi.frozen as select n from bi.second;
      comment on view bi.first is 'mine'; grant select on bi.first to ${reader}`);

    await publish(await table("t", "select true as added, 2 as n"));
    expect(await sql("select * from marts.ours, bi.first, bi.second, bi.frozen")).toEqual([[2, 20, 22, 22]]);
    expect(
      await sql(`select reloptions, obj_description(oid), has_table_privilege('${reader}', oid, 'select')
        from pg_class where oid = 'bi.first'::regclass`),
    ).toEqual([[["security_barrier=true"], "mine", true]]);
  });

  test("a view that no longer fits is named, and nothing is published", async () => {
    const { table, publish, own, sql } = await warehouse();
    await publish(await table("t", "select 1 as n"), await table("other", "select 1 as n"));
    await own("create view marts.report as select n from marts.t");

    for (const select of ["select 2 as renamed", "select 'two' as n"]) {
      const changes = [await table("other", "select 2 as n"), await table("t", select)];
      await expect(publish(...changes)).rejects.toThrow(/view marts\.report, which no longer fits/);
    }
    await expect(publish({ kind: "drop", relation: mart("t") })).rejects.toThrow(/view marts\.report/);
    expect(await sql("select * from marts.report, marts.other")).toEqual([[1, 1]]);
  });

  test("our own views follow a change of type, and a table and a view can take each other's place", async () => {
    const { table, view, publish, own, sql } = await warehouse();
    const described = view("v", "select n from marts.t", { description: "kept" });
    await publish(await table("t", "select 1 as n"), described, view("w", "select n from marts.v"));
    await own("create view marts.report as select n::text from marts.w");

    await publish(await table("t", "select 2.5 as n"));
    expect(await sql("select n, obj_description('marts.v'::regclass) from marts.report")).toEqual([["2.5", "kept"]]);
    await publish(view("t", "select 3.5 as n"));
    expect(await sql("table marts.report")).toEqual([["3.5"]]);
    await publish(await table("v", "select 4.5 as n"));
    expect(await sql("table marts.report")).toEqual([["4.5"]]);
  });

  test("another role's view, which we may not alter, survives new rows and new columns", async () => {
    const house = await warehouse();
    const { table, view, publish, sql } = house;
    await publish(await table("t", "select 1 as n, 1 as gone, 1 as retyped"), view("v", "select retyped from marts.t"));
    const theirs = await analyst(house);
    await theirs("create view bi.report as select n from marts.t");

    await publish(await table("t", "select 2 as n, 2 as gone, 2 as retyped"));
    expect(await theirs("table bi.report")).toEqual([[2]]);
    await publish(await table("t", "select 3 as n, 'three' as retyped, true as added"));
    expect(await theirs("select * from bi.report, marts.t, marts.v")).toEqual([[3, 3, "three", true, "three"]]);
    await expect(publish(await table("t", "select 4 as retyped"))).rejects.toThrow(/view bi\.report depends on/);
    await expect(publish(view("t", "select 4 as n"))).rejects.toThrow(/view bi\.report/);
    expect(await sql("table bi.report")).toEqual([[3]]);
  });

  test("a work view on the old table does not block its replacement", async () => {
    const { table, publish, engine, sql } = await warehouse();
    await publish(await table("t", "select 1 as n"));
    const change = await table("t", "select 2 as renamed");
    const work = engine.workRelation(mart("t"), "before");
    await engine.execute(engine.stageSql({ kind: "view", work, select: "select n from marts.t" }));
    expect((await engine.query(`select t.n from ${pgQuoted(await engine.alias(work, mart("t")))}`)).rows).toEqual([
      ["1"],
    ]);

    await publish(change);
    expect(await sql("select renamed from marts.t")).toEqual([[2]]);
    expect(await sql("select nspname from pg_namespace where nspname ~ '^_headway.'")).toEqual([]);
  });
});

describe("what else is tied to a mart", () => {
  test("grants by hand and by default survive; a grant that is no longer declared is revoked", async () => {
    const { table, publish, own, sql, role } = await warehouse();
    const [declared, byHand, byColumn, byDefault] = [await role(), await role(), await role(), await role()];
    const readers = async () => {
      const roles = [declared, byHand, byColumn, byDefault].map(({ PGUSER }) => PGUSER);
      return (
        await sql(`select ${roles.map((name) => `has_column_privilege('${name}', 'marts.t', 'n', 'select')`)}`)
      )[0];
    };
    await own(`create schema marts;
      alter default privileges in schema marts grant select on tables to ${byDefault.PGUSER}`);
    await publish(await table("t", "select 1 as n", { grants: { select: [declared.PGUSER] } }));
    expect(await (await outsider(declared))("table marts.t")).toEqual([[1]]);
    expect(await readers()).toEqual([true, false, false, true]);

    await own(`grant select on marts.t to ${byHand.PGUSER}; grant select (n) on marts.t to ${byColumn.PGUSER};
      revoke select on marts.t from ${byDefault.PGUSER}`);
    await publish(await table("t", "select 2 as n"));
    expect(await readers()).toEqual([false, true, true, false]);
  });

  test("a user's policy and index survive, and a cascading foreign key stops the run", async () => {
    const house = await warehouse();
    const { table, publish, own, sql } = house;
    const keyed = { primaryKey: ["n"] };
    await publish(await table("t", "select 1 as n", keyed));
    const theirs = await analyst(house);
    await own(`create index by_hand on marts.t (n desc);
      alter table marts.t enable row level security; create policy even on marts.t using (n % 2 = 0)`);

    await publish(await table("t", "select generate_series(1, 4) as n", keyed));
    expect(await theirs("select n from marts.t order by n")).toEqual([[2], [4]]);
    expect(await sql("select to_regclass('marts.by_hand')::text")).toEqual([["marts.by_hand"]]);

    await own(
      "create table marts.notes (n int references marts.t on delete cascade); insert into marts.notes select 1",
    );
    await expect(publish(await table("t", "select 1 as n", keyed))).rejects.toThrow(/notes_n_fkey/);
    expect(await sql("table marts.notes")).toEqual([[1]]);
  });

  test("a new table gets the storage options and the replica identity of the old", async () => {
    const { table, publish, own } = await warehouse();
    const stops = (type) => table("stops", `select 1 as id, 'a' as name, '1'::${type} as code`, { primaryKey: ["id"] });
    await publish(await stops("text"));
    await own(`alter table marts.stops set (fillfactor = 70, toast.autovacuum_enabled = false), replica identity full,
      alter name set statistics 7, alter name set storage external, alter name set compression pglz,
      alter name set (n_distinct = -0.5), alter code set storage main`);
    const tuning = `select c.relreplident, c.reloptions, t.reloptions, attstattarget, attstorage, attcompression,
        'n_distinct=-0.5' = any (attoptions)
      from pg_class c join pg_class t on t.oid = c.reltoastrelid join pg_attribute on attrelid = c.oid
      where c.oid = 'marts.stops'::regclass and attname = 'name'`;
    const id = "select 'marts.stops'::regclass::oid";
    const [before, oldId] = [await own(tuning), await own(id)];
    await publish(await stops("int"));
    expect(await own(id)).not.toEqual(oldId);
    expect(await own(tuning)).toEqual(before);

    const [[key]] = await own(
      "select conname from pg_constraint where conrelid = 'marts.stops'::regclass and contype = 'p'",
    );
    await own(`alter table marts.stops replica identity using index ${key}`);
    await publish(await stops("int"));
    expect(await own("select indisreplident from pg_index where indrelid = 'marts.stops'::regclass")).toEqual([[true]]);
  });

  test("under forced row-level security, hidden rows are replaced too, and the policies stay in force", async () => {
    const { table, patch, publish, own, sql } = await warehouse();
    await publish(await table("stops", "select generate_series(1, 2) as id"));
    await own(`alter table marts.stops enable row level security, force row level security;
      create policy even on marts.stops using (id % 2 = 0)`);
    await publish(await table("stops", "select generate_series(3, 5) as id"));
    await publish(await patch("stops", "select 7 as id", { keys: "select 3 as id", columns: ["id"], nullable: [] }));
    expect(await sql("select id from marts.stops order by 1")).toEqual([[4], [5], [7]]);
    expect(await own("select id from marts.stops")).toEqual([[4]]);
  });

  test("a model cannot read a mart of which forced policies hide rows from the run", async () => {
    const { table, publish, own, engine, builder } = await warehouse();
    await publish(await table("stops", "select generate_series(1, 2) as id"));
    await engine.close();
    const count = () =>
      withEngine(targetOf(builder, { lock_wait: 60 }), (next) => next.query("select count(*) from marts.stops"));
    await own(`alter table marts.stops enable row level security, force row level security;
      create policy even on marts.stops using (id % 2 = 0)`);
    await expect(count()).rejects.toThrow(/row-level security policy for table "stops"/);
    await own("create policy headway on marts.stops to current_user using (true)");
    expect((await count()).rows).toEqual([["2"]]);
    await own("create policy odd on marts.stops as restrictive using (id % 2 = 1)");
    await expect(count()).rejects.toThrow(/row-level security policy/);
  });

  test("a table put in the place of ours is foreign, but not one restored from a dump", async () => {
    const { table, publish, engine, own } = await warehouse();
    await publish(await table("t", "select 1 as n"));
    expect(await engine.relations()).toEqual([{ ...mart("t"), kind: "table", foreign: false }]);
    await own("drop table marts.t; create table marts.t (mine text)");
    expect(await engine.relations()).toMatchObject([{ foreign: true }]);
    await own("with old as (delete from _headway.relations returning *) insert into _headway.relations table old");
    expect(await engine.relations()).toMatchObject([{ foreign: false }]);
  });
});

describe("a patch", () => {
  const INDEXES = `select regexp_replace(indexdef, 'INDEX .* USING btree', 'on') from pg_indexes
    where schemaname = 'marts' order by 1`;

  test("matches nulls with nulls, and brings keys and indexes up to date", async () => {
    const { table, patch, publish, sql } = await warehouse();
    const rows = "select * from (values (1, 1, 1), (2, 1, null), (3, null, null), (4, null, 1)) as v (id, a, b)";
    await publish(await table("t", rows, { indexes: [{ columns: ["b"] }] }));
    const keys = "select * from (values (1, null::int), (null, null)) as v (a, b)";
    const removal = { keys, columns: ["a", "b"], nullable: ["a", "b"] };
    await publish(await patch("t", "select 5 as id, 5 as a, 5 as b", removal, { primaryKey: ["id"] }));

    expect(await sql("select id from marts.t order by id")).toEqual([[1], [4], [5]]);
    expect((await sql(INDEXES)).flat()).toEqual(["CREATE UNIQUE on (id)", "CREATE on (a, b)"]);
    const repeat = await patch("t", "select 5 as id, 0 as a, 0 as b", undefined, { primaryKey: ["id"] });
    await expect(publish(repeat)).rejects.toThrow(/marts\.t.*\(id\)=\(5\) already exists/);
  });

  test("does not wait for a reader", async () => {
    const { table, patch, publish, env, sql } = await warehouse({ publish_wait: 0 });
    await publish(await table("t", "select 1 as n"));
    const dashboard = await outsider(env);
    await dashboard("begin; table marts.t");
    await publish(await patch("t", "select 2 as n"));
    expect(await sql("select n from marts.t order by n")).toEqual([[1], [2]]);
  });
});

describe("readers", () => {
  test("slow readers that take the marts in every order never fail, mix runs or starve publishing", async () => {
    const { table, view, patch, publish, env } = await warehouse();
    for (const name of ["a", "b", "log"]) await publish(await table(name, "select 0 as n"));
    await publish(view("v", "select n from marts.b"));
    const seen = [];
    let reading = true;
    const readers = [...Array(5).fill(["a b log", "b a log"]).flat(), "log v a", "a v b"].map(async (order) => {
      const sql = await outsider(env);
      const values = order.split(" ").map((name) => `(select max(n) from marts.${name})`);
      while (reading) seen.push((await sql(`select ${values} from pg_sleep(0.05 + random() / 10)`))[0]);
    });

    try {
      await vi.waitFor(() => expect(seen.length).toBeGreaterThan(50), PATIENCE);
      for (const n of [1, 2]) {
        const select = `select ${n} as n`;
        await publish(await patch("log", select), await table("a", select), await table("b", select));
        await vi.waitFor(() => expect(seen.at(-1)).toContain(n), PATIENCE);
      }
    } finally {
      reading = false;
      await Promise.all(readers);
    }
    expect(seen.filter(([x, y, z]) => x === null || x !== y || y !== z)).toEqual([]);
  });

  test("a repeatable-read transaction from before the run keeps seeing the old rows, not an empty table", async () => {
    const { table, publish, env } = await warehouse();
    await publish(await table("t", "select 1 as n"));
    const report = await outsider(env);
    await report("begin isolation level repeatable read; select 1");
    await publish(await table("t", "select 2 as n"));
    expect(await report("table marts.t")).toEqual([[1]]);
    expect(await report("commit; table marts.t")).toEqual([[2]]);
  });

  test("a slow query is named, and other readers pass while it is waited for", async () => {
    const { table, publish, env, sql } = await warehouse({ publish_wait: 2 });
    await publish(await table("t", "select 1 as n"));
    const slow = await outsider(env);
    const [[pid]] = await slow("set application_name = superset; begin; select pg_backend_pid() from marts.t");

    let failure = "";
    const publishing = publish(await table("t", "select 2 as n")).catch((error) => {
      failure = error.message;
    });
    const queued = new Set();
    while (!failure) {
      expect(await sql("select n from marts.t, pg_sleep(0.02)")).toEqual([[1]]);
      const waits = await sql(
        "select waitstart::text from pg_locks where relation = 'marts.t'::regclass and not granted",
      );
      for (const [since] of waits) queued.add(since);
    }
    await publishing;
    expect(failure).toMatch(new RegExp(`marts\\.t is held by backend ${pid}, .*application superset`));
    expect(queued.size).toBeLessThanOrEqual(4);
  });

  test("publishing goes through once the slow query ends", async () => {
    const { table, publish, env, sql } = await warehouse();
    await publish(await table("t", "select 1 as n"));
    const slow = await outsider(env);
    await slow("begin; table marts.t");
    const publishing = publish(await table("t", "select 2 as n"));
    const retrying =
      "select from pg_stat_activity where datname = current_database() and query ~ '^rollback to attempt'";
    await vi.waitFor(async () => expect(await sql(retrying)).toHaveLength(1), PATIENCE);
    await slow("commit");
    await publishing;
    expect(await sql("table marts.t")).toEqual([[2]]);
  });
});

test("a run that has lost its lock cannot publish", async () => {
  const { table, engine, sql } = await warehouse();
  const change = await table("t", "select 1 as n");
  await sql(`select pg_terminate_backend(pid, 60000) from pg_locks join pg_stat_activity using (pid)
    where datname = current_database() and locktype = 'advisory' and mode = 'ExclusiveLock'`);
  await expect(engine.publish([change], [])).rejects.toThrow(/lost the connection/);
  expect(await sql("select to_regclass('marts.t')")).toEqual([[null]]);
});

test("the state is written with the changes, or not at all", async () => {
  const { engine, view } = await warehouse();
  expect(await engine.readState("files")).toEqual(new Map());
  const entries = Array.from({ length: 60_000 }, (_, i) => ({ scope: "files", key: `역 "${i}"\\`, value: `${i}` }));
  await engine.publish([], entries);
  const edits = [
    { ...entries[0], value: null },
    { ...entries[1], value: "first" },
    { ...entries[1], value: "" },
  ];
  await expect(engine.publish([view("v", "select missing")], edits)).rejects.toThrow(/marts\.v.*"missing"/);
  expect((await engine.readState("files")).size).toBe(60_000);
  await engine.publish([], edits);
  const state = await engine.readState("files");
  expect([state.size, state.get(entries[1].key), state.get(entries[2].key)]).toEqual([59_999, "", "2"]);
});
