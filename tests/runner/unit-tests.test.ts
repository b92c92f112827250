import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { dailySums, EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";

const MODELS = {
  "models/sources.yml": EVENTS_SOURCE,
  "seeds/rates.csv": "id,rate\n1,0.5\n",
  "models/staged.sql": 'select id, day, amount from {{source "fleet" "events"}}',
  "models/priced.sql": `select s.id, s.day + 1 as due, s.amount * r.rate * {{var "markup" 1}} as price
    from {{ref "staged"}} as s left join {{ref "rates"}} as r on r.id = s.id`,
  "models/daily.sql": dailySums(),
};
const priced = (name, expected, more = "") => `
  - name: ${name}
    model: priced
    given:
      - { input: "ref('staged')", rows: [{ id: 1, day: 2025-01-31, amount: 3 }, { id: 2 }] }
      - { input: "ref('rates')", format: csv, rows: "id,rate\\n1,0.1" }
    expect: { rows: ${expected} }
    ${more}`;

describe.each(ENGINES)("on $name", (engine) => {
  test("unit tests need no warehouse, and show what differs", async () => {
    const project = await libraryProject(
      {
        ...MODELS,
        "models/units.yml": `unit_tests:
${priced("right", "[{ id: 2 }, { id: 1, due: 2025-02-01, price: 0.3 }]")}
${priced("overridden", "[{ price: 3 }, { price: null }]", "overrides: { vars: { markup: 10 } }")}
${priced("wrong", "[{ id: 1, price: 0.4 }, { id: 2 }]")}
${priced("not_rounded", "[{ id: 1.2 }, { id: 2 }]")}
${priced("counts_repeats", "[{ id: 1 }, { id: 2 }, { id: 2 }]")}
${priced("misspelt", "[{ prize: 1 }]")}
  - name: increment
    model: daily
    overrides: { macros: { is_incremental: true } }
    given: [{ input: "source('fleet', 'events')", rows: [{ day: 2025-01-01, amount: 1 }, { day: 2025-01-01, amount: 2 }] }]
    expect: { rows: [{ day: 2025-01-01, total: 3 }] }`,
      },
      engine,
    );
    const { tests } = await project.lib.test();
    expect(Object.fromEntries(tests.map(({ id, status }) => [id, status]))).toEqual({
      right: "pass",
      overridden: "pass",
      wrong: "fail",
      not_rounded: "fail",
      counts_repeats: "fail",
      misspelt: "error",
      increment: "pass",
    });
    const { code, stderr } = await project.cli("test", "-s", "wrong misspelt");
    expect(code).toBe(1);
    expect(stderr).toMatch(/units\.yml:\d+: unit test wrong failed.*\n +id +price\n.*\n +- +1 +0\.4\n +\+ +1 +0\.3/);
    expect(stderr).toContain('Did you mean "price"?');
    expect(existsSync(`${project.dir}/target/data.duckdb`)).toBe(false);
  });

  test("freshness passes, warns and fails by the age of the newest record or file", async () => {
    const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
    const declared = (settings) => ({
      "models/sources.yml": `${EVENTS_SOURCE}${settings.map((line) => `        ${line}\n`).join("")}`,
    });
    const { lib, write } = await libraryProject(
      { ...declared([]), "data/events/a.csv": eventsFile(`1,${daysAgo(5)},1`, `1,${daysAgo(50)},1`) },
      engine,
    );
    await lib.run();
    const verdict = async (...settings) => {
      write(declared(settings));
      const { ok, tests } = await lib.test();
      return { ok, ...tests[0] };
    };
    const field = "loaded_at_field: day";
    expect(await verdict(field, "freshness: { warn_after: 7 days, error_after: 9 days }")).toMatchObject({
      ok: true,
      status: "pass",
    });
    expect(await verdict(field, "freshness: { warn_after: 4d, error_after: 9d }")).toMatchObject({
      ok: true,
      status: "warn",
    });
    const inUtc = await verdict(field, "freshness: { error_after: { count: 48, period: hour } }");
    expect(inUtc).toMatchObject({ ok: false, status: "fail", message: expect.stringContaining("the limit is 2 days") });
    const inSeoul = await verdict(field, "freshness: { warn_after: 1h, time_zone: Asia/Seoul }");
    expect(Math.round((inSeoul.ageSeconds - inUtc.ageSeconds) / 3600)).toBe(9);
    expect(await verdict("freshness: { error_after: 1 day }")).toMatchObject({ status: "pass" });
  });
});

test("a unit test must give rows for all that its model reads", async () => {
  const units =
    "unit_tests: [{ name: u, model: priced, given: [{ input: \"ref('staged')\", rows: [] }], expect: { rows: [] } }]";
  const { lib } = await libraryProject({ ...MODELS, "models/units.yml": units });
  await expect(lib.open()).rejects.toThrow("models/units.yml:1: no rows are given for rates");
});
