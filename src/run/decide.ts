import { type Node, ownedRelations } from "../compile/manifest.ts";
import { type Built, publishedAs, type State } from "../state/state.ts";
import { plural } from "../support/plural.ts";
import type { SourceScan } from "./scan-sources.ts";
import type { Stamps } from "./stamps.ts";

export interface Decision {
  readonly reason: string;
  /** `whole`: the stored rows are of no use. `inputs`: there is new data. `metadata`: the rows stay as they are. */
  readonly scope: "whole" | "inputs" | "metadata";
}

export interface Circumstances {
  readonly state: State;
  readonly stamps: Stamps;
  readonly fullRefresh: boolean;
  readonly scan?: SourceScan;
}

export function builtAs(node: Node): Built["as"] {
  return node.kind === "model" ? (node.config.materialized as Built["as"]) : node.kind;
}

/** Why a node must be built, or undefined if it can be skipped. */
export function decide(node: Node, { state, stamps, fullRefresh, scan }: Circumstances): Decision | undefined {
  const whole = (reason: string): Decision => ({ reason, scope: "whole" });
  const [record, ...others] = ownedRelations(node).map((relation) => publishedAs(state, relation));
  if (!record) return whole("not built yet");
  if (fullRefresh) return whole("full refresh");
  if (record.logicHash !== node.logicHash || record.as !== builtAs(node) || others.includes(undefined)) {
    return whole(
      { model: "its SQL or settings changed", seed: "its file changed", source: "its declaration changed" }[node.kind],
    );
  }

  const changed = Object.entries(stamps.inputsFor(node)).flatMap(([id, version]) =>
    record.inputs[id] === version ? [] : [id],
  );
  const named = `${changed.slice(0, 2).join(", ")}${changed.length > 2 ? ` and ${changed.length - 2} more` : ""}`;
  if (record.lineage !== stamps.lineageFor(node))
    return whole(`SQL or a seed changed upstream${named && `, through ${named}`}`);
  if (scan?.fresh.length) return { reason: `${plural(scan.fresh.length, "file")} new or changed`, scope: "inputs" };
  if (changed.length)
    return { reason: `${named} ${changed.some(stamps.isLive) ? "may have " : ""}changed`, scope: "inputs" };
  if (node.kind === "model" && node.volatile) {
    return { reason: "it reads the clock, chance, or a table that Headway does not manage", scope: "inputs" };
  }
  if (record.metadataHash === node.metadataHash) return undefined;
  return { reason: "its descriptions, types, keys or grants changed", scope: "metadata" };
}
