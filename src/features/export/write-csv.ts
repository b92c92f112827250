import { mkdir, open } from "node:fs/promises";
import path from "node:path";
import { quoteRelation, type Relation } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { csvHeader, csvLines } from "../../support/csv.ts";

/** The rows that a sheet holds below its header. */
export const EXCEL_ROWS = 1_048_575;

/** Writes a published relation for spreadsheets, and counts its rows. Without a byte-order mark, Excel garbles Korean. */
export async function writeCsv(reader: Reader, relation: Relation, file: string): Promise<number> {
  await mkdir(path.dirname(file), { recursive: true });
  const handle = await open(file, "w");
  let count: number | undefined;
  try {
    for await (const { columns, rows } of reader.stream(`select * from ${quoteRelation(reader.dialect, relation)}`)) {
      // Excel takes a timestamp for text if it has a T or a Z.
      const isMoment = columns.map(({ type }) => type.startsWith("timestamp"));
      const cells = rows.map((row) =>
        row.map((cell, i) => (cell && isMoment[i] ? cell.replace("T", " ").replace("Z", "") : cell)),
      );
      await handle.appendFile((count === undefined ? `\uFEFF${csvHeader(columns)}` : "") + csvLines(columns, cells));
      count = (count ?? 0) + rows.length;
    }
  } finally {
    await handle.close();
  }
  return count ?? 0;
}
