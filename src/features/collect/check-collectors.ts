import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { SAMPLE_FOLDER } from "../../project/load-settings.ts";
import { UsageError } from "../../support/errors.ts";
import { packageRoot } from "../../support/package-root.ts";
import type { Collector, CollectorEvent, KafkaCollector, MqttCollector } from "./collector.ts";
import { quotaId } from "./quota.ts";

/** Whether the data folder lies in the synthetic sample, the project's or Headway's own. */
export function isSample(root: string, dataLocation: string): boolean {
  const real = (folder: string): string => `${existsSync(folder) ? realpathSync(folder) : folder}${path.sep}`;
  return [root, packageRoot()].some((base) => real(dataLocation).startsWith(real(path.join(base, SAMPLE_FOLDER))));
}

/** Real records among the synthetic ones would falsify both, and the sample is under version control. */
export function refuseSample(root: string, dataLocation: string): void {
  if (isSample(root, dataLocation)) {
    throw new UsageError({
      message: "the data folder is the synthetic sample, and collectors do not write there",
      hint: "Name a folder for real data: --data DIR, or data: in project.yml.",
    });
  }
}

/** It stays connected to a broker, where the others poll. */
export function subscribes(collector: Collector): collector is MqttCollector | KafkaCollector {
  return collector.type === "mqtt" || collector.type === "kafka";
}

/** The collector's API key or password, or "" if it needs none. */
export function secretOf(name: string, collector: Collector): string {
  const variable = subscribes(collector) ? collector.password_env : collector.key_env;
  if (!variable) return "";
  const secret = subscribes(collector) ? process.env[variable] : process.env[variable]?.trim();
  if (secret) return secret;
  throw new UsageError(`collector "${name}" needs the environment variable ${variable}, which is not set`);
}

/** A warning for each quota that the schedules would pass, even with one page an item and no retry. */
export function quotaWarnings(collectors: ReadonlyMap<string, Collector>): CollectorEvent[] {
  const quotas = new Map<string, { names: string[]; calls: number; limit: number }>();
  for (const [name, collector] of collectors) {
    if (collector.type !== "http" || !collector.daily_quota) continue;
    const id = quotaId(collector, secretOf(name, collector));
    const { names = [], calls = 0 } = quotas.get(id) ?? {};
    const own = collector.items.length * Math.ceil(86_400 / collector.every);
    quotas.set(id, { names: [...names, name], calls: calls + own, limit: collector.daily_quota });
  }
  return [...quotas.values()]
    .filter(({ calls, limit }) => calls > limit)
    .map(({ names, calls, limit }) => ({
      event: "caution",
      collector: names.join(", "),
      message:
        `the schedule needs ${calls} calls per day and the daily quota is ${limit}, so polling will pause after ` +
        `about ${((24 * limit) / calls).toFixed(1)} hours. Raise "every", or ask for less.`,
    }));
}
