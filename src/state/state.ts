import type { VarUse } from "../compile/manifest.ts";
import { type Relation, relationKey, relationName } from "../engines/dialect.ts";
import type { Reader, StateEntry, StoredRelation } from "../engines/engine.ts";
import type { EnvironmentName } from "../project/environment.ts";
import type { Materialization } from "../project/model-config.ts";
import { HeadwayError } from "../support/errors.ts";

/** Raise it with any change to the records below that an older release would misread, and migrate the older ones. */
const FORMAT_VERSION = 2;

/** The logic that made a node's rows: its own, and all that is upstream. */
export interface Logic {
  readonly upstreamHash: string;
  /** Present if it, or something upstream, reads a variable. */
  readonly vars?: VarUse;
}

export interface NodeVersion extends Logic {
  /** Changes whenever the rows may have. */
  readonly version: string;
}

/** What the warehouse remembers of a relation that Headway published. */
export interface Built extends NodeVersion {
  /** The project and the node that it was built for. Projects may share a database. */
  readonly project?: string;
  readonly id: string;
  readonly relation: Relation;
  /** `copy`: shipped by `headway publish`. */
  readonly as: Exclude<Materialization, "ephemeral"> | "seed" | "source" | "copy";
  readonly logicHash: string;
  readonly metadataHash: string;
  /** Parent's id → the version that was read. */
  readonly inputs: Readonly<Record<string, string>>;
  readonly builtAt: string;
  readonly seconds: number;
  /** Absent for a view. */
  readonly rows?: number;
  /** For an incremental model: a build from nothing may not give all its rows again. */
  readonly holdsHistory?: boolean;
  /** `retain` has dropped its rows from before this day. */
  readonly droppedBefore?: string;
  /** For an incremental model: its rows from before this day may have been made of rows that `retain` has dropped. */
  readonly finalBefore?: string;
  /** It was written in version 1 of the format, and not migrated since. */
  readonly hasV1Hashes?: boolean;
  /** It was taken over with its rows, and no run has extended it yet. */
  readonly isAdopted?: boolean;
  /** In an environment: the version of production's table that it started from, and the files that it loaded. */
  readonly base?: { readonly version?: string; readonly files?: string };
  /** For a snapshot: the key of its history. */
  readonly uniqueKey?: readonly string[];
  /** For a source: its data folder, the number of files loaded, and the time of the newest in milliseconds. */
  readonly loaded?: { readonly folder: string; readonly files: number; readonly newest?: number };
}

/** A test's last result on published rows. */
export interface Tested {
  /** The test and the versions of what it read. */
  readonly fingerprint: string;
  readonly status: "pass" | "warn";
  readonly failures: number;
}

export interface State {
  /** By `relationKey`. It may name relations that have since been dropped. */
  readonly built: ReadonlyMap<string, Built>;
  readonly tested: ReadonlyMap<string, Tested>;
  /** What is in the database now, by `relationKey`. */
  readonly existing: ReadonlyMap<string, StoredRelation>;
}

/** Refuses a newer format. False if nothing was ever published. */
export async function checkFormat(reader: Reader, environment?: EnvironmentName): Promise<boolean> {
  const format = (await reader.readState("meta", environment)).get("format_version");
  if (format === undefined || Number(format) <= FORMAT_VERSION) return format !== undefined;
  throw new HeadwayError({
    message: `${reader.label} was written by a newer Headway: its format version is ${format}, and this release reads up to ${FORMAT_VERSION}`,
    hint: "Upgrade Headway. The warehouse was left as it is.",
  });
}

export async function readState(reader: Reader): Promise<State> {
  const [records, relations] = [checkFormat(reader).then(() => readRecords(reader)), reader.relations()];
  // Both end before a fault closes the warehouse.
  await Promise.allSettled([records, relations]);
  return { ...(await records), existing: new Map((await relations).map((found) => [relationKey(found), found])) };
}

export async function readRecords(reader: Reader, environment?: EnvironmentName): Promise<Omit<State, "existing">> {
  const [built, tested] = await Promise.all([
    reader.readState("relation", environment),
    reader.readState("test", environment),
  ]);
  return {
    built: new Map([...built].map(([key, json]) => [key, parseBuilt(json)])),
    tested: new Map([...tested].map(([key, json]) => [key, JSON.parse(json)])),
  };
}

/** The record of a relation, if it exists and is still the one that Headway published. */
export function publishedAs({ built, existing }: State, relation: Relation): Built | undefined {
  const key = relationKey(relation);
  const [record, found] = [built.get(key), existing.get(key)];
  return found && !found.foreign && (found.kind === "view") === (record?.as === "view") ? record : undefined;
}

/** Throws if publishing `as` under this name would destroy what is not ours to destroy. */
export function checkReplaceable(state: State, relation: Relation, as: Built["as"]): void {
  const found = state.existing.get(relationKey(relation));
  const record = publishedAs(state, relation);
  if (found && !record) {
    throw new HeadwayError({
      message: `the ${found.kind} ${relationName(relation)} was not created by Headway, so it is never replaced`,
      hint: `Rename or drop it, or give the model another schema or alias.${as === "incremental" || as === "snapshot" ? " To keep its rows, use `headway adopt MODEL`." : ""}`,
    });
  }
  if (record?.as === "snapshot" && as !== "snapshot") {
    throw new HeadwayError({
      message: `${relationName(relation)} holds the history of a snapshot, which Headway never discards`,
      hint: "Give the model another name, or drop the table yourself.",
    });
  }
}

/** Throws if a published table has its rows from another data folder. A forgotten --data would put the sample on show. */
export function checkSameData(state: State, record: Built, folder: string): void {
  const isItsSource = ({ project, relation, loaded }: Built): unknown =>
    project === record.project && loaded?.files && publishedAs(state, relation);
  const origin = (record.as === "copy" ? record : [...state.built.values()].find(isItsSource))?.loaded?.folder;
  if (origin === undefined || origin === folder) return;
  throw new HeadwayError({
    message: `${relationName(record.relation)} was published from the data in ${origin}, not ${folder}`,
    hint: "Name that folder with --data, or drop those marts. --full-refresh replaces them too, but it also gives up rows that cannot be made again.",
  });
}

export const FORMAT_ENTRY: StateEntry = { scope: "meta", key: "format_version", value: String(FORMAT_VERSION) };

export function builtEntry(relation: Relation, record: Built | undefined): StateEntry {
  return { scope: "relation", key: relationKey(relation), value: record ? JSON.stringify(record) : null };
}

export function testedEntry(id: string, record: Tested | undefined): StateEntry {
  return { scope: "test", key: id, value: record ? JSON.stringify(record) : null };
}

/** The scope that lists the files loaded into a source's table. */
export function filesScope(relation: Relation): string {
  return `files:${relationKey(relation)}`;
}

export function fileEntries(relation: Relation, files: Iterable<readonly [string, string | null]>): StateEntry[] {
  const scope = filesScope(relation);
  return Array.from(files, ([key, value]) => ({ scope, key, value }));
}

/** Version 1 had other names for two fields. */
function parseBuilt(json: string): Built {
  const record = JSON.parse(json);
  if (record.upstreamHash) return record;
  const { lineage, trimmingsHash, ...rest } = record;
  return { ...rest, upstreamHash: lineage, metadataHash: trimmingsHash, hasV1Hashes: true };
}
