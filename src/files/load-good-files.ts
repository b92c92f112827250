import { HeadwayError, type Problem } from "../support/errors.ts";
import { type DataFile, isBelow } from "./folders/data-folder.ts";
import { type Loaded, type LoadOptions, loadFiles } from "./load-files.ts";

/** A fault in a workbook is placed at `counts.xlsx[March]`. */
const SHEET = /(?<=\.xls.*)\[[^[]*\]$/i;

/** As `loadFiles`, but goes on without a file that cannot be loaded, if `setAside` agrees. Such a file gives no rows. */
export async function loadGoodFiles(
  options: LoadOptions,
  setAside: (file: DataFile, problem: Problem) => boolean,
): Promise<Loaded> {
  const { duckdb, table, rejectsTable } = options;
  const bad = new Set<DataFile>();
  // After a fault, it tries only the files that follow, and loads all the good ones at the end. To start from the first
  // file each time would take as many passes as there are bad files.
  for (let from = 0; ; ) {
    const files = options.files.slice(from).filter((file) => !bad.has(file));
    try {
      const loaded = await loadFiles({ ...options, files });
      if (from === 0) return loaded;
      from = 0;
    } catch (error) {
      const problem = faultOfFile(error);
      const named = problem?.place?.file.replace(SHEET, "") ?? "";
      const [file, namesake] = files.filter(({ name, path }) => isBelow(named, name ?? path));
      if (!problem || !file || namesake || !setAside(file, problem)) throw error;
      bad.add(file);
      from = options.files.indexOf(file);
    }
    for (const name of [table, rejectsTable]) if (name) await duckdb.run(`drop table if exists ${name}`);
  }
}

/** Not a fault that may pass by itself, such as a full disk. */
function faultOfFile(error: unknown): Problem | undefined {
  if (!(error instanceof HeadwayError)) return undefined;
  const { syscall, code } = (error.cause ?? {}) as NodeJS.ErrnoException;
  return syscall && code !== "EACCES" ? undefined : error.problems[0];
}
