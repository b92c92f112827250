import { readFile } from "node:fs/promises";
import type { DataFile, DataFolder } from "../../files/folders/data-folder.ts";
import { HeadwayError } from "../../support/errors.ts";

const LOG_FOLDER = "_delta_log";
/** Marks our commits. Each restates the whole table, so nothing before one needs reading. */
export const WRITER = "Headway";

export interface Protocol {
  readonly minReaderVersion: number;
  readonly minWriterVersion: number;
  readonly readerFeatures?: readonly string[];
  readonly writerFeatures?: readonly string[];
}

export interface MetaData {
  readonly id: string;
  readonly schemaString?: string;
  readonly createdTime?: number;
  readonly configuration?: Readonly<Record<string, string>>;
}

interface FileAction {
  readonly path: string;
  /** False if the rows are only moved to other files. */
  readonly dataChange?: boolean;
}

interface Action {
  readonly commitInfo?: { readonly engineInfo?: string };
  readonly protocol?: Protocol;
  readonly metaData?: MetaData;
  readonly add?: FileAction;
  readonly remove?: FileAction;
}

/** The latest version of a Delta table. Its `version` is -1 if there is no table. */
export interface DeltaTable {
  readonly version: number;
  readonly protocol?: Protocol;
  readonly metaData?: MetaData;
  readonly files: readonly string[];
}

export function commitPath(table: string, version: number): string {
  return `${table}/${LOG_FOLDER}/${String(version).padStart(20, "0")}.json`;
}

/** The version that a commit or checkpoint belongs to, by its path inside the table. For any other file, -1. */
export function versionOf(file: string): number {
  return Number(/^_delta_log\/(\d{20})\.[^/]+$/.exec(file)?.[1] ?? -1);
}

/**
 * Reads a table whose rows and columns are those that Headway last wrote, and refuses any other. Since then, other tools
 * may only have looked after it: compacted it, vacuumed it or set its properties.
 */
export async function readOwnTable(folder: DataFolder, table: string): Promise<DeltaTable> {
  const log = new Map((await folder.list(`${table}/${LOG_FOLDER}`)).map((file) => [file.path, file]));
  const version = [...log.keys()].reduce(
    (latest, path) => Math.max(latest, versionOf(path.slice(table.length + 1))),
    -1,
  );
  if (version < 0) return { version, files: [] };
  const refusal = (why: string): HeadwayError =>
    new HeadwayError({
      message: `the Delta table ${folder.location}/${table} is not Headway's to replace: ${why}`,
      hint: "Move it away, or export to another place.",
    });

  const actions: Action[] = [];
  for (let at = version, isOurs = false; !isOurs; at--) {
    const file = log.get(commitPath(table, at));
    if (!file) throw refusal(at < 0 ? "another tool made it" : `its log lacks version ${at}, so its writer is unknown`);
    const commit = await readCommit(folder, file);
    isOurs = commit.some(({ commitInfo }) => commitInfo?.engineInfo === WRITER);
    if (!isOurs && commit.some(changesRows)) throw refusal(`another tool wrote its rows in version ${at}`);
    actions.unshift(...commit);
  }
  if (new Set(actions.flatMap(({ metaData }) => (metaData ? [columnsOf(metaData)] : []))).size > 1)
    throw refusal("another tool has changed its columns");

  const files = new Set<string>();
  for (const { add, remove } of actions) {
    if (remove) files.delete(remove.path);
    if (add) files.add(add.path);
  }
  return {
    version,
    protocol: actions.findLast(({ protocol }) => protocol)?.protocol,
    metaData: actions.findLast(({ metaData }) => metaData)?.metaData,
    files: [...files],
  };
}

function changesRows({ add, remove }: Action): boolean {
  return [add, remove].some((file) => file && file.dataChange !== false);
}

/** The names and types, however a tool has spaced and ordered its JSON. */
function columnsOf({ schemaString = "{}" }: MetaData): string {
  const { fields = [] }: { fields?: { name: string; type: unknown }[] } = JSON.parse(schemaString);
  return JSON.stringify(fields.map(({ name, type }) => [name, type]));
}

async function readCommit(folder: DataFolder, file: DataFile): Promise<Action[]> {
  const text = await readFile(await folder.fetch(file), "utf8");
  await folder.release(file);
  return text.split("\n").flatMap((line, i) => {
    try {
      return line.trim() ? [JSON.parse(line)] : [];
    } catch {
      throw new HeadwayError({
        place: { file: `${folder.location}/${file.path}`, line: i + 1 },
        message: "the commit is not valid JSON",
      });
    }
  });
}
