import { fork } from "node:child_process";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Quarantine } from "../run/quarantine.ts";
import { packageRoot } from "../support/package-root.ts";
import type { CompactFlags } from "./compact-command.ts";
import type { Invocation } from "./invoke.ts";

const EVERY_MS = 3_600_000;

/** Compacts now and then every hour, until the signal. It has a process of its own, so runs need not wait for it. */
export async function keepCompact(
  { flags, reporter, signal }: Invocation<object>,
  quarantine: Quarantine,
  onEnd: (isWell: boolean) => void,
): Promise<void> {
  while (!signal.aborted) {
    const child = fork(path.join(packageRoot(), "dist/compact.worker.js"), { execArgv: [] });
    const stop = (): boolean => child.kill();
    signal.addEventListener("abort", stop);
    // A file that is set aside stays loose, where it can be mended.
    const serving: CompactFlags["serving"] = { except: quarantine.files().map((file) => file.path) };
    const code = await new Promise((resolve) => {
      child
        .on("exit", resolve)
        .on("error", resolve)
        .send?.({ ...flags, serving });
    });
    signal.removeEventListener("abort", stop);
    if (signal.aborted) return;
    if (code !== 0) reporter.warn({ message: "compacting failed, and is tried again in an hour" });
    onEnd(code === 0);
    await sleep(EVERY_MS, undefined, { signal }).catch(() => undefined);
  }
}
