import { Gauge, type Registry } from "prom-client";
import type { Workspace } from "../../compile/workspace.ts";
import { withReader } from "../../engines/open.ts";
import type { Settings } from "../../project/load-settings.ts";
import { newestRecord } from "../../run/testing/freshness.ts";
import { publishedAs, readState } from "../../state/state.ts";
import { formatProblem, type Place, type Problem, problemsOf } from "../../support/errors.ts";
import { type Sample, sampledGauge } from "./sampled-gauge.ts";
import { type Probe, type Show, sqlGauges } from "./sql-gauges.ts";

/** Reads the warehouse once, and never rejects. */
type Refresh = (workspace: Workspace, signal: AbortSignal) => Promise<void>;

/** Registers the metrics that come from the warehouse. Call it last, so that a declared gauge cannot take a built-in name. */
export async function warehouseMetrics(
  settings: Settings,
  registry: Registry,
  warn: (problem: Problem) => void,
): Promise<Refresh> {
  const help = "Gauge queries that failed when last tried. Their gauges keep older values.";
  const failures = new Gauge({ name: "headway_failed_queries", help, registers: [registry] });
  const sourceProbes = sourceAges(registry);
  const declared = await sqlGauges(settings, registry);
  let known = new Set<string>();

  return async (workspace, signal) => {
    const problems: Problem[] = [];
    const steps: (Show | undefined)[] = [];
    const note = (error: unknown, place?: Place): undefined => {
      for (const problem of problemsOf(error)) problems.push({ ...problem, place: problem.place ?? place });
    };
    await withReader(
      workspace.target,
      async (reader) => {
        const warehouse = { reader, state: await readState(reader), manifest: workspace.manifest };
        for (const { read, place } of [...declared, ...sourceProbes(workspace)]) {
          steps.push(await read(warehouse).catch((error: unknown) => note(error, place)));
        }
      },
      signal,
    ).catch(note);
    if (signal.aborted) return;

    // All at once, so that no scrape mixes two runs.
    for (const show of steps) show?.();
    failures.set(problems.length);
    // The same fault after every run would drown the log.
    for (const problem of problems) if (!known.has(formatProblem(problem))) warn(problem);
    known = new Set(problems.map(formatProblem));
  };
}

function sourceAges(registry: Registry): (workspace: Workspace) => Probe[] {
  const help = "Seconds since a source's newest record, or its newest file if it has no loaded_at_field.";
  const replace = sampledGauge(registry, {
    name: "headway_source_age_seconds",
    help,
    labelNames: ["source"],
    isAge: true,
  });
  const ages = new Map<string, Sample>();
  return ({ manifest }) =>
    manifest.nodes
      .filter((node) => node.kind === "source")
      .map((node) => ({
        place: node.place,
        async read({ reader, state }): Promise<Show | undefined> {
          if (node.files && !publishedAs(state, node.relation)) return undefined;
          const source = `${node.area}.${node.name}`;
          const value = await newestRecord(reader, state, node);
          if (value === undefined) ages.delete(source);
          else ages.set(source, { labels: { source }, value });
          return () => replace([...ages.values()]);
        },
      }));
}
