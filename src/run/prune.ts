import { ownedRelations } from "../compile/manifest.ts";
import type { Workspace } from "../compile/workspace.ts";
import type { Relation } from "../engines/dialect.ts";
import { relationKey } from "../engines/dialect.ts";
import type { Reader, StateEntry } from "../engines/engine.ts";
import { withEngine, withReader } from "../engines/open.ts";
import {
  type Built,
  builtEntry,
  FORMAT_ENTRY,
  fileEntries,
  filesScope,
  publishedAs,
  readState,
} from "../state/state.ts";

export interface Orphans {
  /** Relations that this project created and no longer has a node for. */
  readonly orphans: readonly Relation[];
  /** Orphans that hold a snapshot's history, and so stay. */
  readonly snapshots: readonly Relation[];
}

/** Finds the orphans, and with `drop` drops them all at once. */
export async function prune(
  workspace: Workspace,
  { drop = false, signal }: { drop?: boolean; signal?: AbortSignal } = {},
): Promise<Orphans> {
  if (!drop) return withReader(workspace.target, (reader) => findOrphans(reader, workspace), signal);
  return withEngine(
    workspace.target,
    async (engine) => {
      const found = await findOrphans(engine, workspace);
      if (!found.orphans.length) return found;
      const entries: StateEntry[][] = [];
      for (const relation of found.orphans) {
        const files = [...(await engine.readState(filesScope(relation))).keys()];
        entries.push([
          builtEntry(relation, undefined),
          ...fileEntries(
            relation,
            files.map((file) => [file, null]),
          ),
        ]);
      }
      await engine.clearWork();
      await engine.publish(
        found.orphans.map((relation) => ({ kind: "drop", relation })),
        [FORMAT_ENTRY, ...entries.flat()],
      );
      await engine.clearWork();
      return found;
    },
    signal,
  );
}

async function findOrphans(reader: Reader, { manifest, name }: Workspace): Promise<Orphans> {
  const state = await readState(reader);
  const owned = new Set(manifest.nodes.flatMap(ownedRelations).map(relationKey));
  const left = [...state.built.values()].filter(
    ({ relation, project = name }) =>
      project === name && !owned.has(relationKey(relation)) && publishedAs(state, relation),
  );
  return {
    orphans: readersFirst(left.filter(({ as }) => as !== "snapshot")).map(({ relation }) => relation),
    snapshots: left.filter(({ as }) => as === "snapshot").map(({ relation }) => relation),
  };
}

/** Nothing is dropped with `cascade`, so a view goes before what it reads. */
function readersFirst(records: readonly Built[]): Built[] {
  const views = records.filter(({ as }) => as === "view");
  const unread = views.filter((view) => !views.some(({ inputs }) => view.id in inputs));
  return unread.length
    ? [...unread, ...readersFirst(records.filter((record) => !unread.includes(record)))]
    : [...records];
}
