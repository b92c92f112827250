import { BadInput, tooLong } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";
import { countLines, type TextReader } from "./text-reader.ts";

export interface TableRow {
  readonly cells: string[];
  readonly line: number;
  /** The file ends in this row, without a line end. */
  readonly isOpen?: boolean;
  /** A value had quotes that were not doubled, and they were read as text. */
  readonly hasStrayQuotes?: boolean;
  /** The places of the cells that were in quotes. */
  readonly quotedAt?: readonly number[];
}

interface Row {
  readonly cells: string[];
  readonly line: number;
  isOpen: boolean;
  hasStrayQuotes: boolean;
  quotedAt?: number[];
}

/**
 * Splits CSV into rows, without the empty lines. csv-parse reads the same, at a fraction of the speed.
 * If `isLenient`, a quote inside a value need not be doubled.
 */
export function csvSplitter(
  separator: string,
  onRow: (row: TableRow) => void,
  isLenient = false,
): Required<TextReader> {
  let held = "";
  let line = 1;
  return {
    write(chunk, isLast) {
      const text = held ? [held, chunk].join("") : chunk;
      let start = 0;
      while (start < text.length) {
        if (text.charCodeAt(start) === 0x0a) {
          start++;
          line++;
          continue;
        }
        const row: Row = { cells: [], line, isOpen: false, hasStrayQuotes: false, quotedAt: undefined };
        const end = splitRow(text, start, separator.charCodeAt(0), row, isLast, isLenient);
        if (end === text.length && !isLast) break;
        row.isOpen = end === text.length;
        onRow(row);
        line += text.indexOf("\n", start) < end ? countLines(text.slice(start, end)) + 1 : 1;
        start = end + 1;
      }
      held = text.slice(start);
      if (held.length > LIMITS.recordSize) throw tooLong("the row, which may have an unclosed quote,", line);
    },
    parserState: () => (held ? undefined : separator),
    skip({ lines }) {
      line += lines;
    },
  };
}

/** Adds the fields of the row at `start` to `row`, and returns where the row ends. */
function splitRow(
  text: string,
  start: number,
  separator: number,
  row: Row,
  isLast: boolean,
  isLenient: boolean,
): number {
  const { cells, line } = row;
  for (let at = start; ; at++) {
    const first = skipSpaces(text, at, separator);
    if (first < text.length && text.charCodeAt(first) === 0x22) {
      let close = text.indexOf('"', first + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      if (close < 0 && !isLast) return text.length;
      at = skipSpaces(text, close + 1, separator);
      if (close >= 0 && at === endOfField(text, at, separator)) {
        const value = text.slice(first + 1, close);
        row.quotedAt ??= [];
        row.quotedAt.push(cells.length);
        cells.push(value.includes('"') ? value.replaceAll('""', '"') : value);
      } else {
        if (isLenient && !isLast && !text.includes("\n", first)) return text.length;
        const mended = isLenient ? withStrayQuotes(text, first, separator) : undefined;
        if (!mended) throw quoteFault(close >= 0, line, cells.length + 1);
        cells.push(mended.value);
        row.hasStrayQuotes = true;
        at = mended.end;
      }
    } else {
      const end = endOfField(text, first, separator);
      cells.push(text.slice(at, end));
      at = end;
    }
    if (cells.length > LIMITS.fields)
      throw new BadInput(`the row has more than the limit of ${LIMITS.fields} fields`, { line });
    if (at === text.length || text.charCodeAt(at) === 0x0a) return at;
  }
}

/** Reads a field such as "Hall "West"". It ends on its line, at a quote before a separator; at best where quotes pair up. */
function withStrayQuotes(text: string, open: number, separator: number): { value: string; end: number } | undefined {
  const lineEnd = endOfField(text, open, 0x0a);
  let unpaired: { value: string; end: number } | undefined;
  let inner = 0;
  for (let at = text.indexOf('"', open + 1); at >= 0 && at < lineEnd; at = text.indexOf('"', at + 1), inner++) {
    const end = skipSpaces(text, at + 1, separator);
    if (end < lineEnd && text.charCodeAt(end) !== separator) continue;
    const field = { value: text.slice(open + 1, at), end };
    if (inner % 2 === 0) return field;
    unpaired ??= field;
  }
  // In "West" Hall, the field is not in quotes at all.
  const end = endOfField(text, open, separator);
  return unpaired ?? (text.lastIndexOf('"', end) > open ? { value: text.slice(open, end), end } : undefined);
}

function quoteFault(isClosed: boolean, line: number, column: number): BadInput {
  if (!isClosed) return new BadInput("a quote is never closed, or the file is cut off", { line, column });
  return new BadInput("text follows a closing quote", { line, column, hint: 'Inside quotes, write " as "".' });
}

function skipSpaces(text: string, from: number, separator: number): number {
  let at = from;
  while (at < text.length && text.charCodeAt(at) === 0x20 && separator !== 0x20) at++;
  return at;
}

function endOfField(text: string, from: number, separator: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === separator || code === 0x0a) break;
  }
  return at;
}
