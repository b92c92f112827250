import { ownedRelations } from "../../compile/manifest.ts";
import { columnsOf } from "../../engines/engine.ts";
import type { DataFile } from "../../files/folders/data-folder.ts";
import { shownLocation } from "../../project/location.ts";
import { fileEntries, publishedAs } from "../../state/state.ts";
import type { Problem } from "../../support/errors.ts";
import { metadataOf } from "../metadata.ts";
import type { SourceScan } from "../scan-sources.ts";
import type { FileSource } from "../source-folders.ts";
import type { Outcome, Staging } from "../staging.ts";
import { watchEntries } from "../unread-files.ts";
import { stagePatch } from "./patch.ts";
import { wholeTable } from "./plain.ts";

/** Loads a source's new and changed files. The rows of a changed file replace those that it gave before. */
export async function stageSource(node: FileSource, scan: SourceScan, staging: Staging): Promise<Outcome> {
  const { loadGoodFiles } = await import("../../files/load-good-files.ts");
  const { engine, emit, signal, state, workspace } = staging;
  const { folder, fresh, kept, replaced, forgotten, reloads } = scan;
  const tables = ownedRelations(node).map((relation, i) => {
    const isWhole = kept + replaced.length === 0 || !publishedAs(state, relation);
    const work = engine.workRelation(relation, isWhole ? undefined : "added");
    return { relation, isWhole, work, metadata: i === 0 ? metadataOf(node) : {} };
  });
  const keys = engine.workRelation(node.relation, "keys");
  const totals = { totalFiles: fresh.length, totalBytes: fresh.reduce((sum, { size }) => sum + size, 0) };

  const works = [
    ...tables.map(({ work, isWhole, metadata }) => ({ work, metadata: isWhole ? metadata : undefined })),
    ...(replaced.length ? [{ work: keys }] : []),
  ];
  const entries = node.files.messages.folder === undefined ? undefined : watchEntries(node, workspace.manifest);
  const bad = new Set<string>();
  const setAside = (file: DataFile, problem: Problem): boolean => {
    if (!scan.setAside?.(file, problem)) return false;
    bad.add(file.path);
    emit({ event: "warning", problem: { ...problem, message: `the file is set aside: ${problem.message}` } });
    return true;
  };
  const load = await engine.receive(works, async (duckdb, names) => {
    const [table = "", rejectsTable] = names.slice(0, tables.length);
    const onProgress = (done: { files: number; bytes: number }): void =>
      emit({ event: "load_progress", id: node.id, ...done, ...totals });
    const reading = { folder, spec: node.files, files: fresh, memoryLimit: workspace.target.memory_limit };
    const writing = { duckdb, table, rejectsTable, signal, onProgress, onEntry: entries?.onEntry };
    const loaded = await loadGoodFiles({ ...reading, ...writing }, setAside);
    if (replaced.length) {
      // A file that is set aside keeps the rows that it gave before.
      await duckdb.query(`create table ${names.at(-1)} as select unnest(from_json($1, '["varchar"]')) as _file`, [
        JSON.stringify(replaced.filter((path) => !bad.has(path))),
      ]);
    }
    return loaded;
  });
  for (const problem of [...load.warnings, ...(entries?.warnings() ?? [])]) emit({ event: "warning", problem });

  const removal = replaced.length ? { keys, columns: ["_file"], nullable: [] } : undefined;
  const outcomes: Outcome[] = [];
  for (const { relation, isWhole, work, metadata } of tables) {
    const delta = { added: work, removal, replacedBy: ["_file"] };
    if (isWhole) {
      outcomes.push({ ...wholeTable(relation, work, metadata, load.rows), delta: reloads ? undefined : delta });
      continue;
    }
    const added = reloads && (await columnsOf(engine, work));
    const reshaping = added ? { stored: await columnsOf(engine, relation), added, result: added } : undefined;
    outcomes.push(await stagePatch(staging, { relation, delta, metadata, reshaping }));
  }
  const [main] = outcomes as [Outcome];
  const before = reloads && !kept ? undefined : publishedAs(state, node.relation)?.loaded;
  const loaded = {
    folder: shownLocation(workspace.root, workspace.dataLocation),
    files: kept + load.recorded.size + replaced.filter((path) => bad.has(path)).length,
    newest: Math.max(before?.newest ?? 0, load.recorded.size && (scan.newest ?? 0)) || undefined,
  };
  const records = new Map([...forgotten.map((path) => [path, null] as const), ...load.recorded]);
  return {
    ...main,
    action: "load",
    changes: outcomes.flatMap(({ changes }) => changes),
    record: { ...main.record, loaded },
    entries: fileEntries(node.relation, scan.withPacks(records)),
  };
}
