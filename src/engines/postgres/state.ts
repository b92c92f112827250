import { STATE_TABLE, type StateEntry } from "../engine.ts";
import { CODES, hasCode } from "./explain-error.ts";
import { pgQuoted } from "./names.ts";
import type { PostgresSession } from "./session.ts";

const STATE = pgQuoted(STATE_TABLE);
const BATCH_ROWS = 50_000;

export const CREATE_STATE: string = `
  create table if not exists ${STATE} (
    scope text collate "C", key text collate "C", value text not null, primary key (scope, key)
  )`;

export async function readStateScope(session: PostgresSession, scope: string): Promise<Map<string, string>> {
  try {
    const { rows } = await session.query(`select key, value from ${STATE} where scope = $1`, [scope]);
    return new Map(rows as [string, string][]);
  } catch (error) {
    if (hasCode(error, CODES.undefinedTable)) return new Map();
    throw error;
  }
}

/** Of several entries for one key, the last counts. */
export async function writeState(session: PostgresSession, entries: readonly StateEntry[]): Promise<void> {
  const latest = [...new Map(entries.map((entry) => [`${entry.scope}\0${entry.key}`, entry])).values()];
  for (let start = 0; start < latest.length; start += BATCH_ROWS) {
    await session.query(
      `with given as (select * from json_to_recordset($1) as given (scope text, key text, value text)),
      removed as (
        delete from ${STATE} as state using given
        where given.value is null and (state.scope, state.key) = (given.scope, given.key)
      )
      insert into ${STATE} select * from given where value is not null
      on conflict (scope, key) do update set value = excluded.value`,
      [JSON.stringify(latest.slice(start, start + BATCH_ROWS))],
    );
  }
}
