import { BadInput } from "../bad-input.ts";
import { LIMITS, MB } from "../limits.ts";

/** Rows as strict CSV, which is the fastest way into DuckDB from JavaScript. */
export interface PackedRows {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly count: number;
  /** Bytes in the longest row. */
  readonly longest: number;
  readonly hasLineBreaks: boolean;
}

const [LINE_FEED, QUOTE, COMMA] = [0x0a, 0x22, 0x2c];
const SHORT = 40;
const NONE = { start: 0, end: 0 };

export class RowBuffer {
  private bytes: Buffer<ArrayBuffer> = Buffer.allocUnsafeSlow(16_384);
  private size = 0;
  private rowStart = 0;
  private count = 0;
  private longest = 0;
  private hasLineBreaks = false;
  private repeated: { text?: string; start: number; end: number } = NONE;
  /** Where the row before starts, or -1 if it is not here any more; and how far from its start each field ends. */
  private previousStart = -1;
  private readonly fieldEnds: number[] = [];
  private fields = 0;
  private committed = { size: 0, count: 0 };

  /** Adds a field; null is the empty one. */
  add(text: string | null): void {
    const length = text === null ? 0 : text.length;
    if (this.size + 3 * length + 3 > this.bytes.length) this.grow(3 * length + 3);
    if (text !== null && (length > SHORT || !this.copyPlain(text))) this.copyQuoted(text);
    this.bytes[this.size++] = COMMA;
    this.fieldEnds[this.fields++] = this.size - this.rowStart;
  }

  get hasPreviousRow(): boolean {
    return this.previousStart >= 0;
  }

  /** Starts a row with the first fields of the row before. */
  repeatFields(count: number): void {
    const length = this.fieldEnds[count - 1] as number;
    if (this.size + length > this.bytes.length) this.grow(length);
    this.bytes.copyWithin(this.size, this.previousStart, this.previousStart + length);
    this.size += length;
    this.fields = count;
  }

  /** Like `add`, for a field that is the same in row after row: it is copied from the row before. */
  addRepeated(text: string): void {
    const { repeated, size } = this;
    const length = repeated.end - repeated.start;
    if (text === repeated.text && size + length <= this.bytes.length) {
      this.bytes.copyWithin(size, repeated.start, repeated.end);
      this.size += length;
    } else {
      this.add(text);
      this.repeated = { text, start: size, end: this.size };
    }
  }

  /** Ends the row, and returns its size. */
  endRow(): number {
    const size = this.size - this.rowStart;
    this.bytes[this.size - 1] = LINE_FEED;
    this.previousStart = this.rowStart;
    this.rowStart = this.size;
    this.fields = 0;
    this.count++;
    if (size > this.longest) this.longest = size;
    return size;
  }

  /** Marks the point to which `rollBack` returns. */
  commit(): void {
    this.committed.size = this.size;
    this.committed.count = this.count;
  }

  rollBack(): void {
    this.size = this.rowStart = this.committed.size;
    this.count = this.committed.count;
    this.forgetRows();
  }

  /** Hands over the rows so far, and starts anew. */
  take(): PackedRows {
    const { count, longest, hasLineBreaks } = this;
    const bytes = new Uint8Array(this.bytes.buffer.slice(0, this.size));
    this.size = this.rowStart = this.count = this.longest = 0;
    this.hasLineBreaks = false;
    this.forgetRows();
    this.commit();
    return { bytes, count, longest, hasLineBreaks };
  }

  private forgetRows(): void {
    this.repeated = NONE;
    this.previousStart = -1;
    this.fields = 0;
  }

  /** For short ASCII, a loop is several times faster than a call into Node. Gives up on anything else. */
  private copyPlain(text: string): boolean {
    const { bytes, size } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7e || (code <= COMMA && (code < 0x20 || code === QUOTE || code === COMMA))) return false;
      bytes[size + i] = code;
    }
    this.size += text.length;
    return true;
  }

  private copyQuoted(text: string): void {
    let escaped = text;
    if (/["\r\n]/.test(text)) {
      this.hasLineBreaks ||= /[\r\n]/.test(text);
      escaped = text.replaceAll('"', '""');
    }
    this.bytes[this.size++] = QUOTE;
    this.size += this.bytes.write(escaped, this.size);
    this.bytes[this.size++] = QUOTE;
  }

  private grow(by: number): void {
    if (this.size > LIMITS.rowExpansion)
      throw new BadInput(`a part of the file gives more than the limit of ${LIMITS.rowExpansion / MB} MB of rows`);
    const larger = Buffer.allocUnsafeSlow(2 * (this.size + by));
    this.bytes.copy(larger, 0, 0, this.size);
    this.bytes = larger;
  }
}
