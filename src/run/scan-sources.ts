import { existsSync } from "node:fs";
import type { Workspace } from "../compile/workspace.ts";
import { quoteRelation } from "../engines/dialect.ts";
import { columnsOf, type Reader } from "../engines/engine.ts";
import type { ArchivedFolder } from "../files/folders/archived-folder.ts";
import type { DataFile, DataFolder } from "../files/folders/data-folder.ts";
import { keptName, plainPath } from "../files/kept-files.ts";
import { type Scan, scanFiles } from "../files/scan-files.ts";
import { MATCHES_NO_FILE } from "../files/unpack/file-record.ts";
import { isUrl, shownLocation } from "../project/location.ts";
import { filesScope, publishedAs, type State } from "../state/state.ts";
import { holdsValuesOf } from "../support/column-type.ts";
import { type Problem, UsageError } from "../support/errors.ts";
import { plural } from "../support/plural.ts";
import type { Quarantine } from "./quarantine.ts";
import { type FileSource, isFileSource, type SourceFolders } from "./source-folders.ts";

/** A source's files, set against those that it has loaded. */
export interface SourceScan extends Scan {
  /** With the files of its archive, if it has one. */
  readonly folder: DataFolder | ArchivedFolder;
  /** Every file in the folder is loaded again, and so counts as fresh. */
  readonly reloads: boolean;
  /** How many loaded files keep their rows. */
  readonly kept: number;
  /** The loaded files whose rows make way for those that they give now. */
  readonly replaced: readonly string[];
  /** The names that no longer have rows, such as files that have left and whose rows a full refresh gives up. */
  readonly forgotten: readonly string[];
  readonly warning?: Problem;
  /** Present if the run has a quarantine. It gives false for a file that the source cannot do without. */
  setAside?(file: DataFile, problem: Problem): boolean;
}

export interface ScanContext {
  readonly workspace: Workspace;
  readonly reader: Reader;
  readonly state: State;
  readonly folders: SourceFolders;
  readonly fullRefresh: boolean;
  readonly quarantine?: Quarantine;
}

/** Scans the sources that a run may load. It refuses a data folder that would lose or mix rows. */
export async function scanSources(
  sources: readonly FileSource[],
  context: ScanContext,
): Promise<Map<string, SourceScan>> {
  const scans = new Map<string, SourceScan>();
  if (!sources.length) return scans;
  const { workspace, state, fullRefresh } = context;
  const { dataLocation, manifest } = workspace;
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
  const problem = {
    message: `no source has any files in ${dataLocation}`,
    hint: `The sources look for ${globs.join(", ")}`,
  };
  // A collector's `retain` may have deleted every file. Their rows stay, except in a full refresh.
  if (fullRefresh || !all.some(({ relation }) => publishedAs(state, relation)?.loaded?.files))
    throw new UsageError(problem);
  return new Map([...scans].map(([id, scan]) => [id, { ...scan, warning: scan.warning ?? problem }]));
}

export async function scanSource(
  source: FileSource,
  { workspace, reader, state, folders, fullRefresh, quarantine }: ScanContext,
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
  const records = await reader.readState(filesScope(source.relation));
  const lostRejects = source.rejects && !publishedAs(state, source.rejects);
  const reloads = fullRefresh || record?.logicHash !== source.logicHash || Boolean(lostRejects);
  const aside = quarantine?.of(source);
  const found = await scanFiles(folder, source.files, records, { reloads, isSetAside: aside?.holds });
  aside?.forgetOthers();
  const { known, unopened, gone: gonePacks, unwanted, mayHaveRows } = found.days;
  const setAside: SourceScan["setAside"] = (file, problem) => {
    // When a loaded file fails under a new declaration, the fault is likely the declaration's, and its rows would be lost.
    if (reloads && record && mayHaveRows(file.path)) return false;
    aside?.add(file, problem);
    return true;
  };
  const scan = { ...found, folder, reloads, setAside: aside && setAside };
  const renamed = reloads ? renamedFiles(known, scan) : [];
  const replaced = [...(records.size ? scan.fresh.map(({ path }) => path).filter(mayHaveRows) : []), ...renamed];
  const kept = known.size + unopened + gonePacks.length - replaced.filter((path) => known.has(path)).length;
  if (!reloads) return { ...scan, kept, replaced, forgotten: [] };

  const present = new Set(replaced);
  const unmatched = record && !fullRefresh ? await withRows(unwanted, source, reader) : [];
  const gone = [...[...known.keys()].filter((path) => !present.has(path)), ...unmatched, ...gonePacks];
  const packs = [...records.keys()].filter((key) => !known.has(key));
  if (!gone.length || !record || fullRefresh)
    return { ...scan, kept: 0, replaced: [], forgotten: [...gone, ...renamed, ...packs] };
  const forgotten = [...renamed, ...packs.filter((key) => !gonePacks.includes(key))];
  const updatedRecords = new Map(gone.map((path) => [path, MATCHES_NO_FILE]));
  const warning = await keepRowsOf(gone, source, reader);
  return { ...scan, kept: kept + unmatched.length, replaced, forgotten, updatedRecords, warning };
}

/** A pack's record does not say which of its files were loaded, but the table does. */
async function withRows(paths: ReadonlySet<string>, { relation }: FileSource, reader: Reader): Promise<string[]> {
  if (!paths.size) return [];
  const { dialect } = reader;
  const { rows } = await reader.query(
    `select distinct ${dialect.identifier("_file")} from ${quoteRelation(dialect, relation)}`,
  );
  const loaded = new Set(rows.map(([path]) => path));
  return [...paths].filter((path) => loaded.has(path));
}

/** The known files that are loaded again under another name, because `keep_replaced` was set or removed. */
function renamedFiles(known: ReadonlyMap<string, string>, { fresh }: Scan): string[] {
  const names = new Set(known.size ? fresh.map(({ path }) => path) : []);
  return [...known].flatMap(([name, record]) => {
    if (names.has(name) || record === MATCHES_NO_FILE) return [];
    return names.has(keptName(name, record)) || names.has(plainPath(name)) ? [name] : [];
  });
}

/** Says that the rows of files that have left stay as they were read. Throws if the new columns cannot hold them. */
async function keepRowsOf(gone: readonly string[], source: FileSource, reader: Reader): Promise<Problem> {
  const { place, relation, columns } = source;
  const { typeName } = reader.dialect;
  const files = `${plural(gone.length, "file")} that it no longer finds, such as ${gone[0]}`;
  const stored = await columnsOf(reader, relation);
  const lost = stored.find(({ name, type }) => {
    const next = columns.find((column) => column.name === name)?.type;
    return !next || (typeName(next) !== typeName(type) && !holdsValuesOf(next, type));
  });
  if (lost) {
    throw new UsageError({
      place,
      message: `the source holds rows of ${files}, and would lose their values of ${lost.name}`,
      hint: `Keep ${lost.name} as ${lost.type}, or put the files back, or give up their rows with --full-refresh.`,
    });
  }
  const added = columns.flatMap(({ name }) => (stored.some((column) => column.name === name) ? [] : [name]));
  const how = added.length ? `with nulls in ${added.join(", ")}` : "as they were first read";
  return {
    place,
    message: `the source is loaded again, and keeps the rows of ${files}, ${how}`,
    hint: "Put the files back to have them read again, or give up their rows with --full-refresh.",
  };
}
