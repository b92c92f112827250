import { openWorkspace } from "../compile/workspace.ts";
import { openLineageUrl } from "../features/monitor/open-lineage-url.ts";
import { refuseEnvironment } from "../project/environment.ts";
import { loadSettings } from "../project/load-settings.ts";
import { type RunOptions, run } from "../run/run.ts";
import type { Invocation } from "./invoke.ts";
import { monitored, report } from "./monitored.ts";
import { checkShipping, type ShipFlags, shipMarts } from "./ship-marts.ts";

export interface RunFlags extends ShipFlags {
  readonly tests: boolean;
  readonly keepGoing?: boolean;
  readonly watch?: boolean;
  readonly dryRun?: boolean;
  readonly junit?: string;
  readonly warnError?: boolean;
}

export async function runCommand(invocation: Invocation<RunFlags>): Promise<boolean> {
  const { flags, reporter, signal } = invocation;
  if (flags.publish) refuseEnvironment(loadSettings(invocation.options).target, "--publish");
  const runOptions = { ...flags, describe: Boolean(openLineageUrl()), emit: reporter.emit, signal };
  if (flags.dryRun) return dryRun(invocation, runOptions);
  if (flags.watch) return keepRunning(invocation, runOptions);
  return monitored("run", invocation, async (workspace) => {
    await checkShipping(flags, workspace);
    const result = await run(workspace, runOptions);
    await reporter.summary(result);
    await shipMarts(invocation, workspace, result);
    return result;
  });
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
    async onRun(result, workspace, { fullRefresh }) {
      await reporter.summary(result);
      await shipMarts({ ...invocation, flags: { ...flags, fullRefresh } }, workspace, result);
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
