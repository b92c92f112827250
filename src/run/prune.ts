import { ownedRelations } from "../compile/manifest.ts";
import type { Workspace } from "../compile/workspace.ts";
import type { Relation } from "../engines/dialect.ts";
import { relationKey } from "../engines/dialect.ts";
import type { Reader, StateEntry } from "../engines/engine.ts";
import { withEngine, withReader } from "../engines/open.ts";
import { refuseEnvironment } from "../project/environment.ts";
import {
  type Built,
  builtEntry,
  FORMAT_ENTRY,
  fileEntries,
  filesScope,
  publishedAs,
  readState,
} from "../state/state.ts";
import { isIrreplaceable } from "./history.ts";

export interface Orphans {
  /** Relations that this project created and no longer has a node for. */
  readonly orphans: readonly Relation[];
  /** Orphans that hold a snapshot's history, and so stay. */
  readonly snapshots: readonly Relation[];
  /** Other orphans that stay, since they may hold rows that cannot be made again. */
  readonly irreplaceable: readonly Relation[];
}

/** Finds the orphans, and with `drop` drops them all at once. */
export async function prune(
  workspace: Workspace,
  { drop = false, signal }: { drop?: boolean; signal?: AbortSignal } = {},
): Promise<Orphans> {
  refuseEnvironment(workspace.target, "prune");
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

async function findOrphans(reader: Reader, workspace: Workspace): Promise<Orphans> {
  const { manifest, name } = workspace;
  const state = await readState(reader);
  const owned = new Set(manifest.nodes.flatMap(ownedRelations).map(relationKey));
  const left = [...state.built.values()].filter(
    ({ relation, project = name }) =>
      project === name && !owned.has(relationKey(relation)) && publishedAs(state, relation),
  );
  const kept: Built[] = [];
  for (const record of left) if (await isIrreplaceable(record, workspace, reader)) kept.push(record);
  // A source's rejected lines stay with its rows.
  const stays = (record: Built): boolean =>
    kept.some((other) => other === record || (other.as === "source" && other.id === record.id));
  const relationsOf = (records: readonly Built[]): Relation[] => records.map(({ relation }) => relation);
  return {
    orphans: relationsOf(readersFirst(left.filter((record) => !stays(record)))),
    snapshots: relationsOf(left.filter(({ as }) => as === "snapshot")),
    irreplaceable: relationsOf(left.filter((record) => stays(record) && record.as !== "snapshot")),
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
