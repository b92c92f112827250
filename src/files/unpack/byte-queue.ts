import { BadInput } from "../bad-input.ts";
import { type Content, SMALL, toContent } from "./content.ts";

/** Hands out a tar's bytes in the portions asked for. */
export class ByteQueue {
  position = 0;
  private held: Buffer = Buffer.alloc(0);
  private readonly source: AsyncIterator<Buffer>;

  constructor(chunks: AsyncIterable<Buffer>) {
    this.source = chunks[Symbol.asyncIterator]();
  }

  async take(count: number): Promise<Buffer> {
    if (count <= this.held.length) return this.shift(count);
    const parts: Buffer[] = [];
    for await (const part of this.stream(count)) parts.push(part);
    return Buffer.concat(parts);
  }

  async content(size: number): Promise<Content> {
    return size <= SMALL ? { head: await this.take(size) } : toContent(this.stream(size));
  }

  async skipTo(position: number): Promise<void> {
    const count = position - this.position;
    if (count <= this.held.length) this.shift(count);
    else for await (const _ of this.stream(count));
  }

  /** Returns whether anything follows the zeros. */
  async skipZeros(): Promise<boolean> {
    do {
      const { held } = this;
      this.shift(held.equals(Buffer.alloc(held.length)) ? held.length : held.findIndex((byte) => byte !== 0));
    } while (!this.held.length && (await this.refill()));
    return this.held.length > 0;
  }

  private async *stream(count: number): AsyncIterable<Buffer> {
    for (const end = this.position + count; this.position < end; ) {
      if (!this.held.length && !(await this.refill())) throw new BadInput("the tar file is cut off");
      yield this.shift(Math.min(end - this.position, this.held.length));
    }
  }

  private shift(count: number): Buffer {
    const part = this.held.subarray(0, count);
    this.held = this.held.subarray(count);
    this.position += count;
    return part;
  }

  private async refill(): Promise<boolean> {
    const next = await this.source.next();
    if (!next.done) this.held = next.value;
    return !next.done;
  }
}
