// Random edits, data, selections, variables and failures on a random project, checked against a model of it in plain
// JavaScript. $HEADWAY_TEST_SEED and $HEADWAY_TEST_RUNS try other and more sequences.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withReader } from "../../src/engines/open.ts";
import { ENGINES } from "../support/engines.ts";
import { EVENTS_SOURCE, eventsFile, libraryProject } from "../support/in-process.ts";

const CONFIGS = {
  view: 'materialized="view"',
  ephemeral: 'materialized="ephemeral"',
  table: 'materialized="table"',
  merge: 'materialized="incremental" unique_key="id"',
  watermark: 'materialized="incremental"',
  partitions: 'materialized="incremental" partition_by="day"',
  snapshot: 'materialized="snapshot" unique_key="id"',
};
const INCREMENTAL = ["merge", "watermark", "partitions"];
const ROOTS = { events: '(source "fleet" "events")', inbox: '(source "main" "inbox")' };
const dayOf = (n) => `2025-01-${String(n).padStart(2, "0")}`;

const models = fc.array(
  fc.record({
    kind: fc.constantFrom(...Object.keys(CONFIGS), ...INCREMENTAL),
    parent: fc.nat(),
    readsVar: fc.constantFrom(false, false, false, true),
    readsSeed: fc.boolean(),
    isTested: fc.boolean(),
  }),
  { minLength: 4, maxLength: 6 },
);
const steps = fc.array(
  fc.record({
    action: fc.constantFrom(..."edit edit filter comment seed file file remove inbox inbox var spoil break".split(" ")),
    on: fc.nat(),
    flags: fc.constantFrom(..."plain plain plain plain keepGoing keepGoing select fullRefresh".split(" ")),
    selected: fc.nat(),
  }),
  { minLength: 8, maxLength: 8 },
);

/** The project and its data, as the model has them. */
function makeWorld(shapes, declaresParameter) {
  const nodes = shapes.map((shape, i) => {
    const parents = [...Object.keys(ROOTS), ...shapes.slice(0, i).map((_, j) => `m${j}`)];
    return { ...shape, name: `m${i}`, parent: parents[shape.parent % parents.length], add: 0, from: 0, comment: "" };
  });
  return { nodes, declaresParameter, factor: 1, day: 1, runDay: 1, events: [], inbox: [], varHasChanged: false };
}

function filesOf({ nodes, factor, declaresParameter }) {
  const sql = ({ kind, parent, add, from, comment, readsVar, readsSeed, isBroken, isSpoilt }) => {
    const input = ROOTS[parent] ?? `(ref "${parent}")`;
    const increment = {
      watermark: 'and {{after_watermark "id"}}',
      partitions: `{{#if is_incremental}} and day in ({{#touched_partitions}} select day from {{changes ${input}}} as c {{/touched_partitions}}) {{/if}}`,
    };
    return `{{config ${CONFIGS[kind]}}} ${comment}
      select id, day, cast(${isBroken ? "no_such_column" : "amount"} ${readsSeed ? "* factor" : ""} + ${isSpoilt ? -1e6 : add} as bigint) as amount
      from {{${input.slice(1, -1)}}} as p ${readsSeed ? 'cross join {{ref "factor"}} as f' : ""}
      where id >= ${from} ${nodes.find(({ name }) => name === parent)?.kind === "snapshot" ? "and is_current" : ""}
      ${readsVar ? 'and day = cast({{literal (var "run_date")}} as date)' : ""} ${increment[kind] ?? ""}`;
  };
  const tests = nodes
    .filter(({ isTested }) => isTested)
    .map(({ name }) => `{ name: ${name}, columns: [{ name: amount, tests: [{ accepted_range: { min: 0 } }] }] }`);
  return {
    "project.yml": `name: scratch\nvars: { run_date: ${dayOf(1)} }\n${declaresParameter ? "parameters: [run_date]" : ""}`,
    "seeds/factor.csv": `factor\n${factor}\n`,
    "models/sources.yml": `${EVENTS_SOURCE}  - { name: main, tables: [{ name: inbox }] }\nmodels: [${tests}]`,
    ...Object.fromEntries(nodes.map((node) => [`models/${node.name}.sql`, sql(node)])),
  };
}

