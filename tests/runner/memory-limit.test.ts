import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { withEngine } from "../../src/engines/open.ts";
import { joinThreadPool } from "../../src/files/thread-pool.ts";
import { memoryBudget, parseSize } from "../../src/support/memory-budget.ts";
import { libraryProject } from "../support/in-process.ts";
import { specOf } from "../support/sources.ts";

test("a size is read in decimal or binary units", () => {
  expect(["2GB", "1.5 gb", "512MiB", "2", "2 GBs"].map(parseSize)).toEqual([2e9, 1.5e9, 2 ** 29, undefined, undefined]);
});

test("a small limit on a large machine leaves cores idle, not each thread without memory", () => {
  expect(memoryBudget("2GB", 2)).toEqual({ buffers: 700e6, duckdbThreads: 2, readingThreads: 2 });
  expect(memoryBudget("2GB", 64)).toEqual({ buffers: 700e6, duckdbThreads: 4, readingThreads: 5 });
  expect(memoryBudget("64GB", 64)).toMatchObject({ duckdbThreads: 64, readingThreads: 8 });
  expect(memoryBudget("150MB", 4)).toEqual({ buffers: 50e6, duckdbThreads: 1, readingThreads: 1 });
});

test("DuckDB gets its share, and what cannot fit names the setting", async () => {
  const { lib } = await libraryProject({
    "profiles.yml": "targets: { duckdb: { type: duckdb, memory_limit: 150MB } }",
    "models/m.sql": '{{config materialized="table"}} select list(i) as numbers from range(50000000) as r (i)',
  });
  expect(await lib.rows("select current_setting('memory_limit')")).toEqual(["47.6 MiB"]);
  expect((await lib.attempt()).faults).toMatch(/Out of Memory.*\n {2}Raise memory_limit/);
  vi.stubEnv("HEADWAY_MEMORY_LIMIT", "much");
  await expect(lib.open()).rejects.toThrow('memory_limit must be a size such as 2GB, not "much"');
});

test("the records of very many files are read back whole under a small limit", async () => {
  const { lib } = await libraryProject({
    "profiles.yml": "targets: { duckdb: { type: duckdb, memory_limit: 300MB } }",
  });
  const entry = (i, value) => ({ scope: i % 3 ? "files" : "other", key: `folder/${i}.xml`, value });
  const entries = Array.from({ length: 240_000 }, (_, i) => entry(i, String(i).repeat(12)));
  await withEngine((await lib.open()).target, async (engine) => {
    await engine.publish([], entries);
    await engine.publish([], [entry(1, "changed"), entry(100_000, null)]);
    const state = await engine.readState("files");
    expect(state.size).toBe(159_999);
    expect(entries.filter(({ scope, key, value }) => scope === "files" && state.get(key) !== value)).toEqual([
      entries[1],
      entries[100_000],
    ]);
    expect(state.get("folder/1.xml")).toBe("changed");
  });
});

test("the reading threads keep no memory for each batch that they have read, whatever its size", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const heldMegabytes = () => {
    // The second collection waits for the first to free its buffers.
    collect();
    collect();
    return process.memoryUsage().arrayBuffers / 1e6;
  };
  const pool = joinThreadPool(specOf({ columns: [{ name: "a" }] }), 2);
  try {
    const before = heldMegabytes();
    for (let turn = 0; turn < 40; turn++) {
      const bytes = Buffer.from('{"a": 1}'.padEnd((1 + (turn % 5)) * 1e6));
      const { rows } = await pool.read([{ document: { file: "f.jsonl", name: "f.jsonl" }, bytes }]);
      expect(rows.count).toBe(1);
    }
    expect(heldMegabytes() - before).toBeLessThan(20);
  } finally {
    await pool.leave();
  }
});
