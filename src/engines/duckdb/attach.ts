import { existsSync, linkSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Duckdb } from "../../embedded/duckdb.ts";
import type { DuckdbTarget } from "../../project/target.ts";
import { HeadwayError, messageOf } from "../../support/errors.ts";
import { singleQuoted } from "../../support/sql-quotes.ts";

/** The file is attached under a fixed name. Under its own, `raw.duckdb` would clash with the schema `raw`. */
export const CATALOG = "_warehouse";
/**
 * Every table takes a block or more, so DuckDB's usual 256 kB waste room on small ones, while 16 kB slow large ones.
 * The storage format of DuckDB 1.2 checkpoints small tables three times as fast as the default, that of 0.10.
 */
export const NEW_FILE = "block_size 65536, storage_version 'v1.2.0'";
/** A quarter of the usual. A patch has its neighbouring row groups rewritten, and each group is scanned on one core. */
export const WRITING = "row_group_size 32768";

/** The system's file locks do not keep one process out of its own files. Path → its readers, or -1 for a writer. */
const heldHere = new Map<string, number>();

/** Starting DuckDB takes as long as reading a large project, so the two can go side by side. */
const startedAhead = new Map<string, Promise<Duckdb>>();

export interface Attached {
  readonly duckdb: Duckdb;
  close(): void;
}

/** Opens a target's file, waiting a bounded time for its lock. To a reader, a file that is not there is an empty one. */
export async function attach(target: DuckdbTarget, mode: "read" | "write", signal?: AbortSignal): Promise<Attached> {
  const file = target.path;
  const duckdb = await (mode === "write" ? startWriter(target) : Duckdb.open({ memoryLimit: target.memory_limit }));
  try {
    if (mode === "read" && !existsSync(file)) await duckdb.run(`attach ':memory:' as ${CATALOG}`);
    else await whenFree(target, signal, () => lock(duckdb, file, mode));
    await duckdb.configure(`use ${CATALOG}`);
  } catch (error) {
    duckdb.close();
    throw error;
  }
  const close = (): void => {
    duckdb.close();
    release(file);
  };
  return { duckdb, close };
}

export function startAhead(target: DuckdbTarget): void {
  const starting = startWriter(target);
  // The fault is shown to whoever takes it.
  starting.catch(() => undefined);
  startedAhead.set(target.path + target.memory_limit, starting);
}

function startWriter({ path: file, memory_limit }: DuckdbTarget): Promise<Duckdb> {
  const started = startedAhead.get(file + memory_limit);
  startedAhead.delete(file + memory_limit);
  return started ?? Duckdb.open({ memoryLimit: memory_limit, spillFolder: `${file}.tmp` });
}

async function lock(duckdb: Duckdb, file: string, mode: "read" | "write"): Promise<void> {
  const holders = heldHere.get(file) ?? 0;
  if (mode === "write" ? holders !== 0 : holders < 0)
    throw new Error(`Conflicting lock is held in this program (PID ${process.pid})`);
  heldHere.set(file, mode === "write" ? -1 : holders + 1);
  try {
    if (mode === "write" && !existsSync(file)) await create(duckdb, file);
    await duckdb.run(
      `attach ${singleQuoted(file)} as ${CATALOG} (type duckdb, ${mode === "read" ? "read_only" : WRITING})`,
    );
  } catch (error) {
    release(file);
    throw error;
  }
}

function release(file: string): void {
  heldHere.set(file, Math.max(0, (heldHere.get(file) ?? 0) - 1));
}

/** The file gets its name only with a whole header, so that a kill or a full disk leaves none that cannot be opened. */
async function create(duckdb: Duckdb, file: string): Promise<void> {
  const folder = path.dirname(file);
  const prefix = `.${path.basename(file)}.new-`;
  const fresh = path.join(folder, `${prefix}${process.pid}`);
  mkdirSync(folder, { recursive: true });
  rmSync(fresh, { force: true });
  await duckdb.run(`attach ${singleQuoted(fresh)} as _new (${NEW_FILE}); detach _new`);
  try {
    // A log without its database would be replayed into the new one.
    if (!existsSync(file)) rmSync(`${file}.wal`, { force: true });
    linkSync(fresh, file);
  } catch {
    // Another run was first, or the file system has no links.
    if (!existsSync(file)) renameSync(fresh, file);
  }
  for (const name of readdirSync(folder)) if (name.startsWith(prefix)) rmSync(path.join(folder, name), { force: true });
}

async function whenFree(
  { path: file, lock_wait }: DuckdbTarget,
  signal: AbortSignal | undefined,
  attempt: () => Promise<void>,
): Promise<void> {
  for (const deadline = Date.now() + lock_wait * 1000; ; await sleep(50, undefined, { signal })) {
    try {
      return await attempt();
    } catch (error) {
      const cause = messageOf(error);
      if (!/lock|already open/i.test(cause.replaceAll(file, "").replace(/block/gi, "")))
        throw new HeadwayError(`cannot open ${file}: ${cause}`);
      if (Date.now() < deadline) continue;
      const holder = /(?:held|open) in\s+(.*?\(PID \d+\))/s.exec(cause)?.[1] ?? "another program";
      throw new HeadwayError({
        message: `${file} is locked by ${holder}; waited ${lock_wait} s`,
        hint: "Wait for that run to end, or close that program. To keep a BI tool open, give it its own file: headway publish published.duckdb",
      });
    }
  }
}
