import { ownedRelations } from "../compile/manifest.ts";
import type { StateEntry } from "../engines/engine.ts";
import { builtEntry, FORMAT_ENTRY } from "../state/state.ts";
import type { Plan } from "./plan.ts";
import type { Staging } from "./staging.ts";

/** Makes all that is staged visible, with the state that describes it. True if a relation changed. */
export async function publishStaged(staging: Staging, plan: Plan, tested: readonly StateEntry[]): Promise<boolean> {
  const { engine, manifest, state, staged, emit } = staging;
  const built = manifest.nodes.flatMap((node) => {
    const outcome = staged.get(node.id);
    return outcome ? [{ node, ...outcome }] : [];
  });
  const changes = built.flatMap((outcome) => outcome.changes);
  const migrated = state.migrated.filter(({ id }) => !staged.has(id));
  const entries = [
    ...migrated.map((record) => builtEntry(record.relation, record)),
    ...plan.entries,
    ...built.flatMap(({ node, record, entries = [] }) => [
      ...ownedRelations(node).map((relation, i) =>
        builtEntry(relation, { ...record, relation, rows: i === 0 ? record.rows : undefined }),
      ),
      ...entries,
    ]),
    ...tested,
  ];
  if (!entries.length) return false;
  if (changes.length) emit({ event: "phase", phase: "publish" });
  await engine.publish(changes, [FORMAT_ENTRY, ...entries]);
  return changes.length > 0;
}
