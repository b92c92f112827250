import { readFile } from "node:fs/promises";
import type { DataFile, DataFolder } from "../../files/folders/data-folder.ts";
import { HeadwayError } from "../../support/errors.ts";

export const LOG_FOLDER = "_delta_log";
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
  readonly createdTime?: number;
  readonly configuration?: Readonly<Record<string, string>>;
}

interface Action {
  readonly commitInfo?: { readonly engineInfo?: string };
  readonly protocol?: Protocol;
  readonly metaData?: MetaData;
  readonly add?: { readonly path: string };
  readonly remove?: { readonly path: string };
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

export async function readDeltaTable(folder: DataFolder, table: string): Promise<DeltaTable> {
  const log = new Map((await folder.list(`${table}/${LOG_FOLDER}`)).map((file) => [file.path, file]));
  const version = [...log.keys()].reduce(
    (latest, path) => Math.max(latest, Number(/\/(\d{20})\.[^/]+$/.exec(path)?.[1] ?? -1)),
    -1,
  );
  const commits: Action[][] = [];
  for (let at = version; at >= 0 && !commits[0]?.some(({ commitInfo }) => commitInfo?.engineInfo === WRITER); at--) {
    const file = log.get(commitPath(table, at));
    if (!file)
      throw new HeadwayError(
        `the log of ${folder.location}/${table} lacks version ${at}, and Headway does not read checkpoints`,
      );
    commits.unshift(await readCommit(folder, file));
  }
  const actions = commits.flat();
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
