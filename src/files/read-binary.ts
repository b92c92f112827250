import { rm } from "node:fs/promises";
import type { Duckdb } from "../embedded/duckdb.ts";
import { messageOf, type Problem } from "../support/errors.ts";
import { singleQuoted } from "../support/sql-quotes.ts";
import { BadInput } from "./bad-input.ts";
import type { ReadingQueue } from "./reading-queue.ts";
import type { Document } from "./text-document.ts";
import { discard, streamOf, toContent } from "./unpack/content.ts";

/** Reads the workbook at `path`, and returns its warnings. */
export async function readWorkbook(
  queue: ReadingQueue,
  document: Document,
  path: string,
  tap: (bytes: Buffer) => Buffer,
): Promise<Problem[]> {
  const { openWorkbook } = await import("./formats/xlsx-workbook.ts");
  const { readSheets } = await import("./formats/xlsx-reader.ts");
  let warnings: Problem[] = [];
  await queue.readHere(async (reader, pause) => {
    reader.builder.begin(document.file, document.name, document.loadedAt);
    warnings = await readSheets(reader.builder, await openWorkbook(path, tap), pause);
    reader.end(document);
  });
  return warnings;
}

/** Parquet is read as JSON Lines, so that the same names, paths and checks apply. A row's number is its line. */
export async function readParquet(
  queue: ReadingQueue,
  document: Document,
  path: string,
  duckdb: Duckdb,
): Promise<void> {
  const lines = `${path}.jsonl`;
  const rows = `from read_parquet(${singleQuoted(path)}, binary_as_string = true, hive_partitioning = false)`;
  await duckdb.run(`copy (${rows}) to ${singleQuoted(lines)} (format json)`).catch((error) => {
    throw new BadInput(`the file is cut off or damaged: ${messageOf(error).replaceAll(path, document.name)}`);
  });
  const content = await toContent(streamOf(lines));
  try {
    await queue.add({ ...document, format: "lines" }, content);
  } finally {
    await discard(content);
    await rm(lines);
  }
}
