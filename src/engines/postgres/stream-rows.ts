import pg from "pg";
import type { Cell } from "../../support/rows.ts";
import { explainError } from "./explain-error.ts";
import type { PostgresSession } from "./session.ts";

const PIECE_ROWS = 5000;

export interface RowBatch {
  readonly fields: readonly pg.FieldDef[];
  readonly rows: Cell[][];
}

/** The result of one statement, in pieces. It pauses the socket, since a cursor would rule out parallel plans. */
export async function* streamRows(
  session: PostgresSession,
  text: string,
  values: readonly string[],
): AsyncIterable<RowBatch> {
  session.check();
  const socket = session.client.connection.stream;
  const query = new pg.Query({ text, values: [...values], rowMode: "array", queryMode: "extended" } as pg.QueryConfig);
  const rows: Cell[][] = [];
  let fields: readonly pg.FieldDef[] = [];
  let ended = false;
  let failure: unknown;
  let wake = (): void => undefined;

  query.on("row", (row, result) => {
    fields = result?.fields ?? fields;
    if (rows.push(row) < PIECE_ROWS) return;
    socket.pause();
    wake();
  });
  query.on("end", (result) => {
    [fields, ended] = [result.fields, true];
    wake();
  });
  query.on("error", (error) => {
    [failure, ended] = [error, true];
    wake();
  });
  session.client.query(query);

  try {
    for (let last = false; !last; ) {
      socket.resume();
      if (!ended) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      if (failure) throw explainError(failure, text, session.label);
      last = ended;
      yield { fields, rows: rows.splice(0) };
    }
  } finally {
    socket.resume();
    // The caller left early, and the rest of the result is still on its way.
    if (!ended) await session.close();
  }
}
