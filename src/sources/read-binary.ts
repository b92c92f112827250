import { rm } from "node:fs/promises";
import { duckdbDialect } from "../engines/duckdb/dialect.ts";
import type { Duckdb } from "../engines/duckdb/driver.ts";
import { messageOf, type Problem } from "../support/errors.ts";
import { BadInput } from "./bad-input.ts";
import { discard, streamOf, toContent } from "./files/content.ts";
import type { ReadingQueue } from "./reading-queue.ts";
import type { Document } from "./text-document.ts";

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
    reader.collector.begin(document.file, document.name);
    warnings = await readSheets(reader.collector, await openWorkbook(path, tap), pause);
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
  const { literal } = duckdbDialect;
  const lines = `${path}.jsonl`;
  const rows = `from read_parquet(${literal(path)}, binary_as_string = true, hive_partitioning = false)`;
  await duckdb.run(`copy (${rows}) to ${literal(lines)} (format json)`).catch((error) => {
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
