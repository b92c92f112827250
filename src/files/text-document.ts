import type { FileSpec } from "../project/source-spec.ts";
import { BadInput } from "./bad-input.ts";
import { csvReader } from "./formats/csv-reader.ts";
import { Decoder, GARBLED } from "./formats/decode-text.ts";
import { JsonScanner } from "./formats/json-scanner.ts";
import { linesReader, type Reject } from "./formats/lines-reader.ts";
import { countLines, type Extent, type TextReader } from "./formats/text-reader.ts";
import { xmlReader } from "./formats/xml-reader.ts";
import type { RecordBuilder } from "./records/record-builder.ts";
import { mergeTallies, type Tally } from "./records/tally.ts";
import { withoutCompression } from "./unpack/file-kinds.ts";

/** One document: a file, or an entry of a zip or tar. */
export interface Document {
  readonly file: string;
  readonly name: string;
  /** Its code page, if it is not Unicode. */
  readonly encoding?: string;
  /** When the load began, as an ISO time. */
  readonly loadedAt?: string;
  /** Overrides the table's format. */
  readonly format?: FileSpec["format"];
  /** Set on a piece of a long log. */
  readonly firstLine?: number;
  /** Why it could not be unpacked. It then has no bytes. */
  readonly fault?: string;
}

/** What a document's reader must know of a segment that another one has read in its place. */
export interface Segment extends Extent {
  readonly tally: Tally;
  readonly encoding?: string;
}

/** Takes the bytes of one text document, and hands what they hold to a record builder. */
export class TextDocument {
  private readonly out: RecordBuilder;
  private readonly document: Document;
  private readonly reject: Reject;
  private readonly decoder: Decoder;
  private reader?: TextReader;
  private line = 1;

  constructor(out: RecordBuilder, document: Document, reject: Reject) {
    this.out = out;
    this.document = document;
    this.reject = reject;
    this.decoder = new Decoder(document.encoding, () => encodingHint(out.spec, document));
    out.begin(document.file, document.name, document.loadedAt);
  }

  write(bytes: Buffer, isLast: boolean): void {
    this.read(this.decoder.decode(bytes, isLast), isLast);
  }

  /** Only between two records. Two readers of a document that give the same text make the same rows of what follows. */
  parserState(): string | undefined {
    const parts = [this.reader?.parserState?.(), this.out.parserState(), this.decoder.parserState()];
    return parts.includes(undefined) ? undefined : parts.join("\n");
  }

  /** Reads whole records from further on in the document. Undefined if they leave it at another `parserState`. */
  readSegment(bytes: Buffer): Segment | undefined {
    const { maker } = this.out;
    const [parserState, line, records] = [this.parserState(), this.line, maker.tally.records];
    const text = this.decoder.decode(bytes, false);
    this.read(text, false);
    if (parserState === undefined || parserState !== this.parserState()) return undefined;
    return {
      lines: this.line - line,
      tail: text.length - 1 - text.lastIndexOf("\n"),
      tally: { ...maker.tally, records: maker.tally.records - records },
      encoding: this.decoder.encoding,
    };
  }

  skip(segment: Segment): void {
    this.out.maker.tally = mergeTallies(this.out.maker.tally, segment.tally);
    this.decoder.encoding ??= segment.encoding;
    this.line += segment.lines;
    this.reader?.skip?.(segment);
  }

  private read(text: string, isLast: boolean): void {
    const format = this.document.format ?? this.out.spec.format;
    if (format !== "lines") {
      const garbled = text.indexOf(GARBLED);
      if (garbled >= 0) throw this.decoder.garbled(this.line + countLines(text, garbled));
      if (!isLast) this.line += countLines(text);
    }
    this.reader ??= this.readerFor(format ?? formatOf(this.document.name, text), text);
    this.reader.write(text, isLast);
  }

  private readerFor(format: FileSpec["format"], head: string): TextReader {
    const { out } = this;
    if (format === "xml") return xmlReader(out);
    if (format === "csv") return csvReader(out, head);
    if (format === "json") return new JsonScanner(out, out.tree.top);
    return linesReader(out, this.decoder, this.document.firstLine ?? 1, this.reject);
  }
}

function encodingHint({ encoding, messages }: FileSpec, { file }: Document): string {
  const glob = file.includes("/") ? `${file.split("/").slice(0, -1).slice(0, 2).join("/")}/**` : file;
  const value = typeof encoding === "object" ? `{ "${glob}": windows-1252 }` : "windows-1252";
  return `If the file is in a legacy code page, name it in ${messages.declaredIn}: encoding: ${value} (or cp949, shift_jis…).`;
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
