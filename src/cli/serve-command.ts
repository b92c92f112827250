import path from "node:path";
import { openWorkspace } from "../compile/workspace.ts";
import type { CollectorEvent } from "../features/collect/collector.ts";
import { openLineageUrl } from "../features/monitor/open-lineage-url.ts";
import { type LiveMonitor, openMonitor } from "../features/monitor/open-monitor.ts";
import { watch } from "../features/watch/watch.ts";
import { openFolder } from "../files/folders/open-folder.ts";
import { loadSettings, type Settings } from "../project/load-settings.ts";
import { isLitter } from "../project/project-files.ts";
import type { Emit } from "../run/events.ts";
import { Quarantine } from "../run/quarantine.ts";
import { together } from "../support/together.ts";
import { collectInThread } from "./collect-in-thread.ts";
import type { Invocation } from "./invoke.ts";
import { keepCompact } from "./keep-compact.ts";
import { report } from "./monitored.ts";
import { reportCollector } from "./report-collector.ts";
import type { Reporter } from "./reporter.ts";
import { checkShipping, type ShipFlags, shipMarts } from "./ship-marts.ts";

export interface ServeFlags extends ShipFlags {
  readonly collect?: readonly string[];
  readonly compact: boolean;
  readonly host: string;
  readonly port: number;
}

export async function serveCommand(invocation: Invocation<ServeFlags>): Promise<void> {
  const { flags, options, reporter, signal } = invocation;
  const settings = loadSettings(options);
  const { root, dataLocation } = settings;
  const names = flags.collect ?? [];
  if (flags.publish) await checkShipping(flags, await openWorkspace(options));
  const monitor = await openMonitor(settings, { ...flags, collectors: names, signal, warn: reporter.warn });
  reporter.notice(`Serving ${monitor.url}/metrics and /healthz. Ctrl-C stops.`);

  let stopWaiting = (): void => undefined;
  const firstFile = new Promise<void>((resolve) => {
    stopWaiting = resolve;
  });
  const onCollector = (event: CollectorEvent): void => {
    monitor.onCollector(event);
    reportCollector(event, reporter);
    if (event.event === "landed") stopWaiting();
  };
  const collect = async (stop: AbortSignal): Promise<void> => {
    stop.addEventListener("abort", stopWaiting);
    if (names.length) await collectInThread({ root, dataLocation, names }, stop, onCollector);
  };
  const build = async (stop: AbortSignal): Promise<void> => {
    // A run on an empty folder fails, and would raise an alarm at every first start.
    if (names.length && (await isEmpty(dataLocation)) && !stop.aborted) await firstFile;
    if (!stop.aborted) await keepFresh({ ...invocation, signal: stop }, settings, monitor);
  };
  await together([collect, build], signal).finally(monitor.close);
}

async function keepFresh(invocation: Invocation<ServeFlags>, settings: Settings, monitor: LiveMonitor): Promise<void> {
  const { flags, options, reporter, signal } = invocation;
  const about = { command: "run", options: flags, settings } as const;
  const { select, exclude } = flags;
  const quarantine = new Quarantine();
  const describe = Boolean(openLineageUrl());
  let compacting: Promise<void> | undefined;
  await watch(options, {
    signal,
    runOptions: { select, exclude, describe, keepGoing: true, quarantine, emit: quietly(reporter) },
    async onRun(result, workspace) {
      await reporter.summary(result);
      const outcome = { ...about, manifest: workspace.manifest, result, setAside: quarantine.files() };
      try {
        await shipMarts(invocation, workspace, result, (event) => event.event === "warning" && reporter.emit(event));
        void report(outcome, reporter);
      } finally {
        await monitor.onBuilt(result, workspace, outcome.setAside);
        // Not before the first run, which finds the bad files and loads those that are due to be deleted.
        if (flags.compact) compacting ??= keepCompact(invocation, quarantine, monitor.onCompacted);
      }
      monitor.onRun(result);
    },
    onError(error) {
      reporter.error(error);
      void report({ ...about, error }, reporter);
      monitor.onError();
    },
  });
  await compacting;
}

/** With a run every few seconds, the log has room for warnings, and for each notice once. */
function quietly(reporter: Reporter): Emit {
  const said = new Set<string>();
  return (event) => {
    if (event.event === "warning") reporter.emit(event);
    if (event.event !== "notice" || said.has(event.message)) return;
    said.add(event.message);
    reporter.emit(event);
  };
}

async function isEmpty(dataLocation: string): Promise<boolean> {
  const folder = await openFolder(dataLocation);
  const files = await folder.list("").finally(() => folder.close());
  return files.every((file) => isLitter(path.posix.basename(file.path)));
}
