import { HeadwayError } from "../../support/errors.ts";
import { quoteRelation } from "../dialect.ts";
import { STATE_TABLE } from "../engine.ts";
import { sparkDialect } from "./dialect.ts";
import { applyJournal, JOURNAL_VIEW } from "./journal.ts";
import type { SparkPool } from "./pool.ts";
import { DEFINITIONS, definitionOf, loadState, type StateByScope } from "./state.ts";
import { dropStored, isStoredName, listOwnRelations } from "./storage.ts";
import { WORK_SCHEMA } from "./work-area.ts";

/**
 * Finishes an interrupted publish, then drops the stored tables that nothing shows: those of a killed run, and those
 * that the last publish replaced, which were kept for queries under way. Gives the state.
 */
export async function recover(pool: SparkPool): Promise<StateByScope> {
  const [names, published] = await Promise.all([listOwnRelations(pool), loadState(pool)]);
  let state = published;
  if (names.includes(JOURNAL_VIEW)) {
    const next = await loadState(pool, { view: JOURNAL_VIEW });
    // After a refusal all is as before that publish, and this run builds the same models again.
    if (!(await applyJournal(pool, published, next))) state = next;
  }
  const defined = [...(state.get(DEFINITIONS)?.keys() ?? [])];
  const shown = new Set(defined.map((name) => definitionOf(state, name)?.storage?.table));
  const unused = names.filter((name) => isStoredName(name) && !shown.has(name));
  if (unused.length > 0 && state.size === 0) await refuseIfShown(pool, unused);
  await dropStored(pool, unused);
  return state;
}

/** Tables without a state are what a killed first run left, unless somebody dropped the state from under them. */
async function refuseIfShown(pool: SparkPool, tables: readonly string[]): Promise<void> {
  for (const [, schema, name, type] of await pool.withSession((session) => session.listTables())) {
    if (type !== "VIEW" || !schema || !name || schema === WORK_SCHEMA) continue;
    const text = String(await pool.run(`show create table ${quoteRelation(sparkDialect, { schema, name })}`));
    if (!tables.some((table) => text.includes(table))) continue;
    throw new HeadwayError({
      message: `${pool.home}.${STATE_TABLE.name} is gone, but ${schema}.${name} still shows rows that Headway stored`,
      hint: "Copy what you want to keep, then drop Headway's views to start anew.",
    });
  }
}
