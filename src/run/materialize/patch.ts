import { generated } from "../../compile/sql/fill-sql.ts";
import { quoteRelation, type Relation, relationKey } from "../../engines/dialect.ts";
import type { Metadata } from "../../engines/engine.ts";
import { rowsThatAre } from "../../engines/patch-sql.ts";
import { publishedAs } from "../../state/state.ts";
import type { Column } from "../../support/rows.ts";
import { type Delta, type Outcome, type Staging, stageQuery } from "../staging.ts";
import { conformed } from "./column-changes.ts";
import { wholeTable } from "./plain.ts";
import { withExpiredRows } from "./retention.ts";
import { countRows } from "./row-counts.ts";

/** The columns of the stored table, of the added rows, and of the table to be. */
export interface Reshaping {
  readonly stored: readonly Column[];
  readonly added: readonly Column[];
  readonly result: readonly Column[];
}

export interface Patch {
  readonly relation: Relation;
  /** Where the stored rows are, if the table is moving. It needs `reshaping`. */
  readonly movedFrom?: Relation;
  readonly delta: Delta;
  readonly metadata: Metadata;
  /** Set if the columns change. The table is then written anew, with the rows that it keeps. */
  readonly reshaping?: Reshaping;
}

/** Stages a table as it would be after a patch, without copying it. */
export async function stagePatch(staging: Staging, patch: Patch): Promise<Outcome> {
  const { relation, movedFrom: storedIn = relation, delta, metadata, reshaping } = patch;
  const { engine, state } = staging;
  const { dialect } = engine;
  const { added } = delta;
  const expiry = staging.expiry && relationKey(staging.expiry.relation) === relationKey(relation) && staging.expiry;
  const removal = expiry ? await withExpiredRows(delta.removal, expiry, staging) : delta.removal;
  const [addedRows = 0, removedRows = 0] = await countRows(
    engine,
    removal ? [added, rowsThatAre("removed", dialect, storedIn, removal)] : [added],
  );
  const { rows: storedRows = 0, droppedBefore = "" } = publishedAs(state, storedIn) ?? {};
  const rows = storedRows + addedRows - removedRows;
  const record = { rows, ...(expiry && expiry.before > droppedBefore && { droppedBefore: expiry.before }) };

  const list = (side: "stored" | "added"): string =>
    reshaping ? conformed(dialect, reshaping[side], reshaping.result) : "*";
  const kept =
    removal && removedRows ? rowsThatAre("kept", dialect, storedIn, removal) : quoteRelation(dialect, storedIn);
  const query = generated(
    `select ${list("stored")} from ${kept}
union all select ${list("added")} from ${quoteRelation(dialect, added)}`,
  );
  // An environment leaves the stored table alone, and gets a copy.
  if (reshaping || staging.workspace.target.environment) {
    return {
      ...wholeTable(relation, await stageQuery(staging, query, { of: relation, metadata }), metadata, rows),
      rowsWritten: addedRows,
      record,
    };
  }
  const result = await stageQuery(staging, query, { of: relation, kind: "view" });
  return {
    action: "patch",
    result,
    // Children are not told of expired rows, and so keep what they made of them.
    delta: removedRows ? delta : { ...delta, removal: undefined },
    changes: [{ kind: "patch", relation, added, removal: removedRows ? removal : undefined, result, metadata }],
    sameRows: addedRows + removedRows === 0,
    rowsWritten: addedRows,
    record,
  };
}
