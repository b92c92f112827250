import { Counter, Gauge, type Registry } from "prom-client";
import { isFailure, type RunResult } from "../../run/events.ts";

/** Registers the runs' metrics, and gives the function to call after each. A run that threw has no result. */
export function runMetrics(registry: Registry): (result: RunResult | undefined) => void {
  const registers = [registry];
  const gauge = (name: string, help: string): Gauge => new Gauge({ name: `headway_${name}`, help, registers });
  const runs = new Counter({ name: "headway_runs_total", help: "Runs.", labelNames: ["outcome"], registers });
  const failed = gauge(
    "run_failed",
    "1 if the last run failed. What failed, and all that reads it, keeps its last good rows.",
  );
  const duration = gauge("run_duration_seconds", "How long the last run took.");
  const succeededAt = gauge("run_last_success_timestamp_seconds", "When a run last passed; 0 if none has.");
  const failedTests = gauge("failed_tests", "Tests that failed in the last run.");
  const warnedTests = gauge("warned_tests", "Tests that warned in the last run.");
  const failedNodes = gauge("failed_nodes", "Sources, seeds and models that failed in the last run.");
  for (const outcome of ["ok", "failed"]) runs.inc({ outcome }, 0);

  return (result) => {
    runs.inc({ outcome: result?.ok ? "ok" : "failed" });
    failed.set(Number(!result?.ok));
    if (!result) return;
    if (result.ok) succeededAt.setToCurrentTime();
    duration.set(result.seconds);
    failedTests.set(result.tests.filter(isFailure).length);
    warnedTests.set(result.tests.filter(({ status }) => status === "warn").length);
    failedNodes.set(result.nodes.filter(({ status }) => status === "failed").length);
  };
}
