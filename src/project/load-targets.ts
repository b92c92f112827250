import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import { didYouMean } from "../support/did-you-mean.ts";
import { type Place, UsageError } from "../support/errors.ts";
import { defaultMemoryLimit, parseSize } from "../support/memory-budget.ts";
import { isUrl, resolveLocation } from "./location.ts";
import { readYaml } from "./parse-yaml.ts";
import { profileSchema, type TargetEntry } from "./profile-schema.ts";
import type { Target } from "./target.ts";

export interface Targets {
  readonly names: readonly string[];
  readonly defaultName: string;
  /** Reads the environment only for the target asked for, so that the others' variables may be unset. */
  resolve(name: string): Target;
}

const BUILT_IN: Readonly<Record<string, TargetEntry>> = {
  duckdb: { type: "duckdb" },
  postgres: { type: "postgres" },
  spark: { type: "spark" },
};

export function loadTargets(root: string, dataLocation: string): Targets {
  const file = path.join(root, "profiles.yml");
  const profile = existsSync(file) ? readYaml(file, profileSchema, "profiles.yml") : undefined;
  const entries = new Map(Object.entries({ ...BUILT_IN, ...profile?.value.targets }));
  const names = [...entries.keys()];
  const resolve = (name: string): Target => {
    const entry = entries.get(name);
    if (!entry) {
      const hint = didYouMean(name, names) ?? `The targets are ${names.join(", ")}.`;
      throw new UsageError({ message: `unknown target "${name}"`, hint });
    }
    const placeOf = (key: string): Place | undefined => profile?.placeOf(["targets", name, key]);
    return toTarget(name, expanded(entry, placeOf), { root, dataLocation, placeOf });
  };
  return { names, defaultName: profile?.value.target ?? "duckdb", resolve };
}

type PlaceOf = (key: string) => Place | undefined;

/** Fills in environment variables. A setting that comes out empty counts as absent. */
function expanded(entry: TargetEntry, placeOf: PlaceOf): TargetEntry {
  const settings = Object.entries(entry).map(([key, value = ""]) => [
    key,
    value.replace(/\$\{(\w+)(?::-([^}]*))?\}/g, (_all, variable: string, fallback?: string) => {
      const found = process.env[variable] || (fallback ?? process.env[variable]);
      if (found !== undefined) return found;
      throw new UsageError({ place: placeOf(key), message: `the environment variable ${variable} is not set` });
    }),
  ]);
  return Object.fromEntries(settings.filter(([, value]) => value !== ""));
}

function toTarget(
  name: string,
  entry: TargetEntry,
  at: { root: string; dataLocation: string; placeOf: PlaceOf },
): Target {
  const { env } = process;
  const number = (key: string, text: string | undefined, least: number): number | undefined => {
    if (text === undefined) return undefined;
    if (/^\d+(\.\d+)?$/.test(text) && Number(text) >= least) return Number(text);
    throw new UsageError({ place: at.placeOf(key), message: `"${key}" must be a number from ${least}, not "${text}"` });
  };
  const memory_limit = env.HEADWAY_MEMORY_LIMIT || (entry.memory_limit ?? defaultMemoryLimit());
  if (!parseSize(memory_limit)) {
    throw new UsageError(`memory_limit must be a size such as 2GB, not "${memory_limit}"`);
  }
  const threads = Math.floor(
    number("threads", entry.threads, 1) ?? (entry.type === "duckdb" ? Math.min(4, availableParallelism()) : 4),
  );
  const common = { name, threads, memory_limit, lock_wait: number("lock_wait", entry.lock_wait, 0) ?? 10 };

  switch (entry.type) {
    case "duckdb": {
      const folderName = path.basename(isUrl(at.dataLocation) ? at.dataLocation.replace("://", "/") : at.dataLocation);
      const byDefault = env.HEADWAY_DUCKDB_PATH || path.join(at.root, "target", `${folderName || "data"}.duckdb`);
      return { ...entry, ...common, path: entry.path ? path.resolve(at.root, entry.path) : path.resolve(byDefault) };
    }
    case "postgres": {
      const publish_wait = number("publish_wait", entry.publish_wait, 0) ?? 30;
      return { ...entry, ...common, port: number("port", entry.port, 1), publish_wait };
    }
    case "spark":
      return {
        ...entry,
        ...common,
        host: entry.host ?? (env.HEADWAY_SPARK_HOST || "127.0.0.1"),
        port: number("port", entry.port ?? (env.HEADWAY_SPARK_PORT || undefined), 1) ?? 10_000,
        user: entry.user ?? (env.HEADWAY_SPARK_USER || undefined),
        password: entry.password ?? (env.HEADWAY_SPARK_PASSWORD || undefined),
        staging_on_spark: entry.staging_on_spark ?? (env.HEADWAY_SPARK_STAGING_ON_SPARK || undefined),
        staging: resolveLocation(at.root, entry.staging ?? (env.HEADWAY_SPARK_STAGING || "target/spark-staging")),
      };
  }
}
