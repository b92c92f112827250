import { loadCollectors } from "../features/collect/load-collectors.ts";
import { runCollectors } from "../features/collect/run-collectors.ts";
import { loadSettings } from "../project/load-settings.ts";
import { COLLECTOR_PRESETS } from "../transit/collector-presets.ts";
import type { Invocation } from "./invoke.ts";
import { reportCollector } from "./report-collector.ts";

export interface CollectFlags {
  readonly once?: boolean;
}

export function collectCommand({ args, flags, options, reporter, signal }: Invocation<CollectFlags>): Promise<boolean> {
  const { root, dataLocation } = loadSettings(options);
  return runCollectors(loadCollectors(root, args, COLLECTOR_PRESETS), {
    root,
    dataLocation,
    once: flags.once,
    signal,
    emit: (event) => reportCollector(event, reporter),
  });
}
