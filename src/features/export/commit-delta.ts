import { randomUUID } from "node:crypto";
import { stat, writeFile } from "node:fs/promises";
import path from "node:path";
import type { DataFolder } from "../../files/folders/data-folder.ts";
import { HeadwayError } from "../../support/errors.ts";
import { commitPath, type DeltaTable, type Protocol, readOwnTable, WRITER } from "./delta-log.ts";
import type { LakeColumn } from "./lake-types.ts";

const ATTEMPTS = 20;
/** The features that a writer which replaces all rows and the schema honours without further work. */
const KNOWN_FEATURES = ["timestampNtz", "appendOnly", "invariants"];
/** Of two writers of one version, exactly one must win. So a store that cannot promise that is refused. */
const COMMIT = { replace: false, atomic: true };

export interface DeltaVersion {
  readonly table: string;
  readonly description?: string;
  readonly columns: readonly LakeColumn[];
  /** The Parquet file on disk that holds all rows. Its name is new to the table. */
  readonly file: string;
  readonly rows: number;
}

/** Makes a file the table's next version, and gives that version's number. If another export takes it, the one after. */
export async function commitDelta(folder: DataFolder, next: DeltaVersion): Promise<number> {
  const { table, file } = next;
  let current = await writableTable(folder, table);
  const { size } = await stat(file);
  await folder.moveIn(file, `${table}/${path.basename(file)}`);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    await writeFile(
      `${file}.json`,
      actions(current, next, size)
        .map((action) => `${JSON.stringify(action)}\n`)
        .join(""),
    );
    if (await folder.moveIn(`${file}.json`, commitPath(table, current.version + 1), COMMIT)) return current.version + 1;
    current = await writableTable(folder, table);
  }
  throw new HeadwayError(`other writers took ${ATTEMPTS} versions of ${folder.location}/${table} in a row`);
}

export async function writableTable(folder: DataFolder, table: string): Promise<DeltaTable> {
  const current = await readOwnTable(folder, table);
  const { minWriterVersion = 1, writerFeatures } = current.protocol ?? {};
  const needs =
    writerFeatures?.filter((feature) => !KNOWN_FEATURES.includes(feature)) ??
    (minWriterVersion > 2 ? [`writer version ${minWriterVersion}`] : []);
  if (current.metaData?.configuration?.["delta.appendOnly"] === "true") needs.push("delta.appendOnly");
  if (!needs.length) return current;
  throw new HeadwayError(
    `the Delta table ${folder.location}/${table} uses ${needs.join(", ")}, which Headway cannot write`,
  );
}

function actions(current: DeltaTable, { columns, description, file, rows }: DeltaVersion, size: number): object[] {
  const now = Date.now();
  const fields = columns.map(({ name, delta }) => ({ name, type: delta, nullable: true, metadata: {} }));
  const metaData = {
    id: randomUUID(),
    createdTime: now,
    configuration: {},
    ...current.metaData,
    description,
    format: { provider: "parquet", options: {} },
    schemaString: JSON.stringify({ type: "struct", fields }),
    partitionColumns: [],
  };
  const stats = JSON.stringify({ numRecords: rows });
  return [
    {
      commitInfo: {
        timestamp: now,
        operation: "WRITE",
        operationParameters: { mode: "Overwrite" },
        engineInfo: WRITER,
      },
    },
    { protocol: protocolFor(columns, current.protocol) },
    { metaData },
    ...current.files.map((old) => ({ remove: { path: old, deletionTimestamp: now, dataChange: true } })),
    { add: { path: path.basename(file), partitionValues: {}, size, modificationTime: now, dataChange: true, stats } },
  ];
}

/** The oldest protocol that will do, since more readers know it. A protocol never goes back. */
function protocolFor(columns: readonly LakeColumn[], current: Protocol | undefined): Protocol {
  if (!columns.some(({ delta }) => delta === "timestamp_ntz"))
    return current ?? { minReaderVersion: 1, minWriterVersion: 2 };
  const writerFeatures = [
    ...new Set([...(current?.writerFeatures ?? (current ? KNOWN_FEATURES : [])), "timestampNtz"]),
  ];
  return { minReaderVersion: 3, minWriterVersion: 7, readerFeatures: ["timestampNtz"], writerFeatures };
}
