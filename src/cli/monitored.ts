import { existsSync } from "node:fs";
import path from "node:path";
import { openWorkspace, type Workspace } from "../compile/workspace.ts";
import { openLineageUrl } from "../features/monitor/open-lineage-url.ts";
import type { RunOutcome } from "../features/monitor/run-outcome.ts";
import { loadSettings } from "../project/load-settings.ts";
import type { RunResult } from "../run/events.ts";
import { problemsOf } from "../support/errors.ts";
import type { Invocation } from "./invoke.ts";
import type { writeJunit } from "./junit.ts";
import type { Reporter } from "./reporter.ts";

/** Tells the webhook and the OpenLineage server of production's runs. Where neither can be set, their code is not even loaded. */
export async function report(outcome: RunOutcome, reporter: Reporter): Promise<void> {
  if (outcome.settings.target.environment) return;
  const isSet = process.env.HEADWAY_WEBHOOK_URL || openLineageUrl();
  if (!isSet && !existsSync(path.join(outcome.settings.root, "monitor.yml"))) return;
  const { reportRun } = await import("../features/monitor/report-run.ts");
  await reportRun(outcome, reporter.warn);
}

/** Opens the workspace, does a run or test in it, and reports how that ended, also if it throws. */
export async function monitored(
  command: RunOutcome["command"],
  { flags, options, reporter, signal }: Invocation<NonNullable<RunOutcome["options"]> & { readonly junit?: string }>,
  work: (workspace: Workspace) => Promise<RunResult>,
): Promise<boolean> {
  let workspace: Workspace | undefined;
  const junit = async (outcome: Parameters<typeof writeJunit>[2]): Promise<void> => {
    if (flags.junit) (await import("./junit.ts")).writeJunit(flags.junit, workspace?.name ?? "headway", outcome);
  };
  try {
    workspace = await openWorkspace({ ...options, forRun: command === "run" });
    const result = await work(workspace);
    await report({ command, options: flags, settings: workspace, manifest: workspace.manifest, result }, reporter);
    await junit(result);
    return result.ok;
  } catch (error) {
    const stopped = {
      nodes: [],
      tests: [],
      problems: problemsOf(error),
      seconds: 0,
      startedAt: new Date().toISOString(),
    };
    // If the report cannot be written, the first fault is still the one to show.
    await junit(stopped).catch(() => undefined);
    // If the settings themselves are broken, this throws their error again.
    const settings = workspace ?? loadSettings(options);
    if (!signal.aborted)
      await report({ command, options: flags, settings, manifest: workspace?.manifest, error }, reporter);
    throw error;
  }
}
