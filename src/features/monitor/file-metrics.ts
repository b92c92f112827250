import { Gauge, type Registry } from "prom-client";
import type { SetAsideFile } from "../../run/quarantine.ts";

/** Registers the metrics of the data folder, and gives the functions that keep them current. */
export function fileMetrics(registry: Registry): {
  onSetAside(files: readonly SetAsideFile[]): void;
  onCompacted(isWell: boolean): void;
} {
  const gauge = (name: string, help: string): Gauge =>
    new Gauge({ name: `headway_${name}`, help, registers: [registry] });
  const quarantined = gauge("quarantined_files", "Files that cannot be loaded, and are set aside until they change.");
  const failed = gauge("compaction_failed", "1 if the last compaction failed.");
  return {
    onSetAside: (files) => quarantined.set(new Set(files.map(({ path }) => path)).size),
    onCompacted: (isWell) => failed.set(Number(!isWell)),
  };
}