async function act(world, { action, on }, project) {
  const node = world.nodes[on % world.nodes.length];
  const newDay = () => {
    const day = world.day++;
    return [0, 1].map((i) => ({ id: day * 10 + i, day: dayOf(day), amount: day + i }));
  };
  for (const each of world.nodes) if (on % 3) Object.assign(each, { isBroken: false, isSpoilt: false });
  if (action === "edit") node.add++;
  if (action === "filter") node.from = node.from ? 0 : 11;
  if (action === "comment") node.comment += "/* note */ ";
  if (action === "spoil") node.isSpoilt = true;
  if (action === "break") node.isBroken = true;
  if (action === "seed") world.factor++;
  if (action === "var") Object.assign(world, { runDay: 1 + (on % world.day), varHasChanged: true });
  if (action === "file") {
    const rows = newDay();
    world.events.push({ file: `data/events/${world.day}.csv`, rows, isPresent: true });
    project.write({ [world.events.at(-1).file]: eventsFile(...rows.map((row) => Object.values(row).join())) });
  }
  const [oldest, another] = world.events.filter(({ isPresent }) => isPresent);
  if (action === "remove" && another && oldest.isLoaded) {
    project.remove(oldest.file);
    oldest.isPresent = false;
  }
  if (action === "inbox") {
    world.inbox = newDay();
    const rows = world.inbox.map(({ id, day, amount }) => `(${id}, date '${day}', ${amount})`);
    await project.byHand(`delete from inbox; insert into inbox values ${rows}`);
  }
  project.write(filesOf(world));
}

/** Name → the rows of each published model and of the source, by id. For a snapshot, the current rows. */
async function published(world, target) {
  return withReader(target, async (reader) => {
    const tables = {};
    for (const { schema, name } of await reader.relations()) {
      if (name === "factor" || name === "inbox") continue;
      const isSnapshot = world.nodes.find((node) => node.name === name)?.kind === "snapshot";
      const { rows } = await reader.query(
        `select id, day, amount from ${schema}.${name} ${isSnapshot ? "where is_current" : ""} order by id`,
      );
      tables[name] = rows.map(([id, day, amount]) => ({ id: Number(id), day, amount: Number(amount) }));
    }
    return tables;
  });
}

/** What a node's SQL gives over its parent's published rows. */
function freshRows(world, node, tables) {
  const parent = world.nodes.find(({ name }) => name === node.parent);
  const roots = { inbox: world.inbox, events: world.events.flatMap(({ rows }) => rows) };
  const input =
    parent?.kind === "ephemeral" ? freshRows(world, parent, tables) : (roots[node.parent] ?? tables[node.parent]);
  return input
    .filter(({ id, day }) => id >= node.from && (!node.readsVar || day === dayOf(world.runDay)))
    .map((row) => ({
      ...row,
      amount: row.amount * (node.readsSeed ? world.factor : 1) + (node.isSpoilt ? -1e6 : node.add),
    }));
}

function lineOf(world, node) {
  const parent = world.nodes.find(({ name }) => name === node.parent);
  return parent ? [node, ...lineOf(world, parent)] : [node];
}

