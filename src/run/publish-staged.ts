import { isMart, ownedRelations } from "../compile/manifest.ts";
import type { Change, StateEntry } from "../engines/engine.ts";
import { inEnvironment } from "../engines/environment.ts";
import { builtEntry, FORMAT_ENTRY, publishedAs } from "../state/state.ts";
import type { Plan } from "./plan.ts";
import type { Staging } from "./staging.ts";

/** `publish` compares a smaller mart with its copy in a moment anyway. */
const LARGE_MART_ROWS = 100_000;

/** Makes all that is staged visible, with the state that describes it. True if a relation changed. */
export async function publishStaged(staging: Staging, plan: Plan, tested: readonly StateEntry[]): Promise<boolean> {
  const { engine, manifest, state, staged, emit, workspace } = staging;
  const { environment } = workspace.target;
  const built = manifest.nodes.flatMap((node) => {
    const outcome = staged.get(node.id);
    return outcome && (!environment || outcome.changes.length) ? [{ node, ...outcome }] : [];
  });
  const drops = plan.environment?.dropped.map((relation): Change => ({ kind: "drop", relation })) ?? [];
  const changes = [...drops, ...built.flatMap((outcome) => outcome.changes)];
  const migrated = environment ? [] : state.migrated.filter(({ id }) => !staged.has(id));
  const entries = [
    ...migrated.map((record) => builtEntry(record.relation, record)),
    ...plan.entries,
    ...built.flatMap(({ node, record, entries = [] }) => [
      ...ownedRelations(node).map((own, i) => {
        const relation = inEnvironment(own, environment);
        const as = environment ? "table" : record.as;
        return builtEntry(relation, { ...record, relation, as, rows: i === 0 ? record.rows : undefined });
      }),
      ...(environment ? [] : entries),
    ]),
    ...tested,
  ];
  if (!entries.length) return false;
  if (changes.length) emit({ event: "phase", phase: "publish" });
  await engine.publish(changes, [FORMAT_ENTRY, ...entries, ...(await touchedInLargeMarts(staging))]);
  return changes.length > 0;
}

async function touchedInLargeMarts({ engine, manifest, state, staged }: Staging): Promise<StateEntry[]> {
  const entries: StateEntry[] = [];
  for (const node of manifest.nodes) {
    const { changes: [patch] = [], record } = staged.get(node.id) ?? {};
    if (!engine.embedded || patch?.kind !== "patch" || !isMart(node)) continue;
    const from = publishedAs(state, node.relation)?.version;
    if (!from || !record || from === record.version || (record.rows ?? 0) < LARGE_MART_ROWS) continue;
    const { touchedEntries } = await import("../state/touched.ts");
    entries.push(...(await touchedEntries(engine.embedded, patch, { from, to: record.version })));
  }
  return entries;
}
