import { existsSync } from "node:fs";
import type { SourceNode } from "../compile/manifest.ts";
import type { Workspace } from "../compile/workspace.ts";
import type { Reader } from "../engines/engine.ts";
import type { ArchivedFolder } from "../files/folders/archived-folder.ts";
import type { DataFolder } from "../files/folders/data-folder.ts";
import { type Scan, scanFiles } from "../files/scan-files.ts";
import { isUrl, shownLocation } from "../project/location.ts";
import type { FileSpec } from "../project/source-spec.ts";
import { filesScope, publishedAs, type State } from "../state/state.ts";
import { UsageError } from "../support/errors.ts";
import { plural } from "../support/plural.ts";
import type { SourceFolders } from "./source-folders.ts";

export type FileSource = SourceNode & { readonly files: FileSpec };

/** A source's files, set against those that it has loaded. */
export interface SourceScan extends Scan {
  /** With the files of its archive, if it has one. */
  readonly folder: DataFolder | ArchivedFolder;
  /** The stored rows are given up, so every file counts as fresh. */
  readonly anew: boolean;
  /** How many loaded files keep their rows. */
  readonly kept: number;
  /** The loaded files whose rows go: those that changed or, if `anew`, those that are no longer there. */
  readonly dropped: readonly string[];
}

export interface ScanContext {
  readonly workspace: Workspace;
  readonly reader: Reader;
  readonly state: State;
  readonly folders: SourceFolders;
  readonly fullRefresh: boolean;
}

export function isFileSource(node: { readonly kind: string; readonly files?: unknown }): node is FileSource {
  return node.kind === "source" && node.files !== undefined;
}

/** Scans the sources that a run may load. It refuses a data folder that would lose or mix rows. */
export async function scanSources(
  sources: readonly FileSource[],
  context: ScanContext,
): Promise<Map<string, SourceScan>> {
  const scans = new Map<string, SourceScan>();
  if (!sources.length) return scans;
  const { dataLocation, manifest } = context.workspace;
  if (!isUrl(dataLocation) && !existsSync(dataLocation)) {
    throw new UsageError({
      message: `there is no data folder ${dataLocation}`,
      hint: "Name it with --data DIR, or `data:` in project.yml.",
    });
  }
  for (const source of sources) scans.set(source.id, await scanSource(source, context));
  if ([...scans.values()].some(({ present }) => present > 0)) return scans;

  const all = manifest.nodes.filter(isFileSource);
  for (const source of all)
    if (!scans.has(source.id) && (await scanFiles(await context.folders.of(source), source.files, new Map())).present)
      return scans;
  const globs = [...new Set(all.flatMap(({ files }) => files.files))];
  throw new UsageError({
    message: `no source has any files in ${dataLocation}`,
    hint: `The sources look for ${globs.join(", ")}`,
  });
}

async function scanSource(
  source: FileSource,
  { workspace, reader, state, folders, fullRefresh }: ScanContext,
): Promise<SourceScan> {
  const record = publishedAs(state, source.relation);
  const location = shownLocation(workspace.root, workspace.dataLocation);
  if (record?.loaded?.files && record.loaded.folder !== location && !fullRefresh) {
    throw new UsageError({
      message: `${reader.label} was loaded from ${record.loaded.folder}, not from ${location}`,
      hint: "Name that folder with --data, or replace its rows with --full-refresh.",
    });
  }
  const folder = await folders.of(source);
  const known = await reader.readState(filesScope(source.relation));
  const lostRejects = source.rejects && !publishedAs(state, source.rejects);
  const anew = fullRefresh || record?.logicHash !== source.logicHash || Boolean(lostRejects);
  const scan = await scanFiles(folder, source.files, anew ? new Map() : known);
  const fresh = known.size ? scan.fresh.map(({ path }) => path) : [];
  if (!anew) {
    const changed = fresh.filter((path) => known.has(path));
    return { ...scan, folder, anew, kept: known.size - changed.length, dropped: changed };
  }

  const present = new Set(fresh);
  const gone = [...known.keys()].filter((path) => !present.has(path));
  if (gone.length && record && !fullRefresh) {
    throw new UsageError({
      place: source.place,
      message: `the source must be loaded again, but it holds rows of ${plural(gone.length, "file")} that it no longer finds, such as ${gone[0]}`,
      hint: "Put them back, or give up their rows with --full-refresh.",
    });
  }
  return { ...scan, folder, anew, kept: 0, dropped: gone };
}
