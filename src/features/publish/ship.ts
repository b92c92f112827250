import { type Change, columnsOf, type Engine } from "../../engines/engine.ts";
import type { Emit } from "../../run/events.ts";
import { describingOnly, metadataOf } from "../../run/metadata.ts";
import { builtEntry, FORMAT_ENTRY } from "../../state/state.ts";
import { HeadwayError, messageOf, problemsOf } from "../../support/errors.ts";
import { inParallel } from "../../support/in-parallel.ts";
import { plural } from "../../support/plural.ts";
import { attachLedger, type Comparison, compare, type Difference, ledgerFile } from "./ledger.ts";
import type { MartSource } from "./mart-source.ts";
import type { Shipment } from "./plan-shipments.ts";

interface ShipOptions {
  readonly emit?: Emit;
  readonly signal?: AbortSignal;
}

interface Staged {
  readonly change: Change;
  /** Of the whole mart, and of those that were sent if that is not all. */
  readonly rows: number;
  readonly sent?: number;
}

/** Stages each mart, whole or as a patch, and publishes them all at once. */
export async function ship(
  engine: Engine,
  shipments: readonly Shipment[],
  source: MartSource,
  options: ShipOptions,
): Promise<void> {
  const { emit, signal } = options;
  await engine.clearWork();
  if (!shipments.length) return;
  try {
    await engine.prepare([...new Set(shipments.map(({ mart }) => mart.relation.schema))]);
    const compared = comparer(engine, source, options);
    const arrivals = await inParallel(shipments, engine.threads, async (shipment) => {
      signal?.throwIfAborted();
      const { mart, record } = shipment;
      const comparison = await compared(shipment);
      const { change, rows, sent } = await (comparison?.difference
        ? stagePatch(engine, shipment, comparison.difference)
        : stageWhole(engine, shipment, source)
      ).catch((error) => {
        const problems = problemsOf(error).map((problem) => ({ place: mart.place, ...problem }));
        throw new HeadwayError(problems, { cause: error });
      });
      const part = sent === undefined ? "" : `${sent.toLocaleString("en-US")} of `;
      emit?.({ event: "notice", message: `copied  ${mart.id} (${part}${plural(rows, "row")})` });
      return { change, comparison, entry: builtEntry(mart.relation, { ...record, rows }) };
    });
    signal?.throwIfAborted();
    await engine.publish(
      arrivals.map(({ change }) => change),
      [FORMAT_ENTRY, ...arrivals.map(({ entry }) => entry)],
    );
    for (const { comparison } of arrivals) await comparison?.record();
  } finally {
    // If this fails too, the next time clears up.
    await engine.clearWork().catch(() => undefined);
  }
}

/** Compares a mart with its copy, where that can save work. A fault of the ledger only costs a whole copy. */
function comparer(
  engine: Engine,
  source: MartSource,
  { emit, signal }: ShipOptions,
): (shipment: Shipment) => Promise<Comparison | undefined> {
  const file = ledgerFile(source.file, engine.label);
  let attached: Promise<void> | undefined;
  return async (shipment) => {
    if (!engine.receiver || (shipment.builtAs !== "incremental" && shipment.builtAs !== "snapshot")) return undefined;
    const warn = (error: unknown): undefined => {
      if (signal?.aborted) return;
      const message = `cannot keep track of the rows of ${shipment.mart.id} that were shipped: ${messageOf(error)}`;
      emit?.({ event: "warning", problem: { message, hint: `It is copied whole. If this repeats, delete ${file}.` } });
    };
    const duckdb = await engine.receiver();
    const table = await source.nameIn(duckdb, shipment);
    attached ??= attachLedger(duckdb, file);
    const comparison = await attached.then(() => compare(duckdb, table, shipment)).catch(warn);
    signal?.throwIfAborted();
    return comparison && { ...comparison, record: () => comparison.record().catch(warn) };
  };
}

async function stageWhole(engine: Engine, shipment: Shipment, source: MartSource): Promise<Staged> {
  const { relation } = shipment.mart;
  const [work, declared] = [engine.workRelation(relation), metadataOf(shipment.mart)];
  const rows = await engine.receive([{ work, metadata: declared }], (duckdb, [table = ""]) =>
    source.copy(duckdb, shipment, table),
  );
  // The YAML may describe a column that the mart lacks. The run has warned of that.
  const metadata = describingOnly(declared, await columnsOf(engine, work));
  return { change: { kind: "table", relation, staged: work, metadata }, rows };
}

async function stagePatch(engine: Engine, { mart }: Shipment, difference: Difference): Promise<Staged> {
  const { relation } = mart;
  const [added, keys] = [engine.workRelation(relation, "added"), engine.workRelation(relation, "keys")];
  const sent = await engine.receive([{ work: added }, { work: keys }], async (duckdb, [addedTable, keysTable]) => {
    await duckdb.run(`create table ${keysTable} as ${difference.keys}`);
    return Number((await duckdb.query(`create table ${addedTable} as ${difference.added}`)).rows[0]?.[0]);
  });
  const { keyColumns: columns, nullable, keyCount, rows } = difference;
  const removal = keyCount ? { keys, columns, nullable } : undefined;
  const metadata = describingOnly(metadataOf(mart), await columnsOf(engine, added));
  const change = { kind: "patch", relation, added, removal, result: relation, metadata, refreshesViews: true } as const;
  return { change, rows, sent };
}
