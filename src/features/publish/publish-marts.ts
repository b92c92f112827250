import type { Selection } from "../../compile/select.ts";
import type { Workspace } from "../../compile/workspace.ts";
import type { Engine } from "../../engines/engine.ts";
import { isFileTarget, withEngine, withReader } from "../../engines/open.ts";
import type { Emit } from "../../run/events.ts";
import { readProjectState } from "../../state/project-state.ts";
import { publishedAs, readState } from "../../state/state.ts";
import { readTouched } from "../../state/touched.ts";
import { martSource } from "./mart-source.ts";
import { planShipments } from "./plan-shipments.ts";
import { resolveShipping } from "./resolve-shipping.ts";
import { ship } from "./ship.ts";
import { withFreshFile } from "./with-fresh-file.ts";

export interface PublishOptions extends Selection {
  /** Ship every selected mart, even over copies that came from another data folder. */
  readonly fullRefresh?: boolean;
  readonly emit?: Emit;
  readonly signal?: AbortSignal;
}

export interface PublishResult {
  /** Names the destination. Holds no secret. */
  readonly destination: string;
  /** The ids of the marts. */
  readonly shipped: readonly string[];
  readonly unchanged: readonly string[];
  readonly seconds: number;
}

/**
 * Ships the marts that changed, as they are in the workspace's DuckDB file, to a target or to a path that ends in
 * `.duckdb`. They arrive as tables, all at once or not at all. Call `run` first.
 */
export async function publishMarts(
  workspace: Workspace,
  targetName: string,
  options: PublishOptions = {},
): Promise<PublishResult> {
  const { emit, signal, fullRefresh = false } = options;
  const started = Date.now();
  const { source, destination, marts, warnings } = resolveShipping(workspace, targetName, options);

  // The reader's lock keeps other runs out of the source, so all the marts come from one.
  const outcome = await withReader(
    source,
    async (reader) => {
      const built = await readProjectState(workspace, reader);
      const present = marts.filter(({ relation }) => publishedAs(built, relation));
      const deliver = async (engine: Engine): Promise<Omit<PublishResult, "seconds">> => {
        for (const problem of [...warnings, ...(engine.warnings ?? [])]) emit?.({ event: "warning", problem });
        const states = { source: built, destination: await readState(engine), lastPatches: await readTouched(reader) };
        const shipments = planShipments(workspace, present, states, fullRefresh);
        await ship(engine, shipments, martSource(source.path), options);
        const shipped = shipments.map(({ mart }) => mart.id);
        const unchanged = present.map(({ id }) => id).filter((id) => !shipped.includes(id));
        return { destination: engine.label, shipped, unchanged };
      };
      return isFileTarget(destination)
        ? withFreshFile(destination, deliver, signal)
        : withEngine(destination, deliver, signal);
    },
    signal,
  );
  return { ...outcome, seconds: (Date.now() - started) / 1000 };
}
