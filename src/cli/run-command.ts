import type { Selection } from "../compile/select.ts";
import { openWorkspace, type Workspace } from "../compile/workspace.ts";
import { refuseEnvironment } from "../project/environment.ts";
import { loadSettings } from "../project/load-settings.ts";
import type { RunResult } from "../run/events.ts";
import { type RunOptions, run } from "../run/run.ts";
import { plural } from "../support/plural.ts";
import type { Invocation } from "./invoke.ts";
import { monitored, report } from "./monitored.ts";

export interface RunFlags extends Selection {
  readonly fullRefresh?: boolean;
  readonly tests: boolean;
  readonly keepGoing?: boolean;
  readonly watch?: boolean;
  readonly dryRun?: boolean;
  readonly publish?: string;
  readonly junit?: string;
  readonly warnError?: boolean;
}

export async function runCommand(invocation: Invocation<RunFlags>): Promise<boolean> {
  const { flags, reporter, signal } = invocation;
  if (flags.publish) refuseEnvironment(loadSettings(invocation.options).target, "--publish");
  const runOptions = { ...flags, describe: Boolean(process.env.OPENLINEAGE_URL), emit: reporter.emit, signal };
  if (flags.dryRun) return dryRun(invocation, runOptions);
  if (flags.watch) return keepRunning(invocation, runOptions);
  return monitored("run", invocation, async (workspace) => {
    // A wrong destination is refused before anything is built.
    if (flags.publish)
      (await import("../features/publish/resolve-shipping.ts")).resolveShipping(workspace, flags.publish, flags);
    return conclude(invocation, workspace, await run(workspace, runOptions));
  });
}

async function conclude(invocation: Invocation<RunFlags>, workspace: Workspace, result: RunResult): Promise<RunResult> {
  const { flags, reporter } = invocation;
  reporter.summary(result);
  if (flags.publish && (result.ok || result.published)) await shipMarts(invocation, workspace, flags.publish);
  return result;
}

async function dryRun({ options, reporter }: Invocation<RunFlags>, runOptions: RunOptions): Promise<boolean> {
  const { nodes } = await run(await openWorkspace(options), runOptions);
  const planned = nodes.filter(({ status }) => status === "planned");
  for (const { id, reason } of planned) reporter.say(`${id}: ${reason}`, { id, reason });
  reporter.say(
    `Would build ${planned.length}; ${nodes.filter(({ status }) => status === "unchanged").length} unchanged.`,
  );
  return true;
}

async function keepRunning(invocation: Invocation<RunFlags>, runOptions: RunOptions): Promise<boolean> {
  const { watch } = await import("../features/watch/watch.ts");
  const { flags, options, reporter, signal } = invocation;
  const about = { command: "run", options: flags, settings: loadSettings(options) } as const;
  const waiting = (): void => reporter.notice("Watching for changes. Ctrl-C stops.");
  await watch(options, {
    signal,
    runOptions,
    async onRun(result, workspace) {
      await conclude(invocation, workspace, result);
      void report({ ...about, manifest: workspace.manifest, result }, reporter);
      waiting();
    },
    onError(error) {
      reporter.error(error);
      void report({ ...about, error }, reporter);
      waiting();
    },
  });
  return true;
}

/** Ships the marts of a run that went well, and says what became of them. */
async function shipMarts(
  { flags, reporter, signal }: Invocation<RunFlags>,
  workspace: Workspace,
  targetName: string,
): Promise<void> {
  const { publishMarts } = await import("../features/publish/publish-marts.ts");
  const result = await publishMarts(workspace, targetName, { ...flags, emit: reporter.emit, signal });
  const { destination, shipped, unchanged, seconds } = result;
  reporter.say(
    `Shipped ${plural(shipped.length, "mart")} to ${destination}; ${unchanged.length} unchanged (${seconds.toFixed(1)} s)`,
    result,
  );
}
