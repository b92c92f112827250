import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { withReader } from "../../src/engines/open.ts";
import { adopt, diff, dropEnvironment, listEnvironments, query, records, run } from "../../src/index.ts";
import { formatProblem } from "../../src/support/errors.ts";
import { asLine, libraryProject } from "./in-process.ts";
import { builtIds, makeWarehouse } from "./project.ts";

/** A project's environment, driven through the library. */
export function environmentOf({ lib, dir }, env = "dev") {
  const attempt = async (options) => {
    const result = await run(await lib.open({ env }), options);
    return { ...result, built: builtIds(result) };
  };
  const warnings = [];
  return {
    attempt,
    /** Gives the sorted ids of what was built. */
    run: async (options) => {
      const { ok, built, nodes, tests, problems } = await attempt(options);
      if (!ok) throw new Error(JSON.stringify([problems, nodes.flatMap((node) => node.problems ?? []), tests]));
      return built;
    },
    /** Each row as its cells joined by `|`. */
    rows: async (sql) => {
      const found = [];
      warnings.length = 0;
      await query({ projectDir: dir, env }, sql, {
        onRows: (rows) => found.push(...records(rows).map(asLine)),
        onWarning: (problem) => warnings.push(formatProblem(problem)),
      });
      return found;
    },
    /** Those of the last call of `rows`. */
    warned: () => warnings.join("\n"),
    diff: async () =>
      Object.fromEntries((await diff(await lib.open({ env }))).models.map((each) => [each.model, each])),
  };
}

/** What environments and `adopt` do on every engine. */
export function environmentSuite(engine) {
  describe(`environments on ${engine.name}`, () => {
    test("an edit of the sample builds that model and its descendants, and leaves production as it was", async () => {
      const project = await libraryProject({}, engine);
      cpSync(makeWarehouse().dir, project.dir, { recursive: true });
      const [{ lib }, dev] = [project, environmentOf(project)];
      const select = ["+seoul_segment_delays", "+seoul_arrival_replies"];
      await lib.run({ select, tests: false });
      const production = () =>
        lib.rows(`select scope, key, value from _headway.state
          union all select 'rows', direction, concat(sum(countdown_seconds), ' ', count(*))
          from marts.fct_seoul_arrivals group by direction order by 1, 2`);
      const before = await production();
      const [counts] = await lib.rows(`select count(*) as a, count(case when hour_of_day % 2 = 0 then 1 end) as b,
        count(case when countdown_seconds > 100 and hour_of_day % 2 = 1 then 1 end) as c from marts.fct_seoul_arrivals`);
      const [all, evenHours, distant] = counts.split("|").map(Number);
      expect([evenHours, distant]).not.toContain(0);

      const file = "models/marts/seoul_arrivals/fct_seoul_arrivals.sql";
      const edited = project
        .read(file)
        .replace(
          "  countdown_seconds,\n",
          "  case when countdown_seconds > 100 then 100 else countdown_seconds end as countdown_seconds,\n  1 as extra,\n",
        )
        .replace("where copy_number = 1", "where copy_number = 1 and hour_of_day % 2 = 1");
      project.write({ [file]: edited });
      expect(await dev.run({ select })).toEqual(["fct_seoul_arrivals", "seoul_segment_delays"]);

      expect(await production()).toEqual(before);
      const [arrivals, delays, ...others] = Object.values(await dev.diff());
      expect(arrivals).toMatchObject({
        model: "fct_seoul_arrivals",
        columns_added: [{ name: "extra", type: "integer" }],
        rows_before: all,
        rows_added: 0,
        rows_removed: evenHours,
        rows_changed: distant,
      });
      expect(arrivals.changes_by_column).toEqual({ countdown_seconds: distant });
      expect(arrivals.examples[0].columns).toEqual({ countdown_seconds: { before: expect.any(String), after: "100" } });
      expect([delays.model, others]).toEqual(["seoul_segment_delays", []]);
    });

    test("an adopted snapshot goes on in an environment and in production, each with its own history", async () => {
      const snapshot = (price) =>
        `{{config materialized="snapshot" unique_key="id" hard_deletes="new_record"}} select 1 as id, ${price} as price`;
      const project = await libraryProject(
        {
          "models/fares.sql": snapshot(20),
          // The qualifier needs a staged table that answers to its name.
          "models/latest.sql": 'select fares.price from {{ref "fares"}} where fares.is_current',
        },
        engine,
      );
      const { lib } = project;
      await project.setTable(
        "fares",
        `select id, price, dbt_scd_id, cast(starts as timestamp) as dbt_valid_from, cast(ends as timestamp) as dbt_valid_to, 'False' as dbt_is_deleted
        from (values (1, 10, 'a', '2024-01-01', '2025-01-01'), (1, 20, 'b', '2025-01-01', '9999-12-31')) as v (id, price, dbt_scd_id, starts, ends)`,
      );
      expect(await adopt(await lib.open(), "fares")).toMatchObject({ rows: 2 });
      await lib.run();
      const history = 'select price, dbt_scd_id, is_current, is_deleted from {{ref "fares"}} order by valid_from';
      const adopted = ["10|a|false|false", "20|b|true|false"];

      const dev = environmentOf(project, "Fix/요금 #1'; --");
      project.write({ "models/fares.sql": snapshot(30) });
      expect(await dev.run()).toEqual(["fares", "latest"]);
      // The second edit starts from production's history again.
      project.write({ "models/fares.sql": snapshot(40) });
      await dev.run();
      expect(await dev.rows(history)).toEqual(["10|a|false|false", "20|b|false|false", "40|∅|true|false"]);
      expect(await lib.rows(history)).toEqual(adopted);
      expect(await dev.diff()).toMatchObject({
        fares: {
          key: ["id", "valid_from"],
          rows_added: 1,
          rows_changed: 1,
          changes_by_column: { valid_to: 1, is_current: 1 },
        },
        latest: { key: null, rows_added: 1, rows_removed: 1 },
      });

      const workspace = await lib.open();
      const [{ name, nodes }, ...others] = await listEnvironments(workspace);
      expect([name, nodes, others]).toEqual(["Fix/요금 #1'; --", ["fares", "latest"], []]);
      expect(await dropEnvironment(workspace, name)).toEqual([]);
      const schemas = await withReader(workspace.target, (reader) => reader.schemas());
      expect(schemas.filter((schema) => schema.includes("__"))).toEqual([]);
      expect(await lib.rows(history)).toEqual(adopted);
    });
  });
}