function check(world, { before, after, result, options }, seen) {
  for (const node of world.nodes.filter(({ name }) => after[name])) {
    const line = lineOf(world, node);
    const [rows, old = []] = [after[node.name], before[node.name]];
    const lost = old.filter(({ id }) => !rows.some((row) => row.id === id));
    const about = `${node.name} (${node.kind})`;
    const readsOutside = line.at(-1).parent === "inbox";
    const isLive = readsOutside && line.every(({ kind }) => kind === "view" || kind === "ephemeral");
    const mayOutlive =
      readsOutside || line.some(({ kind, readsVar }) => kind === "snapshot" || (readsVar && world.varHasChanged));

    if (!isLive && !result.published) expect(rows, `${about} is as it was`).toEqual(old);
    if (node.isTested)
      expect(
        rows.filter(({ amount }) => amount < 0),
        `${about} passes its test`,
      ).toEqual([]);
    // A model with touched partitions gives up what its parent withdraws. A snapshot's rows are held by Headway.
    const heldBySnapshot = line.slice(1).some(({ kind }) => kind === "snapshot");
    const keepsKeys =
      node.kind === "snapshot" ||
      (readsOutside && !heldBySnapshot && ["merge", "watermark"].includes(node.kind) && !options.fullRefresh);
    if (keepsKeys) expect(lost, `${about} has lost no key`).toEqual([]);
    if (!result.ok || options.select) continue;

    const fresh = freshRows(world, node, after);
    if (node.kind === "snapshot" || node.kind === "merge")
      expect(rows, `${about} has all new rows`).toEqual(expect.arrayContaining(fresh));
    if (node.kind === "snapshot") continue;
    if (!INCREMENTAL.includes(node.kind) || !mayOutlive || options.fullRefresh || lost.length)
      expect(rows, `${about} equals a fresh build`).toEqual(fresh);
    else if (rows.length > fresh.length) seen.outlived++;
    if (INCREMENTAL.includes(node.kind) && options.isOnlyVar && node.kind !== "partitions")
      expect(lost, `${about} outlives the variable`).toEqual([]);
  }
}

describe.each(ENGINES)("on $name", (engine) => {
  test("every table equals a fresh build or has lost no key, and no published row fails a test", async () => {
    const seen = { outlived: 0, passed: 0, failed: 0, partial: 0 };
    const property = fc.asyncProperty(models, steps, fc.boolean(), async (shapes, sequence, declaresParameter) => {
      const world = makeWorld(shapes, declaresParameter);
      const project = await libraryProject(filesOf(world), engine);
      await project.setTable("inbox", "select 0 as id, date '2025-01-01' as day, 0 as amount where false");
      await act(world, { action: "file", on: 0 }, project);
      const { target } = await project.lib.open();
      let before = {};
      for (const step of [{ action: "inbox", on: 0 }, ...sequence]) {
        await act(world, step, project);
        const options =
          step.flags === "select" ? { select: [`+m${step.selected % shapes.length}`] } : { [step.flags]: true };
        const result = await project.lib.attempt({ ...options, vars: { run_date: dayOf(world.runDay) } });
        const after = await published(world, target);
        const isLoaded =
          result.published &&
          result.node("source:fleet.events")?.status === "built" &&
          !result.heldBack?.includes("source:fleet.events");
        if (isLoaded && options.fullRefresh) world.events = world.events.filter(({ isPresent }) => isPresent);
        if (isLoaded) for (const file of world.events) file.isLoaded = true;
        const isSound = [
          ...Object.values(before)
            .flat()
            .map(({ amount }) => amount >= 0),
          ...world.nodes.map((node) => !node.isBroken && !node.isSpoilt),
        ];
        if (!isSound.includes(false)) expect(result.faults).toBe("");
        check(
          world,
          { before, after, result, options: { ...options, isOnlyVar: step.action === "var" && !options.fullRefresh } },
          seen,
        );
        seen[result.ok ? "passed" : result.published ? "partial" : "failed"]++;
        before = after;
      }
    });
    const { HEADWAY_TEST_SEED: seed = 20_261_221, HEADWAY_TEST_RUNS: runs = 8 } = process.env;
    await fc.assert(property, { seed: Number(seed), numRuns: Number(runs), endOnFailure: true });
    for (const [outcome, count] of Object.entries(seen)) expect(count, outcome).toBeGreaterThan(0);
  });
});
