import type { Duckdb } from "../embedded/duckdb.ts";
import { type FileSpec, hasRejects, REJECT_COLUMNS, rawColumns } from "../project/source-spec.ts";
import type { Problem } from "../support/errors.ts";
import { memoryBudget } from "../support/memory-budget.ts";
import { Findings } from "./findings.ts";
import type { DataFile, DataFolder } from "./folders/data-folder.ts";
import { type Member, PackReader } from "./packs/read-pack.ts";
import { readParquet, readWorkbook } from "./read-binary.ts";
import { ReadingQueue } from "./reading-queue.ts";
import { TableWriter } from "./rows/table-writer.ts";
import type { Document } from "./text-document.ts";
import { type Content, contentOpener } from "./unpack/content.ts";
import { ContentHash } from "./unpack/file-record.ts";
import { limitExpansion } from "./unpack/limit-expansion.ts";
import { encodingsOf, matchFiles } from "./unpack/match-files.ts";
import { Scratch } from "./unpack/scratch.ts";
import { type Unpacking, unpack } from "./unpack/unpack.ts";

export interface LoadOptions {
  readonly folder: DataFolder;
  readonly spec: FileSpec;
  readonly files: readonly DataFile[];
  readonly duckdb: Duckdb;
  /** Quoted names of the tables to create. The second is made only if the spec has rejects. */
  readonly table: string;
  readonly rejectsTable?: string;
  readonly memoryLimit?: string;
  readonly signal?: AbortSignal;
  /** Sees each entry of a zip or tar, and whether the table wants it. */
  readonly onEntry?: (file: DataFile, packed: string, entry: string, isWanted: boolean) => void;
  /** The totals so far. */
  readonly onProgress?: (progress: { files: number; bytes: number }) => void;
}

export interface Loaded {
  /** For each path, what `scanFiles` needs to know the file again. */
  readonly recorded: Map<string, string>;
  readonly rows: number;
  readonly warnings: Problem[];
}

/** How many files are asked for before their turn, to hide an object store's delay. */
const FETCH_AHEAD = 8;

/** Reads files into a new table, in their order. If one is refused, the table may exist in part. */
export async function loadFiles(options: LoadOptions): Promise<Loaded> {
  const { folder, spec, files, duckdb, table, rejectsTable, signal, onEntry, onProgress } = options;
  const scratch = new Scratch();
  const openContent = contentOpener();
  const packs = new PackReader(folder);
  const matcher = matchFiles(spec.files);
  const encodingOf = encodingsOf(spec);
  const loadedAt = new Date().toISOString();
  const findings = new Findings(spec);
  const rows = new TableWriter(duckdb, table, rawColumns(spec), scratch);
  const rejects =
    hasRejects(spec) && rejectsTable ? new TableWriter(duckdb, rejectsTable, REJECT_COLUMNS, scratch) : null;
  const recorded = new Map<string, string>();
  let bytesRead = 0;
  const report = (): void => onProgress?.({ files: recorded.size, bytes: bytesRead });

  const expectedBytes = files.reduce((sum, file) => sum + file.size, 0);
  const { readingThreads } = memoryBudget(options.memoryLimit);
  const queue = new ReadingQueue(spec, expectedBytes, readingThreads, async (result) => {
    signal?.throwIfAborted();
    findings.add(result.tallies);
    await rows.add(result.rows);
    await rejects?.add(result.rejects);
    report();
  });

  const unpacking = (file: DataFile): Unpacking => {
    const expanded = limitExpansion(file.size);
    const document = (name: string): Document => ({ file: file.path, name, encoding: encodingOf(name), loadedAt });
    return {
      matcher,
      scratch,
      encodingOf,
      onEntry: onEntry?.bind(null, file),
      expanded,
      warn: (problem) => findings.warn(problem),
      text: (name, content) => queue.add(document(name), content),
      reject: spec.rejectsBadFiles && ((name, fault) => queue.add({ ...document(name), fault }, { head: Buffer.of() })),
      parquet: (name, path) => readParquet(queue, document(name), path, duckdb),
      workbook: async (name, path) => {
        for (const warning of await readWorkbook(queue, document(name), path, expanded)) findings.warn(warning);
      },
    };
  };

  try {
    for (const { file, fetched } of fetchingAhead(folder, files)) {
      const hash = new ContentHash();
      const tap = (bytes: Buffer): Buffer => {
        signal?.throwIfAborted();
        bytesRead += bytes.length;
        return hash.add(bytes);
      };
      const open = async (): Promise<Content> => {
        if (!fetched) return packs.open(file as Member, tap);
        try {
          return await openContent(await fetched, file.size, tap);
        } catch (error) {
          const member = await packs.find(file.listed ?? file);
          if (!member) throw error;
          return packs.open(member, tap);
        }
      };
      await unpack(file.name ?? file.path, open, unpacking(file));
      // The etag is from before the reading, so a file that has grown since is looked at again.
      recorded.set(file.path, hash.record(file.etag));
      await folder.release(file.listed ?? file);
    }
    await queue.finish();
    await queue.close();
    const warnings = findings.finish();
    await rows.flush();
    await rejects?.flush();
    report();
    return { recorded, rows: rows.count, warnings };
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    await queue.close();
    await packs.close();
    scratch.remove();
  }
}

/** A packed file is not fetched by itself. */
function* fetchingAhead(
  folder: DataFolder,
  files: readonly DataFile[],
): Iterable<{ file: DataFile; fetched?: Promise<string> }> {
  const ahead: { file: DataFile; fetched?: Promise<string> }[] = [];
  for (const file of files) {
    const fetched = file.packed ? undefined : folder.fetch(file.listed ?? file);
    // A failure is thrown when the file's turn comes.
    fetched?.catch(() => undefined);
    if (ahead.push({ file, fetched }) > FETCH_AHEAD) yield* ahead.splice(0, 1);
  }
  yield* ahead;
}
