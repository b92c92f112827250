import { applyJournal, JOURNAL_VIEW } from "./journal.ts";
import type { Pool } from "./pool.ts";
import { DEFINITIONS, definitionOf, loadState, type State } from "./state.ts";
import { dropStored, isStoredName, listOwnRelations } from "./storage.ts";

/**
 * Finishes an interrupted publish, then drops the stored tables that nothing shows: those of a killed run, and those
 * that the last publish replaced, which were kept for queries under way. Gives the state.
 */
export async function recover(pool: Pool): Promise<State> {
  const [names, published] = await Promise.all([listOwnRelations(pool), loadState(pool)]);
  let state = published;
  if (names.includes(JOURNAL_VIEW)) {
    const next = await loadState(pool, { view: JOURNAL_VIEW });
    // After a refusal all is as before that publish, and this run builds the same models again.
    if (!(await applyJournal(pool, published, next))) state = next;
  }
  const defined = [...(state.get(DEFINITIONS)?.keys() ?? [])];
  const shown = new Set(defined.map((name) => definitionOf(state, name)?.storage?.table));
  await dropStored(
    pool,
    names.filter((name) => isStoredName(name) && !shown.has(name)),
  );
  return state;
}
