import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { onTestFinished, vi } from "vitest";
import { loadCollectors } from "../../src/features/collect/load-collectors.ts";
import { runCollectors } from "../../src/features/collect/run-collectors.ts";
import { COLLECTOR_PRESETS } from "../../src/transit/collector-presets.ts";
import { scratchFolder, writeFiles } from "./project.ts";

/** Retries `check` until it stops throwing. The limit only ends a test that has gone wrong. */
export const eventually = (check) => vi.waitFor(check, { timeout: 120_000, interval: 50 });

/** The text of each file below `folder` by its path there, in order of name. */
export function filesBelow(folder) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }).sort() : [];
  const files = names.filter((name) => statSync(path.join(folder, name), { throwIfNoEntry: false })?.isFile());
  return Object.fromEntries(files.map((name) => [name, readFileSync(path.join(folder, name), "utf8")]));
}

/** Every line of every file below `folder`, parsed. */
export function linesBelow(folder) {
  const lines = Object.values(filesBelow(folder)).flatMap((text) => text.trimEnd().split("\n"));
  return lines.map((line) => JSON.parse(line));
}

/** Runs collectors in this process, in the project folder `root`, until `stop` or the end of the test. */
export function startCollectors(collectors, { root = scratchFolder(), once = false } = {}) {
  writeFiles(root, { "collectors.yml": JSON.stringify({ collectors }) });
  const [events, stopper, data] = [[], new AbortController(), path.join(root, "data")];
  const done = runCollectors(loadCollectors(root, Object.keys(collectors), COLLECTOR_PRESETS), {
    root,
    once,
    dataLocation: data,
    signal: stopper.signal,
    emit: (event) => events.push(event),
  });
  const stop = () => {
    stopper.abort();
    return done;
  };
  onTestFinished(() => stop().catch(() => undefined));
  const told = (kind) => events.filter(({ event }) => event === kind);
  return { root, data, done, stop, events, told, faults: () => told("fault").map(({ message }) => message) };
}
