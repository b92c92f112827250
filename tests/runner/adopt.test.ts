import { describe, expect, test } from "vitest";
import { adopt } from "../../src/index.ts";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";

describe.each(ENGINES)("adopt on $name", (engine) => {
  test("an incremental model keeps the adopted rows as they were, and a bad table is left alone", async () => {
    const project = await libraryProject(
      {
        "seeds/input.csv": "id,note\n1,again\n2,again\n3,new\n",
        "models/log.sql": `{{config materialized="incremental" unique_key="id"}} select * from {{ref "input"}} where {{after_watermark "id"}}`,
        "models/fares.sql": '{{config materialized="snapshot" unique_key="id"}} select 1 as id',
      },
      engine,
    );
    const { lib } = project;
    const take = async (model, from) => adopt(await lib.open(), model, { from });
    await expect(take("log")).rejects.toThrow(/there is no table main\.log/);
    await expect(take("input")).rejects.toThrow(/only an incremental model or a snapshot/);
    await project.setTable("log", "select * from (values (1, 'first'), (1, 'twice')) as v (id, note)");
    await expect(take("log")).rejects.toThrow(/the unique_key repeats: id=1/);
    expect(await lib.rows("select count(*) from log")).toEqual(["2"]);
    await project.byHand("update log set id = 2 where note = 'twice'; create view on_log as select note from log");
    expect(await take("log")).toMatchObject({ rows: 2, original: undefined });
    await expect(take("log")).rejects.toThrow(/already built/);

    await expect(take("fares", "log")).rejects.toThrow(/has no dbt_valid_from/);
    await project.setTable(
      "old",
      "select 1 as id, date '2024-01-01' + n as dbt_valid_from, cast(null as date) as dbt_valid_to from (values (0), (1)) as v (n)",
    );
    await expect(take("fares", "main.old")).rejects.toThrow(/such as id=1, .* is open although a later one exists/);
    await project.byHand("update old set dbt_valid_to = date '2024-01-02' where dbt_valid_from = date '2024-01-01'");
    expect(await take("fares", "main.old")).toMatchObject({ rows: 2, original: { name: "old" } });

    await lib.run();
    expect(await lib.rows("select note from on_log order by 1")).toEqual(["first", "new", "twice"]);
    expect(await lib.rows("select valid_to, is_current from fares order by valid_from")).toEqual([
      "2024-01-02T00:00:00|false",
      "∅|true",
    ]);
    expect((await lib.run()).built).toEqual([]);
  });
});
