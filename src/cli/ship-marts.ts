import type { Workspace } from "../compile/workspace.ts";
import { type PublishOptions, publishMarts } from "../features/publish/publish-marts.ts";
import { plural } from "../support/plural.ts";
import type { Invocation } from "./action.ts";

/** Publishes the marts of a run that went well, and says what became of them. */
export async function shipMarts(
  { flags, reporter, signal }: Invocation<PublishOptions>,
  workspace: Workspace,
  targetName: string,
): Promise<void> {
  const result = await publishMarts(workspace, targetName, { ...flags, emit: reporter.emit, signal });
  const { destination, shipped, unchanged, seconds } = result;
  reporter.say(
    `Shipped ${plural(shipped.length, "mart")} to ${destination}; ${unchanged.length} unchanged (${seconds.toFixed(1)} s)`,
    result,
  );
}
