import { BadInput } from "../bad-input.ts";
import type { RecordBuilder } from "../records/record-builder.ts";
import { csvSplitter, type TableRow } from "./csv-splitter.ts";
import { findHeader, HEAD_ROWS, TableReader } from "./table-reader.ts";
import type { TextReader } from "./text-reader.ts";

const SEPARATORS = [",", ";", "\t", "|"];

/** `head` is the start of the text, from which the separator is told. */
export function csvReader(out: RecordBuilder, head: string): TextReader {
  const { spec } = out;
  const separator = spec.separator ?? bestSeparator(head, (rows) => findHeader(out.tree.top, rows)?.score ?? 0);
  out.maker.style = { mark: spec.decimalMark, semicolons: separator === ";" };
  const table = new TableReader(out, spec.shortRows ? "short" : "exact");
  const splitter = csvSplitter(separator, (row) => table.add(row), spec.maxBadRows !== undefined);
  return {
    write(text, isLast) {
      splitter.write(text, isLast);
      if (isLast) table.end();
    },
    parserState: () => (table.hasHeader && !spec.stackedTables ? splitter.parserState() : undefined),
    skip: splitter.skip,
  };
}

/** The separator that gives the first rows the highest `score`. */
export function bestSeparator(text: string, score: (rows: readonly TableRow[]) => number): string {
  const head = `${text.slice(0, 65_536).split("\n", HEAD_ROWS).join("\n")}\n`;
  const candidates = SEPARATORS.filter((separator) => head.includes(separator));
  // With one column there is nothing to separate, and a stray semicolon or bar is text.
  const [best = ","] = [...new Set([",", ...candidates])]
    .map((separator) => ({ separator, score: candidates.length ? score(firstRows(head, separator)) : 0 }))
    .sort((a, b) => b.score - a.score)
    .map(({ separator }) => separator);
  return best;
}

function firstRows(head: string, separator: string): TableRow[] {
  const rows: TableRow[] = [];
  try {
    csvSplitter(separator, (row) => rows.push(row)).write(head, false);
  } catch (error) {
    // The wrong separator often breaks the quoting. With the right one, the real reading reports the fault.
    if (!(error instanceof BadInput)) throw error;
  }
  return rows;
}
