import { type Node, ownedRelations } from "../compile/manifest.ts";
import { isVolatile } from "../compile/volatility.ts";
import type { Workspace } from "../compile/workspace.ts";
import type { Relation } from "../engines/dialect.ts";
import type { ProjectState } from "../state/project-state.ts";
import { type Built, publishedAs } from "../state/state.ts";
import { changedVars, type Versions } from "../state/versions.ts";
import { plural, someOf } from "../support/plural.ts";
import type { SourceScan } from "./scan-sources.ts";

export interface Decision {
  readonly reason: string;
  /**
   * `logic`: the stored rows were made by other logic. `inputs`: there is new data. `age`: old rows go, and none come.
   * `metadata`: the rows stay.
   */
  readonly changed: "logic" | "inputs" | "age" | "metadata";
}

/** The stored rows that `retain` drops in this run: those whose `column` is before the day `before`. */
export interface Expiry {
  readonly relation: Relation;
  readonly column: string;
  readonly before: string;
  readonly rows: number;
}

export interface Circumstances {
  readonly workspace: Workspace;
  readonly state: ProjectState;
  readonly versions: Versions;
  readonly fullRefresh: boolean;
  readonly scan?: SourceScan;
  readonly expiry?: Expiry;
}

const EDITED = { model: "its SQL or settings changed", seed: "its file changed", source: "its declaration changed" };

export function builtAs(node: Node): Built["as"] {
  return node.kind === "model" ? (node.config.materialized as Built["as"]) : node.kind;
}

/** Why a node must be built, or undefined if it can be skipped. */
export function decide(node: Node, circumstances: Circumstances): Decision | undefined {
  const { expiry } = circumstances;
  const decision = findChange(node, circumstances);
  if (!expiry || decision?.changed === "logic") return decision;
  const reason = `retain drops ${plural(expiry.rows, "row")} from before ${expiry.before}`;
  return decision?.changed === "inputs"
    ? { changed: "inputs", reason: `${decision.reason}; ${reason}` }
    : { changed: "age", reason };
}

function findChange(
  node: Node,
  { workspace, state, versions, fullRefresh, scan }: Circumstances,
): Decision | undefined {
  const [record, ...others] = ownedRelations(node).map((relation) => publishedAs(state, relation));
  if (!record) return { changed: "logic", reason: "not built yet" };
  if (fullRefresh) return { changed: "logic", reason: "full refresh" };
  if (record.as !== builtAs(node) || others.includes(undefined)) return { changed: "logic", reason: EDITED[node.kind] };

  if (record.isAdopted) return { changed: "inputs", reason: "it was adopted" };
  const inputs = Object.entries(versions.inputsOf(node));
  const newInputs = inputs.flatMap(([id, version]) => (record.inputs[id] === version ? [] : id));
  const logic = versions.logicOf(node);
  const isEdited = record.logicHash !== node.logicHash;
  if (isEdited || record.upstreamHash !== logic.upstreamHash) {
    const vars = record.vars?.templateHash === logic.vars?.templateHash ? changedVars(record, logic) : [];
    const areParameters = vars.every((name) => workspace.parameters.includes(name));
    if (vars.length)
      return { changed: areParameters ? "inputs" : "logic", reason: `the value of ${someOf(vars, 2)} changed` };
    const upstream = `SQL or a seed changed upstream${newInputs.length ? `, through ${someOf(newInputs, 2)}` : ""}`;
    return { changed: "logic", reason: isEdited ? EDITED[node.kind] : upstream };
  }

  if (scan?.fresh.length) return { changed: "inputs", reason: `${plural(scan.fresh.length, "file")} new or changed` };
  if (newInputs.length)
    return {
      changed: "inputs",
      reason: `${someOf(newInputs, 2)} ${newInputs.some(versions.isLive) ? "may have " : ""}changed`,
    };
  if (node.kind === "model" && isVolatile(node, state.volatility))
    return { changed: "inputs", reason: "it may read the clock, chance, a file, or a table or function from outside" };
  if (record.metadataHash === node.metadataHash) return undefined;
  return { changed: "metadata", reason: "its descriptions, types, keys or grants changed" };
}
