import { BadInput, tooLong } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";
import { countLines, type TextReader } from "./text-reader.ts";

export interface TableRow {
  readonly cells: string[];
  readonly line: number;
  /** The file ends in this row, without a line end. */
  readonly isOpen?: boolean;
}

/** Splits CSV into rows, without the empty lines. csv-parse reads the same, at a fraction of the speed. */
export function csvSplitter(separator: string, onRow: (row: TableRow) => void): Required<TextReader> {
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
        const cells: string[] = [];
        const end = splitRow(text, start, separator.charCodeAt(0), cells, line, isLast);
        if (end === text.length && !isLast) break;
        onRow({ cells, line, isOpen: end === text.length });
        line += text.indexOf("\n", start) < end ? countLines(text.slice(start, end)) + 1 : 1;
        start = end + 1;
      }
      held = text.slice(start);
      if (held.length > LIMITS.recordSize) throw tooLong("the row, which may have an unclosed quote,", line);
    },
    standing: () => (held ? undefined : separator),
    skip({ lines }) {
      line += lines;
    },
  };
}

/** Adds the fields of the row at `start` to `cells`, and returns where the row ends. */
function splitRow(
  text: string,
  start: number,
  separator: number,
  cells: string[],
  line: number,
  isLast: boolean,
): number {
  for (let at = start; ; at++) {
    const first = skipSpaces(text, at, separator);
    if (first < text.length && text.charCodeAt(first) === 0x22) {
      let close = text.indexOf('"', first + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      const column = cells.length + 1;
      if (close < 0 && isLast) throw new BadInput("a quote is never closed, or the file is cut off", { line, column });
      if (close < 0) return text.length;
      const value = text.slice(first + 1, close);
      cells.push(value.includes('"') ? value.replaceAll('""', '"') : value);
      at = skipSpaces(text, close + 1, separator);
      if (at !== endOfField(text, at, separator))
        throw new BadInput("text follows a closing quote", { line, column, hint: 'Inside quotes, write " as "".' });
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
