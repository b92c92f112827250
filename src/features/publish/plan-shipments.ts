import { randomUUID } from "node:crypto";
import type { Workspace } from "../../compile/workspace.ts";
import { relationKey, relationName } from "../../engines/dialect.ts";
import { shownLocation } from "../../project/location.ts";
import type { ProjectState } from "../../state/project-state.ts";
import { type Built, checkReplaceable, checkSameData, publishedAs, type State } from "../../state/state.ts";
import type { Touched } from "../../state/touched.ts";
import { versionsOf } from "../../state/versions.ts";
import { HeadwayError, type Problem, problemsOf } from "../../support/errors.ts";
import type { Mart } from "./resolve-shipping.ts";

export interface Shipment {
  readonly mart: Mart;
  readonly builtAs: Built["as"];
  /** The copy that is there now, if its rows may stay where they are still right. */
  readonly previous?: Built;
  /** Present if the mart is just one patch ahead of that copy. */
  readonly touched?: Touched;
  /** What the destination will remember of its copy. */
  readonly record: Built;
}

export interface States {
  readonly source: ProjectState;
  readonly destination: State;
  /** Of the source, by `relationKey`. */
  readonly lastPatches: ReadonlyMap<string, Touched>;
}

/** The marts whose copies are missing or out of date. Throws if one would replace what must stay. */
export function planShipments(
  workspace: Workspace,
  marts: readonly Mart[],
  { source, destination, lastPatches }: States,
  fullRefresh: boolean,
): Shipment[] {
  const versions = versionsOf(workspace.manifest, source, randomUUID());
  const folder = shownLocation(workspace.root, workspace.dataLocation);
  const problems: Problem[] = [];
  const shipments = marts.flatMap((mart): Shipment[] => {
    const [built, current] = [publishedAs(source, mart.relation), versions.of(mart.id)];
    if (!built || !current) return [];
    const copy = publishedAs(destination, mart.relation);
    const isCurrent = copy?.version === current.version && copy.metadataHash === built.metadataHash;
    if (isCurrent && !fullRefresh) return [];
    try {
      checkReplaceable(destination, mart.relation, "copy");
      if (copy) checkExpendable(mart, copy);
      if (copy && !fullRefresh) checkSameData(destination, copy, folder);
    } catch (error) {
      problems.push(...problemsOf(error).map((problem) => ({ ...problem, place: mart.place })));
    }
    const record = { ...built, as: "copy", version: current.version, loaded: { folder, files: 0 } } as const;
    const previous = copy?.as === "copy" && !fullRefresh ? copy : undefined;
    const last = lastPatches.get(relationKey(mart.relation));
    const touched = last?.from === previous?.version && last?.to === current.version ? last : undefined;
    return [{ mart, builtAs: built.as, previous, touched, record }];
  });
  if (problems.length) throw new HeadwayError(problems);
  return shipments;
}

function checkExpendable({ relation, config }: Mart, copy: Built): void {
  if (copy.as === "incremental" && (copy.holdsHistory || config.full_refresh === false)) {
    throw new HeadwayError({
      message: `${relationName(relation)} was built in that target, and holds rows that cannot be made again`,
      hint: "Drop the table yourself if a copy may take its place.",
    });
  }
}
