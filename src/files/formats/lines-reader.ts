import { BadInput, quoted, tooLong } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";
import type { Collector } from "../records/collector.ts";
import { type Decoder, GARBLED } from "./decode-text.ts";
import { JsonScanner } from "./json-scanner.ts";
import type { TextReader } from "./text-reader.ts";

export type Reject = (line: number, reason: string, text: string) => void;

/** Reads a log, each line by itself. If the table allows bad lines, they go to `reject`. */
export function linesReader(out: Collector, decoder: Decoder, firstLine: number, reject: Reject): TextReader {
  const { top } = out.tree;
  const { tally, rows } = out.maker;
  let line = firstLine;
  let held = "";

  const readLine = (text: string, mayBeGarbled: boolean): void => {
    if (mayBeGarbled && text.includes(GARBLED)) throw decoder.garbled(line);
    if (text[0] === "{") JsonScanner.readValue(out, top, text, line);
    else splitLine(text);
  };

  const splitLine = (text: string): void => {
    out.open(top, line);
    if (!out.split(top, text, line))
      throw new BadInput(`${quoted(text)} is not JSON${top.splitters ? " and does not match the pattern" : ""}`, {
        line,
      });
    out.close(top);
  };

  const readOrReject = (text: string, mayBeGarbled: boolean): void => {
    const { records } = tally;
    tally.lines++;
    rows.commit();
    try {
      readLine(text, mayBeGarbled);
    } catch (error) {
      if (!(error instanceof BadInput) || out.spec.maxBadLines === undefined) throw error;
      out.abandon();
      rows.rollBack();
      tally.records = records;
      tally.badLines++;
      tally.firstBad ??= { line, reason: error.message };
      reject(line, error.message, text);
    }
  };

  return {
    write(chunk, isLast) {
      const lines = chunk.split("\n");
      const mayBeGarbled = chunk.includes(GARBLED) || held.includes(GARBLED);
      lines[0] = held + lines[0];
      held = isLast ? "" : (lines.pop() ?? "");
      for (const written of lines) {
        const text = written.trim();
        if (text) readOrReject(text, mayBeGarbled);
        line++;
      }
      if (held.length > LIMITS.recordSize) throw tooLong("the line", line);
    },
  };
}
