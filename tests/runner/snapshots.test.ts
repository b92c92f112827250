import { describe, expect, test } from "vitest";
import { prune } from "../../src/index.ts";
import { ENGINES } from "../support/engines.ts";
import { libraryProject } from "../support/in-process.ts";

const TYPES = `seeds: [{ name: fleet, columns: [{ name: id, data_type: integer }, { name: colour, data_type: text }, { name: at, data_type: timestamp }] }]`;
const snapshot = (config, columns = "id, colour") =>
  `{{config materialized="snapshot" unique_key="id" ${config}}} select ${columns} from {{ref "fleet"}}`;

describe.each(ENGINES)("on $name", (engine) => {
  const make = async (sql) => {
    const project = await libraryProject({ "seeds/fleet.yml": TYPES, "models/history.sql": sql }, engine);
    const clocks = new Map();
    /** Runs with the table in this state. */
    const see = async (...lines) => {
      const rows = lines.map((line) => (line.split(",").length === 3 ? line : `${line},2000-01-01 00:00:00`));
      project.write({ "seeds/fleet.csv": `id,colour,at\n${rows.join("\n")}\n` });
      const result = await project.lib.attempt();
      clocks.set(Date.parse(result.startedAt), `run${clocks.size + 1}`);
      return result;
    };
    /** The history, with the clock value of each run replaced by its number. */
    const history = async (columns = "id, colour, valid_from, valid_to, is_current") =>
      (await project.lib.rows(`select ${columns} from history order by id nulls last, valid_from`)).map((row) =>
        row.replace(
          /\d{4}-[\d-]+T[\d:.]+/g,
          (time) => clocks.get(Date.parse(`${time}Z`)) ?? time.replace("T00:00:00", ""),
        ),
      );
    return { ...project, see, history };
  };

  test("check opens half-open versions on one clock value, and null counts as a value", async () => {
    const { see, history } = await make(snapshot(""));
    await see("1,red", "2,", "3,blue", ",grey");
    await see("1,", "2,green", "3,blue", ",black");
    expect(await history()).toEqual([
      "1|red|run1|run2|false",
      "1|∅|run2|∅|true",
      "2|∅|run1|run2|false",
      "2|green|run2|∅|true",
      "3|blue|run1|∅|true",
      "∅|grey|run1|run2|false",
      "∅|black|run2|∅|true",
    ]);
  });

  test("unchanged input writes nothing, and only check_cols count", async () => {
    const { see, history } = await make(snapshot('check_cols="colour"', 'id, colour, "at"'));
    await see("1,red");
    const result = await see("1,red,2020-01-01 00:00:00");
    expect(result.node("history")).toMatchObject({ status: "built", rows: 0 });
    expect(await history()).toEqual(["1|red|run1|∅|true"]);
  });

  test.each([
    ["ignore", ["2|blue|run1|∅|true"]],
    ["invalidate", ["2|blue|run1|run2|false", "2|blue|run4|∅|true"]],
    ["new_record", ["2|blue|run1|run2|false|false", "2|blue|run2|run4|false|true", "2|blue|run4|∅|true|false"]],
  ])("hard_deletes=%s handles a row that vanishes and returns", async (policy, expected) => {
    const { see, history } = await make(snapshot(`hard_deletes="${policy}"`));
    await see("1,red", "2,blue");
    await see("1,red");
    await see("1,green");
    await see("1,green", "2,blue");
    expect((await history("*")).filter((row) => row.startsWith("2"))).toEqual(expected);
  });

  test("timestamp dates versions by updated_at, and a return with an old date does not overlap", async () => {
    const { see, history } = await make(
      snapshot('strategy="timestamp" updated_at="at" hard_deletes="invalidate"', 'id, colour, "at"'),
    );
    await see("1,red,2020-01-01 00:00:00", "2,blue,2020-01-01 00:00:00");
    await see("1,ignored,2020-01-01 00:00:00");
    await see("1,green,2020-02-01 00:00:00", "2,blue,2020-01-01 00:00:00");
    await see("1,older,2020-01-15 00:00:00", "2,pink,2020-03-01 00:00:00");
    expect(await history()).toEqual([
      "1|red|2020-01-01|2020-02-01|false",
      "1|green|2020-02-01|∅|true",
      "2|blue|2020-01-01|run2|false",
      "2|blue|run3|run4|false",
      "2|pink|run4|∅|true",
    ]);
    expect((await see("1,green,")).faults).toContain("at is null in some rows");
  });

  test("repeated keys and failing tests are refused before anything is written", async () => {
    const { see, history, write } = await make(snapshot(""));
    write({ "models/h.yml": "models: [{ name: history, tests: [{ row_count: { max: 2 } }] }]" });
    await see("1,red", "2,blue");
    expect((await see("1,green", "1,pink")).faults).toContain("the unique_key repeats: id=1 (2 rows)");
    expect((await see("1,green", "2,blue")).faults).toContain("row_count_history");
    expect(await history()).toEqual(["1|red|run1|∅|true", "2|blue|run1|∅|true"]);
  });

  test("no edit, flag or command discards history", async () => {
    const { see, history, write, remove, lib } = await make(snapshot(""));
    await see("1,red");
    await see("1,green");
    await lib.run({ fullRefresh: true });
    write({ "models/history.sql": snapshot("", "id, 5 as seats") });
    await see("1,green");
    const whole = ["1|red|∅|run1|run2|false", "1|green|∅|run2|run3|false", "1|∅|5|run3|∅|true"];
    expect(await history("*")).toEqual(whole);

    write({ "models/history.sql": snapshot("", "id, true as seats") });
    expect((await lib.attempt()).faults).toContain("no longer fit the history");
    write({ "models/history.sql": snapshot("", "id, colour").replace('"id"', '"colour"') });
    expect((await lib.attempt()).faults).toContain("the history is keyed by id");
    write({ "models/history.sql": '{{config materialized="table"}} select 1 as id' });
    await expect(lib.attempt({ fullRefresh: true })).rejects.toThrow("holds the history of a snapshot");
    remove("models/history.sql");
    expect(await prune(await lib.open(), { drop: true })).toEqual({
      orphans: [],
      irreplaceable: [],
      snapshots: [{ schema: "main", name: "history" }],
    });
    expect(await history("*")).toEqual(whole);
  });
});
