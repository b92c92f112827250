import { afterEach, vi } from "vitest";
import { openWorkspace, query, records, run, test } from "../../src/index.ts";
import { formatProblem } from "../../src/support/errors.ts";
import { inDuckdb, inPostgres } from "./outside.ts";
import { builtIds, makeProject } from "./project.ts";

afterEach(() => vi.unstubAllEnvs());

/** A row's cells joined by `|`, with `∅` for null. */
export const asLine = (row) =>
  Object.values(row)
    .map((cell) => cell ?? "∅")
    .join("|");

/**
 * As `makeProject`, with `lib`: the same project driven through the library, which spares starting a process for each
 * step. It sets the environment, so a test may have several projects only on DuckDB.
 */
export async function libraryProject(files, engine) {
  const project = makeProject(files, await engine?.target());
  for (const name of Object.keys(process.env)) if (!(name in project.env)) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries(project.env)) if (process.env[name] !== value) vi.stubEnv(name, value);
  const options = { projectDir: project.dir };

  /** The result, with `built` (sorted ids), `node(id)` `warned` and `faults` (the warnings, and all that went wrong, as text). */
  const attempt = async ({ vars, data, ...more } = {}) => {
    const result = await run(await openWorkspace({ ...options, vars, data }), more);
    const problems = [...result.nodes.flatMap((node) => node.problems ?? []), ...result.problems];
    const failedTests = result.tests.filter(({ status }) => status === "fail" || status === "error");
    return {
      ...result,
      built: builtIds(result),
      node: (id) => result.nodes.find((node) => node.id === id),
      warned: result.warnings.map(formatProblem).join("\n"),
      faults: [...problems.map(formatProblem), ...failedTests.map(({ id, message }) => `${id} ${message ?? ""}`)].join(
        "\n",
      ),
    };
  };
  const objects = async (sql, parameters) => {
    const found = [];
    await query(options, sql, { parameters, onRows: (rows) => found.push(...records(rows)) });
    return found;
  };
  /** Runs statements as a user would, by hand. */
  const byHand = async (sql) => {
    if (engine?.byHand) return engine.byHand(sql);
    const { target } = await openWorkspace(options);
    return target.type === "duckdb" ? inDuckdb(target.path, sql) : inPostgres(project.env, sql);
  };
  return {
    ...project,
    byHand,
    /** Makes an outside table anew. */
    setTable: (name, select) =>
      byHand(
        `drop table if exists ${name} ${engine?.name === "postgres" ? "cascade" : ""}; create table ${name} as ${select}`,
      ),
    lib: {
      attempt,
      /** As `attempt`, but throws unless the run succeeds. */
      run: async (more) => {
        const result = await attempt(more);
        if (!result.ok) throw new Error(`the run failed:\n${result.faults}`);
        return result;
      },
      test: async (more) => test(await openWorkspace(options), more),
      open: (more) => openWorkspace({ ...options, ...more }),
      objects,
      rows: async (sql, parameters) => (await objects(sql, parameters)).map(asLine),
    },
  };
}

/** YAML for the source `fleet.events`, read from data/events/. */
export const EVENTS_SOURCE = `
sources:
  - name: fleet
    tables:
      - name: events
        files: events/*.csv
        if_empty: ignore
        columns:
          - { name: id, data_type: integer }
          - { name: day, data_type: date }
          - { name: amount, data_type: integer }
`;

export const eventsFile = (...lines) => `id,day,amount\n${lines.map((line) => `${line}\n`).join("")}`;

/** A model that sums `from` by day, and replaces the days that changed. */
export const dailySums = (from = '(source "fleet" "events")', config = "") => `
{{config materialized="incremental" partition_by="day" ${config}}}
{{#with ${from} as |input|}}
select day, cast(sum(amount) as bigint) as total from {{input}} as e
{{#if is_incremental}}
where exists (
  select 1 from ({{#touched_partitions}} select day from {{changes input}} {{/touched_partitions}}) as t
  where t.day is not distinct from e.day
)
{{/if}}
group by day
{{/with}}`;
