import type { FileSpec } from "../project/source-spec.ts";
import { BadInput, inFile } from "./bad-input.ts";
import { withoutCompression } from "./files/file-kinds.ts";
import { csvReader } from "./formats/csv-reader.ts";
import { Decoder, GARBLED } from "./formats/decode-text.ts";
import { JsonScanner } from "./formats/json-scanner.ts";
import { linesReader } from "./formats/lines-reader.ts";
import { countLines, type TextReader } from "./formats/text-reader.ts";
import { xmlReader } from "./formats/xml-reader.ts";
import { Collector } from "./records/collector.ts";
import type { Tally } from "./records/tally.ts";
import { RowBuffer, type Rows } from "./rows/row-buffer.ts";

/** One document: a file, or an entry of an archive. */
export interface Document {
  readonly file: string;
  readonly name: string;
  /** Overrides the table's format. */
  readonly format?: FileSpec["format"];
  /** Set on a piece of a long log. */
  readonly firstLine?: number;
}

/** Whole documents and pieces of logs, with their bytes end to end, as one message to a thread. */
export interface Batch {
  readonly documents: readonly { readonly document: Document; readonly size: number }[];
  readonly bytes: Uint8Array<ArrayBuffer>;
}

/** What has been read since the last harvest. */
export interface Harvest {
  readonly rows: Rows;
  readonly rejects: Rows;
  /** Of the documents and pieces that ended. */
  readonly tallies: readonly Tally[];
}

const REJECT_TEXT = 2000;

/** Turns the documents of one source table into rows, one document at a time. */
export class DocumentReader {
  readonly collector: Collector;
  private readonly rejects = new RowBuffer();

  private tallies: Tally[] = [];

  constructor(spec: FileSpec) {
    this.collector = new Collector(spec);
  }

  readBatch({ documents, bytes }: Batch): Harvest {
    let offset = bytes.byteOffset;
    for (const { document, size } of documents) {
      try {
        this.openText(document)(Buffer.from(bytes.buffer, offset, size), true);
      } catch (error) {
        throw inFile(document.name, error);
      }
      offset += size;
    }
    return this.harvest();
  }

  /** Starts a text document, and returns the function that takes its bytes. */
  openText(document: Document): (bytes: Buffer, isLast: boolean) => void {
    const { spec } = this.collector;
    const format = document.format ?? spec.format;
    const decoder = new Decoder(spec.encoding);
    let reader: TextReader | undefined;
    let line = 1;
    this.collector.begin(document.file, document.name);
    return (bytes, isLast) => {
      const text = decoder.decode(bytes, isLast);
      if (format !== "lines") {
        const garbled = text.indexOf(GARBLED);
        if (garbled >= 0) throw decoder.garbled(line + countLines(text, garbled));
        if (!isLast) line += countLines(text);
      }
      reader ??= this.readerFor(format ?? formatOf(document.name, text), document, decoder, text);
      reader.write(text, isLast);
      if (isLast) this.end(document);
    };
  }

  end({ firstLine }: Document): void {
    if (firstLine === undefined) this.collector.end();
    const { tally } = this.collector.maker;
    tally.continues = (firstLine ?? 1) > 1;
    this.tallies.push(tally);
  }

  harvest(): Harvest {
    return { rows: this.collector.maker.rows.take(), rejects: this.rejects.take(), tallies: this.tallies.splice(0) };
  }

  private readerFor(format: FileSpec["format"], document: Document, decoder: Decoder, head: string): TextReader {
    const out = this.collector;
    if (format === "xml") return xmlReader(out);
    if (format === "csv") return csvReader(out, head);
    if (format === "json") return new JsonScanner(out, out.tree.top);
    return linesReader(out, decoder, document.firstLine ?? 1, (line, reason, text) => {
      const shown = text.slice(0, REJECT_TEXT).replaceAll(GARBLED, "\uFFFD");
      for (const field of [document.file, String(line), reason, shown]) this.rejects.add(field);
      this.rejects.endRow();
    });
  }
}

/** Content counts for more than the name, since a failed download saves an error reply under any name. */
function formatOf(name: string, head: string): FileSpec["format"] {
  if (/^\s*(\{\s*["}]|\[\s*(\[|\{\s*["}]|\]\s*$))/.test(head)) return "json";
  if (/^\s*<(\?xml|!doctype|html)/i.test(head)) return "xml";
  const [, extension = ""] = /\.(\w+)$/.exec(withoutCompression(name).toLowerCase()) ?? [];
  if (/^(json|xml)$/.test(extension) && !/\S/.test(head)) throw new BadInput("the file is empty, so it may be cut off");
  if (/^[ct]sv$/.test(extension)) return "csv";
  if (extension === "xml" || /^\s*<[a-z_]/i.test(head)) return "xml";
  return /json/.test(extension) || /^\s*\{/.test(head) ? "json" : "csv";
}
