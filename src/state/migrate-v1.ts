import { readsOnlyHeldInputs } from "../compile/held-inputs.ts";
import { type Node, ownedRelations } from "../compile/manifest.ts";
import type { Volatility } from "../compile/volatility.ts";
import type { Workspace } from "../compile/workspace.ts";
import { readSeedTable } from "../files/seed-table.ts";
import { pathOnDisk } from "../project/project-files.ts";
import { type Built, publishedAs, type State } from "./state.ts";
import { versionsOf } from "./versions.ts";

/**
 * Version 1 hashed SQL with its comments and spacing, and knew only the parents that `ref` and `source` name. A record
 * that was up to date by those hashes gets today's, so that an upgrade alone rebuilds nothing. Any other stays as it is,
 * and its node counts as edited.
 */
export async function migrateV1(
  { manifest, root }: Workspace,
  state: State & { readonly volatility: Volatility },
): Promise<Built[]> {
  const migrated = new Map<string, Built>();
  const rejects: Built[] = [];
  const then = versionsOf({ ...manifest, nodes: manifest.nodes.map(asInV1) }, state, "");
  const now = versionsOf(manifest, state, "", (id) => migrated.get(id));
  for (const node of manifest.nodes) {
    const [record, ...others] = ownedRelations(node).map((relation) => publishedAs(state, relation));
    const old = asInV1(node);
    if (!record?.hasV1Hashes || record.logicHash !== old.logicHash || (await wasMisread(node, root))) continue;
    const [oldInputs, inputs] = [then.inputsOf(old), now.inputsOf(node)];
    const renewed = Object.entries(inputs).filter(([id]) => record.inputs[id] === oldInputs[id]);
    const isIncremental = node.kind === "model" && record.as === "incremental";
    migrated.set(node.id, {
      ...record,
      ...(record.upstreamHash === then.logicOf(old).upstreamHash && now.logicOf(node)),
      logicHash: node.logicHash,
      inputs: { ...record.inputs, ...Object.fromEntries(renewed) },
      holdsHistory: isIncremental ? !readsOnlyHeldInputs(node, manifest, state.volatility) : undefined,
      hasV1Hashes: undefined,
    });
    rejects.push(...others.flatMap((other) => (other ? { ...other, hasV1Hashes: undefined } : [])));
  }
  return [...migrated.values(), ...rejects];
}

function asInV1(node: Node): Node {
  if (node.kind === "source") return { ...node, parents: [], aliasOf: undefined };
  const parents = node.parents.filter((id) => !node.bareParents?.includes(id));
  return { ...node, logicHash: node.v1LogicHash ?? node.logicHash, parents };
}

/** Version 1 took the header of a seed with an index column for a title. */
async function wasMisread(node: Node, root: string): Promise<boolean> {
  if (node.kind !== "seed") return false;
  const table = readSeedTable(pathOnDisk(root, node.place.file), { encoding: node.encoding });
  return table.then(
    ({ hasIndex }) => hasIndex,
    () => true,
  );
}
