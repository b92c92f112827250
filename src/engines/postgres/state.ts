import type { EnvironmentName } from "../../project/environment.ts";
import { messageOf, SqlError } from "../../support/errors.ts";
import { STATE_TABLE, type StateEntry } from "../engine.ts";
import { inEnvironment } from "../environment.ts";
import { CODES, hasCode } from "./explain-error.ts";
import { pgQuoted } from "./names.ts";
import type { PostgresSession } from "./session.ts";

const BATCH_ROWS = 50_000;

function stateOf(environment: EnvironmentName | undefined): string {
  return pgQuoted(inEnvironment(STATE_TABLE, environment));
}

export function createStateSql({ environment }: PostgresSession): string {
  return `
  create table if not exists ${stateOf(environment)} (
    scope text collate "C", key text collate "C", value text not null, primary key (scope, key)
  )`;
}

export async function readStateScope(
  session: PostgresSession,
  scope: string,
  environment?: EnvironmentName,
): Promise<Map<string, string>> {
  try {
    const { rows } = await session.query(`select key, value from ${stateOf(environment)} where scope = $1`, [scope]);
    return new Map(rows as [string, string][]);
  } catch (error) {
    if (hasCode(error, CODES.undefinedTable)) return new Map();
    if (!hasCode(error, CODES.notPermitted)) throw error;
    const { schema } = inEnvironment(STATE_TABLE, environment);
    const grants = `grant usage on schema ${schema} to ROLE; grant select on all tables in schema ${schema} to ROLE`;
    throw new SqlError(`${messageOf(error)}. Its owner can run: ${grants}`, undefined, {
      cause: (error as Error).cause,
    });
  }
}

/** Of several entries for one key, the last counts. */
export async function writeState(session: PostgresSession, entries: readonly StateEntry[]): Promise<void> {
  const { environment } = session;
  const latest = [...new Map(entries.map((entry) => [`${entry.scope}\0${entry.key}`, entry])).values()];
  for (let start = 0; start < latest.length; start += BATCH_ROWS) {
    await session.query(
      `with given as (select * from json_to_recordset($1) as given (scope text, key text, value text)),
      removed as (
        delete from ${stateOf(environment)} as state using given
        where given.value is null and (state.scope, state.key) = (given.scope, given.key)
      )
      insert into ${stateOf(environment)} select * from given where value is not null
      on conflict (scope, key) do update set value = excluded.value`,
      [JSON.stringify(latest.slice(start, start + BATCH_ROWS))],
    );
  }
}
