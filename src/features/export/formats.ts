import { randomUUID } from "node:crypto";
import path from "node:path";
import type { ModelNode, SeedNode } from "../../compile/manifest.ts";
import { columnsOf, type Reader } from "../../engines/engine.ts";
import type { DataFolder } from "../../files/folders/data-folder.ts";
import { namedColumns } from "../../run/materialize/keys.ts";
import { HeadwayError } from "../../support/errors.ts";
import { plural } from "../../support/plural.ts";
import { commitDelta, writableTable } from "./commit-delta.ts";
import { versionOf } from "./delta-log.ts";
import { type LakeColumn, toLakeColumn } from "./lake-types.ts";
import { replaceFiles } from "./replace-files.ts";
import { EXCEL_ROWS, writeCsv } from "./write-csv.ts";
import { type ParquetOptions, writeParquet } from "./write-parquet.ts";

export type ExportFormat = "parquet" | "delta" | "csv";

export interface ExportJob extends Pick<ParquetOptions, "compression" | "folder" | "memoryLimit"> {
  readonly node: ModelNode | SeedNode;
  readonly reader: Reader;
}

/** A model's export, written to disk and not yet visible. */
export interface Prepared {
  readonly rows: number;
  readonly columns: readonly LakeColumn[];
  readonly partitionBy: readonly string[];
  readonly warnings?: readonly string[];
  /** Makes it visible. Delta gives the new version. */
  deliver(destination: DataFolder): Promise<number | undefined>;
}

interface Format {
  /** Whether these files, below the model's folder, are an earlier export in this format. */
  owns(files: readonly string[], model: string): boolean;
  /** Throws if an export that `owns` accepts must still not be replaced. */
  check?(destination: DataFolder, model: string): Promise<unknown>;
  prepare(job: ExportJob): Promise<Prepared>;
}

export const FORMATS: Readonly<Record<ExportFormat, Format>> = {
  csv: {
    owns: (files, model) => files.every((file) => file === `${model}.csv`),
    async prepare({ node, reader, folder }) {
      const file = `${node.name}.csv`;
      const rows = await writeCsv(reader, node.relation, path.join(folder, file));
      const warnings =
        rows > EXCEL_ROWS ? [`Excel shows only the first ${plural(EXCEL_ROWS, "row")} of this CSV file`] : [];
      return { rows, warnings, columns: [], partitionBy: [], deliver: replacing(node.name, folder, [file]) };
    },
  },

  parquet: {
    owns: (files) => files.every((file) => /(^|\/)headway(-[\da-f]{8}(-\d+)?)?\.parquet$/.test(file)),
    async prepare(job) {
      const { node, reader, folder } = job;
      const own = await columnsOf(reader, node.relation);
      const partitionBy = namedColumns(node, "export_partition_by", node.config.export_partition_by ?? [], own);
      const columns = own.map(toLakeColumn);
      const stem = partitionBy.length ? `headway-${randomUUID().slice(0, 8)}` : "headway";
      const { files, rows, emptied } = await writeParquet(reader, {
        ...job,
        relation: node.relation,
        columns,
        partitionBy,
        stem,
      });
      const warnings = emptied.map(
        (name) => `empty text in "${name}" is exported as null, since a partition's folder needs a value`,
      );
      return { rows, warnings, columns, partitionBy, deliver: replacing(node.name, folder, files) };
    },
  },

  delta: {
    owns: (files) =>
      files.some((file) => versionOf(file) >= 0) || files.every((file) => /^version-[\da-f-]{36}\.parquet$/.test(file)),
    check: writableTable,
    async prepare(job) {
      const { node, reader, folder } = job;
      const columns = (await columnsOf(reader, node.relation)).map(toLakeColumn);
      const unfit = columns.find(({ name }) => /[ ,;{}()\n\t=]/.test(name));
      if (unfit)
        throw new HeadwayError({
          place: node.place,
          message: `Delta Lake allows no space or ,;{}()= in the column name "${unfit.name}"`,
        });
      const stem = `version-${randomUUID()}`;
      const { rows } = await writeParquet(reader, { ...job, relation: node.relation, columns, partitionBy: [], stem });
      const next = {
        table: node.name,
        description: node.description,
        columns,
        rows,
        file: path.join(folder, `${stem}.parquet`),
      };
      return { rows, columns, partitionBy: [], deliver: (destination) => commitDelta(destination, next) };
    },
  },
};

function replacing(name: string, from: string, files: readonly string[]): Prepared["deliver"] {
  return (destination) => replaceFiles(destination, name, from, files).then(() => undefined);
}
