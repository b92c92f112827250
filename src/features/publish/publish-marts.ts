import type { Selection } from "../../compile/select.ts";
import type { Workspace } from "../../compile/workspace.ts";
import type { Change, Engine } from "../../engines/engine.ts";
import { columnsOf } from "../../engines/engine.ts";
import { isFileTarget, withEngine, withReader } from "../../engines/open.ts";
import type { Emit } from "../../run/events.ts";
import { describingOnly, metadataOf } from "../../run/metadata.ts";
import { readProjectState } from "../../state/project-state.ts";
import { builtEntry, FORMAT_ENTRY, publishedAs, readState } from "../../state/state.ts";
import { HeadwayError, problemsOf } from "../../support/errors.ts";
import { inParallel } from "../../support/in-parallel.ts";
import { plural } from "../../support/plural.ts";
import { type CopyMart, martCopier } from "./mart-copier.ts";
import { planShipments, type Shipment } from "./plan-shipments.ts";
import { resolveShipping } from "./resolve-shipping.ts";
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
        const states = { source: built, destination: await readState(engine) };
        const shipments = planShipments(workspace, present, states, fullRefresh);
        await ship(engine, shipments, martCopier(source.path), options);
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

async function ship(
  engine: Engine,
  shipments: readonly Shipment[],
  copy: CopyMart,
  { emit, signal }: PublishOptions,
): Promise<void> {
  await engine.clearWork();
  if (!shipments.length) return;
  try {
    await engine.prepare([...new Set(shipments.map(({ mart }) => mart.relation.schema))]);
    const arrivals = await inParallel(shipments, engine.threads, async (shipment) => {
      signal?.throwIfAborted();
      const arrival = await stage(engine, shipment, copy);
      emit?.({ event: "notice", message: `copied  ${shipment.mart.id} (${plural(arrival.rows, "row")})` });
      return { ...arrival, entry: builtEntry(shipment.mart.relation, { ...shipment.record, rows: arrival.rows }) };
    });
    signal?.throwIfAborted();
    await engine.publish(
      arrivals.map(({ change }) => change),
      [FORMAT_ENTRY, ...arrivals.map(({ entry }) => entry)],
    );
  } finally {
    // If this fails too, the next time clears up.
    await engine.clearWork().catch(() => undefined);
  }
}

async function stage(engine: Engine, shipment: Shipment, copy: CopyMart): Promise<{ change: Change; rows: number }> {
  const { relation, place } = shipment.mart;
  const [work, declared] = [engine.workRelation(relation), metadataOf(shipment.mart)];
  try {
    const rows = await engine.receive([{ work, metadata: declared }], (duckdb, [table = ""]) =>
      copy(duckdb, shipment, table),
    );
    // The YAML may describe a column that the mart lacks. The run has warned of that.
    const metadata = describingOnly(declared, await columnsOf(engine, work));
    return { change: { kind: "table", relation, staged: work, metadata }, rows };
  } catch (error) {
    throw new HeadwayError(
      problemsOf(error).map((problem) => ({ place, ...problem })),
      { cause: error },
    );
  }
}
