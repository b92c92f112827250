import type { Manifest, Node } from "../compile/manifest.ts";
import { isMart } from "../compile/manifest.ts";
import type { Workspace } from "../compile/workspace.ts";
import type { Reader } from "../engines/engine.ts";
import { inEnvironment } from "../engines/environment.ts";
import type { EnvironmentName } from "../project/environment.ts";
import { type Problem, UsageError } from "../support/errors.ts";
import { someOf } from "../support/plural.ts";
import { builtIn, differingNodes, readEnvironmentState, whyOutdated } from "./environment-state.ts";
import { type ProjectState, readProjectState } from "./project-state.ts";
import type { Built, NodeVersion } from "./state.ts";
import { versionsOf } from "./versions.ts";

/** What a reader sees: production, with the tables of the workspace's environment over it. */
export interface Published {
  /** Each node has the relation that holds its rows. */
  readonly workspace: Workspace;
  readonly state: ProjectState;
  /** Without the environment. */
  readonly production: ProjectState;
  /** By id: the nodes that are read from the environment. A table whose edit was undone is not among them. */
  readonly own: ReadonlyMap<string, Built>;
  /** The ids of those that the environment's next run would build again. */
  readonly outdated: ReadonlySet<string>;
  readonly warnings: readonly Problem[];
}

export async function readPublished(workspace: Workspace, reader: Reader): Promise<Published> {
  const production = await readProjectState(workspace, reader);
  const { environment } = workspace.target;
  const [own, outdated] = [new Map<string, Built>(), new Set<string>()];
  if (!environment) return { workspace, state: production, production, own, outdated, warnings: [] };

  const stored = await readEnvironmentState(reader, environment, production);
  if (!stored.exists) throw unknownEnvironment(environment, reader);
  const foreseen = new Map<string, NodeVersion>();
  const versions = versionsOf(workspace.manifest, production, "", (id) => foreseen.get(id));
  const unbuilt: string[] = [];
  for (const node of differingNodes(workspace.manifest, production)) {
    const record = builtIn(stored, node);
    const isCurrent = record && !whyOutdated(node, record, versions, production);
    if (record) own.set(node.id, record);
    if (record && !isCurrent) outdated.add(node.id);
    // What is in neither place shows no wrong rows. It may be an area without files.
    if (!record && !versions.of(node.id)) continue;
    if (!record) unbuilt.push(node.id);
    foreseen.set(node.id, isCurrent ? record : { version: "next", ...versions.logicOf(node) });
  }
  const unused = [...stored.built.values()].flatMap(({ id, project }) =>
    project === workspace.name && !own.has(id) ? id : [],
  );
  const warning = (ids: readonly string[], what: string): Problem[] => {
    const message = `in the environment ${environment.name}, ${what}: ${someOf(ids, 3)}`;
    return ids.length ? [{ message, hint: "Run in the environment again, or give the same --vars as its run." }] : [];
  };
  return {
    workspace: { ...workspace, manifest: relocated(workspace.manifest, own, environment) },
    state: {
      ...production,
      built: new Map([...production.built, ...stored.built]),
      tested: new Map([...production.tested, ...stored.tested]),
    },
    production,
    own,
    outdated,
    warnings: [
      ...warning([...outdated], "these are out of date, since the project or production has changed"),
      ...warning(unbuilt, "these differ but are not built, so they show production's rows"),
      ...warning([...new Set(unused)], "these no longer differ from production, so their tables are not read"),
    ],
  };
}

export function unknownEnvironment({ name }: EnvironmentName, { label }: Reader): UsageError {
  const hint = "A run with --env makes one, and `headway env list` shows those that exist.";
  return new UsageError({ message: `there is no environment "${name}" in ${label}`, hint });
}

/** A manifest in which these nodes have the environment's relations. */
export function relocated(
  manifest: Manifest,
  ids: { has(id: string): boolean },
  environment: EnvironmentName | undefined,
): Manifest {
  const moved = (node: Node): Node => {
    const relation = inEnvironment(node.relation, environment);
    if (node.kind !== "source") return { ...node, relation, config: { ...node.config, publish: isMart(node) } };
    return { ...node, relation, rejects: node.rejects && inEnvironment(node.rejects, environment) };
  };
  const isMoved = (node: Node): boolean => ids.has((node.kind === "source" && node.aliasOf) || node.id);
  return { ...manifest, nodes: manifest.nodes.map((node) => (isMoved(node) ? moved(node) : node)) };
}
