import type { Selection } from "../compile/select.ts";
import type { Workspace } from "../compile/workspace.ts";
import type { Emit, RunResult } from "../run/events.ts";
import { plural } from "../support/plural.ts";
import type { Invocation } from "./invoke.ts";

export interface ShipFlags extends Selection {
  readonly publish?: string;
  readonly fullRefresh?: boolean;
}

/** Throws if `--publish` names a wrong destination, so that it is refused before anything is built. */
export async function checkShipping({ publish, select, exclude }: ShipFlags, workspace: Workspace): Promise<void> {
  if (!publish) return;
  const { resolveShipping } = await import("../features/publish/resolve-shipping.ts");
  resolveShipping(workspace, publish, { select, exclude });
}

/** For `--publish`: ships the marts after a run, and says what became of them. */
export async function shipMarts(
  { flags, reporter, signal }: Invocation<ShipFlags>,
  workspace: Workspace,
  run: RunResult,
  emit: Emit = reporter.emit,
): Promise<void> {
  if (!flags.publish || !(run.ok || run.published)) return;
  const { publishMarts } = await import("../features/publish/publish-marts.ts");
  const result = await publishMarts(workspace, flags.publish, { ...flags, emit, signal });
  const { destination, shipped, unchanged, seconds } = result;
  reporter.say(
    `Shipped ${plural(shipped.length, "mart")} to ${destination}; ${unchanged.length} unchanged (${seconds.toFixed(1)} s)`,
    result,
  );
}
