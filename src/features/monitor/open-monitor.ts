import { Registry } from "prom-client";
import type { Workspace } from "../../compile/workspace.ts";
import type { Settings } from "../../project/load-settings.ts";
import type { RunResult } from "../../run/events.ts";
import type { SetAsideFile } from "../../run/quarantine.ts";
import type { Problem } from "../../support/errors.ts";
import type { CollectorEvent } from "../collect/collector.ts";
import { collectorMetrics } from "./collector-metrics.ts";
import { fileMetrics } from "./file-metrics.ts";
import { runMetrics } from "./run-metrics.ts";
import { type ServerHealth, type StatusServer, startStatusServer } from "./status-server.ts";
import { warehouseMetrics } from "./warehouse-metrics.ts";

interface MonitorOptions {
  readonly host: string;
  readonly port: number;
  readonly collectors: readonly string[];
  readonly signal: AbortSignal;
  warn(problem: Problem): void;
}

export interface LiveMonitor extends StatusServer {
  onCollector(event: CollectorEvent): void;
  /** Reads the warehouse, so no run may start before it resolves. */
  onBuilt(result: RunResult, workspace: Workspace, setAside: readonly SetAsideFile[]): Promise<void>;
  onRun(result: RunResult): void;
  /** A run threw, or its marts could not be shipped. */
  onError(): void;
  onCompacted(isWell: boolean): void;
}

/** Serves /metrics and /healthz, and keeps them current from what it is told. */
export async function openMonitor(settings: Settings, options: MonitorOptions): Promise<LiveMonitor> {
  const registry = new Registry();
  const countCollector = collectorMetrics(registry, options.collectors);
  const countRun = runMetrics(registry);
  const { onSetAside, onCompacted } = fileMetrics(registry);
  const refresh = await warehouseMetrics(settings, registry, options.warn);
  const collectors = Object.fromEntries(options.collectors.map((name) => [name, "starting"]));
  let status: ServerHealth["status"] = "starting";
  let hasValues = false;

  return {
    ...(await startStatusServer(options, registry, () => ({ status, collectors }))),
    onCollector(event) {
      countCollector(event);
      if (event.event === "state") collectors[event.collector] = event.state;
    },
    onCompacted,
    async onBuilt(result, workspace, setAside) {
      // A failed run may have changed nothing, but a server that starts with one still owes the last good values.
      if (result.ok || result.published || !hasValues) await refresh(workspace, options.signal);
      onSetAside(setAside);
      hasValues = true;
    },
    onRun(result) {
      countRun(result);
      status = result.ok ? "ok" : "failing";
    },
    onError() {
      countRun(undefined);
      status = "failing";
    },
  };
}
