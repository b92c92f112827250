import { setImmediate } from "node:timers/promises";
import type { FileSpec } from "../project/source-spec.ts";
import { DocumentReader, type Part, type ReadResult, sizeOf, toBatch } from "./document-reader.ts";
import { cutAtRecords } from "./formats/cut-at-records.ts";
import { markedEncoding } from "./formats/decode-text.ts";
import { cutAtLines } from "./formats/lines-reader.ts";
import { MB } from "./limits.ts";
import { readLongText } from "./read-long-text.ts";
import type { Document } from "./text-document.ts";
import { joinThreadPool, type ThreadPool } from "./thread-pool.ts";
import { type Content, chunksOf, wholeOf } from "./unpack/content.ts";

const BATCH_BYTES = MB;
const BATCH_DOCUMENTS = 2000;
/** Less than this is read sooner than threads would start and warm up. */
const WORTH_THREADS = 16 * MB;
const BATCHES_A_THREAD = 4;

/** Reads documents, on all cores when there is much, and delivers their rows in the order in which they came. */
export class ReadingQueue {
  private readonly spec: FileSpec;
  private readonly deliver: (result: ReadResult) => Promise<void>;
  private readonly reader: DocumentReader;
  private readonly pool: ThreadPool;
  private readonly threads: number;
  private readonly underway: Promise<ReadResult>[] = [];
  private readonly waiting = Buffer.allocUnsafeSlow(BATCH_BYTES);
  private gathered: Part[] = [];
  private gatheredBytes = 0;
  private workload: number;

  /** `expectedBytes` is the size of the files, before unpacking. */
  constructor(spec: FileSpec, expectedBytes: number, threads: number, deliver: (result: ReadResult) => Promise<void>) {
    this.spec = spec;
    this.deliver = deliver;
    this.reader = new DocumentReader(spec);
    this.pool = joinThreadPool(spec, threads);
    this.threads = threads;
    this.workload = expectedBytes > WORTH_THREADS ? expectedBytes : 0;
  }

  async add(given: Document, content: Content): Promise<void> {
    const hasLines = (given.format ?? this.spec.format) === "lines";
    // Some tools save a log's messages as one JSON list.
    const isLog = hasLines && !/^(\xef\xbb\xbf)?\s*\[\s*(\{|\]\s*$)/.test(content.head.toString("latin1", 0, 200));
    const document: Document = hasLines && !isLog ? { ...given, format: "json" } : given;
    if (!content.rest) return this.gather(document, content.head);
    if (this.spec.protobuf || this.spec.rejectsBadFiles) return this.gather(document, await wholeOf(content));
    if (isLog && content.head.includes("\n") && (markedEncoding(content.head) ?? "UTF-8") === "UTF-8") {
      for await (const { bytes, firstLine } of cutAtLines(chunksOf(content)))
        await this.gather({ ...document, firstLine }, bytes);
      return;
    }
    await this.finish();
    await readLongText(document, cutAtRecords(chunksOf(content)), {
      reader: this.reader,
      ahead: BATCHES_A_THREAD * this.threads,
      offer: (parts) => (this.isWorthThreads(parts) ? this.pool.read(parts, true) : undefined),
      deliver: this.deliver,
    });
  }

  /** For a document that is not text. Each `pause` delivers the rows so far. */
  async readHere(read: (reader: DocumentReader, pause: () => Promise<void>) => Promise<void>): Promise<void> {
    await this.finish();
    const pause = (): Promise<void> => this.deliver(this.reader.takeResult());
    await read(this.reader, pause);
    await pause();
  }

  /** Delivers everything that was added. */
  async finish(): Promise<void> {
    await this.send();
    await this.deliverUntil(0);
  }

  close(): Promise<void> {
    return this.pool.leave();
  }

  private async gather(document: Document, bytes: Buffer): Promise<void> {
    const start = this.gatheredBytes;
    this.gatheredBytes += bytes.length;
    if (this.gatheredBytes >= BATCH_BYTES || this.gathered.length + 1 >= BATCH_DOCUMENTS) {
      this.gathered.push({ document, bytes });
      return this.send();
    }
    // The bytes are only lent, until the next file is opened.
    this.gathered.push({ document, bytes: this.waiting.subarray(start, start + bytes.copy(this.waiting, start)) });
  }

  private async send(): Promise<void> {
    if (!this.gathered.length) return;
    const parts = this.gathered;
    this.gathered = [];
    this.gatheredBytes = 0;
    if (!this.isWorthThreads(parts)) {
      await this.deliver(this.reader.readBatch(toBatch(parts)));
      // Lets progress be drawn and Ctrl-C be heard.
      return setImmediate();
    }
    const result = this.pool.read(parts);
    // A failure is thrown when its turn comes, and must not count as unhandled until then.
    result.catch(() => undefined);
    this.underway.push(result);
    await this.deliverUntil(BATCHES_A_THREAD * this.threads);
  }

  private isWorthThreads(more: readonly Part[]): boolean {
    this.workload += sizeOf(more);
    return this.workload > WORTH_THREADS && this.threads > 1;
  }

  private async deliverUntil(left: number): Promise<void> {
    while (this.underway.length > left) await this.deliver(await (this.underway.shift() as Promise<ReadResult>));
  }
}
