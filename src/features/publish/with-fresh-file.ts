import { constants, copyFileSync, existsSync, renameSync, rmSync, statSync } from "node:fs";
import path from "node:path";
import { attach } from "../../engines/duckdb/attach.ts";
import type { Engine } from "../../engines/engine.ts";
import { withEngine } from "../../engines/open.ts";
import type { DuckdbTarget } from "../../project/target.ts";
import { HeadwayError, messageOf, problemsOf } from "../../support/errors.ts";

/**
 * Lends an engine on a copy of a DuckDB file, and renames the copy into place if `use` shipped something.
 * The file itself is never opened, so its readers' locks do not matter; they keep the old one until they reconnect.
 */
export async function withFreshFile<T extends { readonly shipped: readonly string[] }>(
  target: DuckdbTarget,
  use: (engine: Engine) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const file = target.path;
  const beside = (suffix: string): string => path.join(path.dirname(file), `.${path.basename(file)}.${suffix}`);
  const fresh = beside("next");
  const clear = (): void => {
    for (const suffix of ["", ".wal", ".tmp"]) rmSync(fresh + suffix, { force: true, recursive: true });
  };
  // An empty database serves as the lock between two processes that ship, since the system frees it when its holder dies.
  const lock = await attach({ ...target, path: beside("lock") }, "write", signal);
  try {
    clear();
    refuseUnsaved(file);
    if (existsSync(file)) writing(file, () => copyFileSync(file, fresh, constants.COPYFILE_FICLONE));
    const result = await withEngine(
      { ...target, path: fresh },
      async (engine) => {
        const used = await use({ ...engine, label: file });
        await engine.execute(["force checkpoint"]);
        return used;
      },
      signal,
    ).catch((error) => {
      // The user knows the file by its own name.
      if (!messageOf(error).includes(fresh)) throw error;
      const problems = problemsOf(error).map((each) => ({ ...each, message: each.message.replaceAll(fresh, file) }));
      throw new HeadwayError(problems, { cause: error });
    });
    signal?.throwIfAborted();
    refuseUnsaved(file);
    if (result.shipped.length) writing(file, () => renameSync(fresh, file));
    return result;
  } finally {
    clear();
    lock.close();
  }
}

/** The log holds changes that the copy lacks, and DuckDB would replay it into the new file. */
function refuseUnsaved(file: string): void {
  if (!statSync(`${file}.wal`, { throwIfNoEntry: false })?.size) return;
  throw new HeadwayError({
    message: `another program has unsaved changes to ${file}, in ${path.basename(file)}.wal`,
    hint: "Close that program, or open and close the file once if it crashed. Readers should open it read-only.",
  });
}

function writing(file: string, step: () => void): void {
  try {
    step();
  } catch (error) {
    throw new HeadwayError(`cannot write ${file}: ${messageOf(error)}`, { cause: error });
  }
}
