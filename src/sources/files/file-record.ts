import { createHash, type Hash } from "node:crypto";

/** What the warehouse remembers of a loaded file. */
export interface FileRecord {
  readonly size: number;
  readonly hash: string;
  readonly stamp: string;
}

export function formatRecord({ size, hash, stamp }: FileRecord): string {
  return `${size} ${hash} ${stamp}`;
}

export function parseRecord(text: string): FileRecord {
  const [size, hash = "", ...stamp] = text.split(" ");
  return { size: Number(size), hash, stamp: stamp.join(" ") };
}

export function hasStamp(text: string, stamp: string): boolean {
  return text.endsWith(` ${stamp}`);
}

/** Sums up the bytes of a file as they are read. */
export class ContentHash {
  size = 0;
  private readonly hash: Hash = createHash("sha256");

  add(bytes: Buffer): Buffer {
    this.size += bytes.length;
    this.hash.update(bytes);
    return bytes;
  }

  record(stamp: string): string {
    // Half of the hash tells versions of one file apart, and there may be a million of these.
    return formatRecord({ size: this.size, hash: this.hash.digest().toString("base64url", 0, 16), stamp });
  }
}
