import { readsOnlyHeldInputs } from "../compile/held-inputs.ts";
import { type Node, ownedRelations } from "../compile/manifest.ts";
import type { Workspace } from "../compile/workspace.ts";
import { relationKey, relationName } from "../engines/dialect.ts";
import type { Reader } from "../engines/engine.ts";
import { openFolder } from "../files/folders/open-folder.ts";
import { plainPath } from "../files/kept-files.ts";
import { dayOfPack } from "../files/packs/pack-names.ts";
import { hasEtag } from "../files/unpack/file-record.ts";
import { shownLocation } from "../project/location.ts";
import type { ProjectState } from "../state/project-state.ts";
import { type Built, filesScope, publishedAs, type State } from "../state/state.ts";
import { changedVars, type Versions } from "../state/versions.ts";
import { HeadwayError, type Problem } from "../support/errors.ts";
import { builtAs } from "./decide.ts";

/** Whether a node is stored as an incremental model, and may hold rows that a build from nothing would not give again. */
export function mayHoldHistory(
  node: Node,
  { workspace, state }: { readonly workspace: Workspace; readonly state: ProjectState },
  versions: Versions,
): boolean {
  const record = publishedAs(state, node.relation);
  if (node.kind !== "model" || record?.as !== "incremental") return false;
  const hasOtherVars = changedVars(record, versions.logicOf(node)).length > 0;
  return record.holdsHistory || hasOtherVars || !readsOnlyHeldInputs(node, workspace.manifest, state.volatility);
}

/** Whether a stored table may have rows that nothing could make again. In doubt, it has. */
export async function isIrreplaceable(record: Built, workspace: Workspace, reader: Reader): Promise<boolean> {
  if (record.as === "incremental") return record.holdsHistory ?? true;
  if (record.as !== "source") return record.as === "snapshot";
  const loaded = await reader.readState(filesScope(record.relation));
  if (record.loaded?.folder !== shownLocation(workspace.root, workspace.dataLocation)) return loaded.size > 0;
  const folder = await openFolder(workspace.dataLocation);
  const etags = new Map((await folder.list("").finally(() => folder.close())).map(({ path, etag }) => [path, etag]));
  const isPackThere = (path: string, record: string): boolean =>
    dayOfPack(path) !== undefined && etags.has(path) && hasEtag(record, etags.get(path) ?? "");
  return [...loaded].some(([key, record]) => !etags.has(key) && !isPackThere(plainPath(key), record));
}

/** The table that a node was last built as, if that has another schema or name than the node has now. */
export function formerTable(node: Node, state: State, project: string): Built | undefined {
  const own = ownedRelations(node).map(relationKey);
  const former = [...state.built.values()].filter(
    (record) => record.id === node.id && record.project === project && !own.includes(relationKey(record.relation)),
  );
  return former
    .filter(({ relation }) => publishedAs(state, relation))
    .sort((a, b) => b.builtAt.localeCompare(a.builtAt))[0];
}

/** Throws if building a node would replace history with a table of another kind. Warns if it leaves history behind. */
export async function checkHistory(
  node: Node,
  {
    workspace,
    reader,
    state,
  }: { readonly workspace: Workspace; readonly reader: Reader; readonly state: ProjectState },
): Promise<Problem[]> {
  const record = publishedAs(state, node.relation);
  if (!record) {
    const former = node.kind === "seed" ? undefined : formerTable(node, state, workspace.name);
    if (!former || !(await isIrreplaceable(former, workspace, reader))) return [];
    const [from, to] = [former.relation, node.relation].map(relationName);
    const isCarriedOver = former.as === "snapshot" && builtAs(node) === "snapshot";
    const message = isCarriedOver
      ? `the snapshot has moved, so ${to} starts with a copy of the history in ${from}`
      : `${to} starts anew, and the rows that cannot be made again stay in ${from}`;
    return [{ place: node.place, message, hint: `Drop ${from} yourself when you no longer need it.` }];
  }
  if (record.as === builtAs(node)) return [];
  // Version 1 of the state does not say, and then the model's inputs tell.
  const isKnownToBeSafe =
    record.hasV1Hashes &&
    node.kind === "model" &&
    record.as === "incremental" &&
    readsOnlyHeldInputs(node, workspace.manifest, state.volatility);
  if (isKnownToBeSafe || !(await isIrreplaceable(record, workspace, reader))) return [];
  throw new HeadwayError({
    message: `${relationName(node.relation)} holds rows that a ${builtAs(node)} may not give again`,
    hint: `Give the new one another name, or give up those rows: headway run --full-refresh --select ${node.id}`,
  });
}
