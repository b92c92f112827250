import { BadInput, quoted, tooLong } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";
import type { RecordBuilder } from "../records/record-builder.ts";
import { type Decoder, GARBLED } from "./decode-text.ts";
import { JsonScanner } from "./json-scanner.ts";
import { refuseOtherKind } from "./table-reader.ts";
import type { TextReader } from "./text-reader.ts";

const LINE_FEED = 0x0a;

export type Reject = (line: number, reason: string, text: string) => void;

/** Reads a log, each line by itself. If the table allows bad lines, they go to `reject`. */
export function linesReader(out: RecordBuilder, decoder: Decoder, firstLine: number, reject: Reject): TextReader {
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
        if (line === 1 && text[0] !== "{") refuseOtherKind(out.spec, text.replaceAll('"', "").split(/[,;\t|]/));
        if (text) readOrReject(text, mayBeGarbled);
        line++;
      }
      if (held.length > LIMITS.recordSize) throw tooLong("the line", line);
    },
  };
}

/** Cuts a log into pieces of whole lines, which can be read apart. */
export async function* cutAtLines(chunks: AsyncIterable<Buffer>): AsyncIterable<{ bytes: Buffer; firstLine: number }> {
  let held: Buffer = Buffer.alloc(0);
  let firstLine = 1;
  for await (const chunk of chunks) {
    const all = Buffer.concat([held, chunk]);
    const bytes = all.subarray(0, all.lastIndexOf(LINE_FEED) + 1);
    held = all.subarray(bytes.length);
    if (bytes.length) yield { bytes, firstLine };
    for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) firstLine++;
    if (held.length > LIMITS.recordSize) throw tooLong("the line", firstLine);
  }
  if (held.length) yield { bytes: held, firstLine };
}
