import type { FileSpec } from "../project/source-spec.ts";
import { HeadwayError } from "../support/errors.ts";
import { BadInput, inFile } from "./bad-input.ts";
import { GARBLED } from "./formats/decode-text.ts";
import { isJson, protobufReader } from "./formats/protobuf-reader.ts";
import { RecordBuilder } from "./records/record-builder.ts";
import { judge, newTally, type Tally } from "./records/tally.ts";
import { type PackedRows, RowBuffer } from "./rows/row-buffer.ts";
import { type Document, type Segment, TextDocument } from "./text-document.ts";

/** One message to a thread: whole documents and pieces of logs, with their bytes end to end. */
export interface Batch {
  readonly documents: readonly { readonly document: Document; readonly size: number }[];
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Instead, the start of a long document and then a segment from further on, of which alone the rows are wanted. */
  readonly isSegment?: boolean;
}

/** What has been read since the last result was taken. */
export interface ReadResult {
  readonly rows: PackedRows;
  readonly rejects: PackedRows;
  /** Of the documents and pieces that ended. */
  readonly tallies: readonly Tally[];
  /** Absent if a segment turned out not to be whole records. */
  readonly segment?: Segment;
}

export interface Part {
  readonly document: Document;
  readonly bytes: Buffer;
}

const REJECT_TEXT = 2000;

export function sizeOf(parts: readonly Part[]): number {
  return parts.reduce((size, { bytes }) => size + bytes.length, 0);
}

/** `room` is memory that holds at least the parts. */
export function toBatch(parts: readonly Part[], room: ArrayBuffer = new ArrayBuffer(sizeOf(parts))): Batch {
  const all = Buffer.from(room, 0, sizeOf(parts));
  let offset = 0;
  for (const { bytes } of parts) offset += bytes.copy(all, offset);
  return { documents: parts.map(({ document, bytes }) => ({ document, size: bytes.length })), bytes: all };
}

function partsOf({ documents, bytes }: Batch): Part[] {
  let end = bytes.byteOffset;
  return documents.map(({ document, size }) => {
    end += size;
    return { document, bytes: Buffer.from(bytes.buffer, end - size, size) };
  });
}

/** Turns the documents of one source table into rows, one document at a time. */
export class DocumentReader {
  readonly builder: RecordBuilder;
  private readonly rejects = new RowBuffer();
  private readonly tallies: Tally[] = [];
  private readonly readProtobuf?: (bytes: Buffer) => void;

  constructor(spec: FileSpec) {
    this.builder = new RecordBuilder(spec);
    this.readProtobuf = spec.protobuf && protobufReader(this.builder, spec.protobuf);
  }

  readBatch(batch: Batch): ReadResult {
    if (batch.isSegment) return this.readSegment(batch);
    for (const { document, bytes } of partsOf(batch)) {
      this.builder.maker.rows.commit();
      try {
        this.readWhole(document, bytes);
      } catch (error) {
        if (!this.builder.spec.rejectsBadFiles) throw inFile(document.name, error);
        this.rejectWhole(document, inFile(document.name, error));
      }
    }
    return this.takeResult();
  }

  openText(document: Document): TextDocument {
    return new TextDocument(this.builder, document, (line, reason, text) => this.reject(document, line, reason, text));
  }

  end({ firstLine }: Document): void {
    if (firstLine === undefined) this.builder.end();
    const { tally } = this.builder.maker;
    tally.continues = (firstLine ?? 1) > 1;
    this.tallies.push(tally);
  }

  takeResult(): ReadResult {
    return { rows: this.builder.maker.rows.take(), rejects: this.rejects.take(), tallies: this.tallies.splice(0) };
  }

  private readWhole(document: Document, bytes: Buffer): void {
    const { builder } = this;
    if (document.fault) throw new BadInput(document.fault);
    const readProtobuf = this.readProtobuf && !isJson(bytes) ? this.readProtobuf : undefined;
    builder.outerComesFirst = readProtobuf !== undefined;
    if (readProtobuf) {
      builder.begin(document.file, document.name, document.loadedAt);
      readProtobuf(bytes);
    } else this.openText(this.readProtobuf ? { ...document, format: "json" } : document).write(bytes, true);
    if (builder.spec.rejectsBadFiles) judge(builder.maker.tally, builder.spec);
    this.end(document);
  }

  private rejectWhole(document: Document, error: unknown): void {
    const [problem] = error instanceof HeadwayError ? error.problems : [];
    if (!problem) throw error;
    this.builder.abandon();
    this.builder.maker.rows.rollBack();
    this.reject(document, problem.place?.line, problem.message, document.name);
    this.tallies.push({ ...newTally(document.name, this.builder.spec), rejectedFor: problem.message });
  }

  private reject({ file }: Document, line: number | undefined, reason: string, text: string): void {
    const shown = text.slice(0, REJECT_TEXT).replaceAll(GARBLED, "\uFFFD");
    for (const field of [file, line === undefined ? null : String(line), reason, shown]) this.rejects.add(field);
    this.rejects.endRow();
  }

  private readSegment({ documents: [start], bytes }: Batch): ReadResult {
    const { document, size } = start as Batch["documents"][number];
    const all = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const text = this.openText(document);
    text.write(all.subarray(0, size), false);
    this.takeResult();
    const segment = text.readSegment(all.subarray(size));
    this.builder.abandon();
    return { ...this.takeResult(), segment };
  }
}
