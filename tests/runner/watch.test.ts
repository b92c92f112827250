import { appendFileSync, renameSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { ENGINES } from "../support/engines.ts";
import { EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";

const total = (sum) =>
  `{{config materialized="table"}} select cast(${sum} as bigint) as n from {{source "fleet" "events"}}`;

describe.each(ENGINES)("on $name", (engine) => {
  test("run --watch rebuilds just what a save or a new file affects, and survives what is broken", async () => {
    const project = await libraryProject(
      {
        "models/sources.yml": EVENTS_SOURCE,
        "models/total.sql": total("sum(amount)"),
        "models/other.sql": '{{config materialized="table"}} select 1 as n',
        "data/events/a.csv": eventsFile("1,2025-01-01,1"),
      },
      engine,
    );
    const { dir, write, lib } = project;
    const { child, done, output } = project.start("run", "--watch");
    onTestFinished(() => child.kill("SIGKILL"));
    let seen = 0;
    /** Waits for output that matches, and gives all that is new. */
    const until = async (pattern) => {
      await expect.poll(() => output().slice(seen), { timeout: 60_000 }).toMatch(pattern);
      const news = output().slice(seen);
      seen += news.length;
      return news;
    };
    /** The ids built up to the next publishing, and the total then. Reading it shows that the idle watcher holds no lock. */
    const published = async () => {
      const built = [...(await until(/^built[\s\S]*Published\./m)).matchAll(/^built +(\S+)/gm)].map(([, id]) => id);
      return `${[...new Set(built)].sort().join(" ")} → ${await lib.rows("select n from total")}`;
    };
    expect(await published()).toBe("other source:fleet.events total → 1");

    write({ "models/total.sql": total("sum(amount) + nope") });
    await until(/total\.sql:1: .*nope/);
    write({ "models/total.sql": total("sum(amount) * {{factor}}") });
    await until(/unknown name "factor"/);
    write({ "macros/factor.sql": "10" });
    expect(await published()).toBe("total → 10");

    // As editors do that save to another name and rename.
    for (const factor of [20, 30]) {
      write({ "macros/.factor.sql.tmp": String(factor) });
      renameSync(`${dir}/macros/.factor.sql.tmp`, `${dir}/macros/factor.sql`);
      expect(await published()).toBe(`total → ${factor}`);
    }

    write({ "data/events/b.csv": `${eventsFile()}2,"2025-01` });
    await until(/error: .*events\/b\.csv/);
    appendFileSync(`${dir}/data/events/b.csv`, '-02",2\n');
    expect(await published()).toBe("source:fleet.events total → 90");

    write({ "models/total.yml": "models: [{ name: total, tests: [{ expression: n < 0 }] }]" });
    expect(await until(/expression_total failed/)).not.toMatch(/^built/m);
    child.kill("SIGINT");
    expect((await done).code).toBe(0);
  });
});
