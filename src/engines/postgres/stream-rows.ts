import pg from "pg";
import type { Cell } from "../../support/rows.ts";
import { explainError } from "./explain-error.ts";
import type { PostgresSession } from "./session.ts";

const PIECE_ROWS = 5000;

/** The columns that a statement would give. It is parsed, but neither planned nor run. */
export function fieldsOf(session: PostgresSession, text: string): Promise<readonly pg.FieldDef[]> {
  session.check();
  const query = new pg.Query(text);
  query.submit = (connection) => {
    connection.stream.cork();
    connection.parse({ name: "", text, types: [] }, true);
    connection.describe({ type: "S" }, true);
    connection.sync();
    connection.stream.uncork();
  };
  return new Promise((resolve, reject) => {
    query.on("end", ({ fields }) => resolve(fields));
    query.on("error", (error) => reject(explainError(error, text, session.label)));
    session.client.query(query);
  });
}

/** The result of one statement, in pieces. It pauses the socket, since a cursor would rule out parallel plans. */
export async function* streamRows(
  session: PostgresSession,
  text: string,
  values: readonly string[],
): AsyncIterable<Cell[][]> {
  session.check();
  const socket = session.client.connection.stream;
  const query = new pg.Query({ text, values: [...values], rowMode: "array", queryMode: "extended" } as pg.QueryConfig);
  const rows: Cell[][] = [];
  let ended = false;
  let failure: unknown;
  let wake = (): void => undefined;

  query.on("row", (row) => {
    if (rows.push(row) < PIECE_ROWS) return;
    socket.pause();
    wake();
  });
  query.on("end", () => {
    ended = true;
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
      yield rows.splice(0);
    }
  } finally {
    socket.resume();
    // The caller left early, and the rest of the result is still on its way.
    if (!ended) await session.close();
  }
}
