import { createHash, type Hash, hash } from "node:crypto";

/** What the warehouse remembers of a loaded file. */
interface FileRecord {
  readonly size: number;
  readonly hash: string;
  readonly etag: string;
}

export function formatRecord({ size, hash, etag }: FileRecord): string {
  return [size, hash, etag].join(" ");
}

/** For a file whose rows are kept although it has left. If it comes back, it is read again. */
export const MATCHES_NO_FILE = formatRecord({ size: -1, hash: "-", etag: "-" });

export function parseRecord(text: string): FileRecord {
  const [size, hash = "", ...etag] = text.split(" ");
  return { size: Number(size), hash, etag: etag.join(" ") };
}

export function hasEtag(text: string, etag: string): boolean {
  return text.endsWith(` ${etag}`);
}

/** Sums up the bytes of a file as they are read. */
export class ContentHash {
  private size = 0;
  /** Most files come in one piece, which is hashed without the cost of a Hash object. */
  private first?: Buffer;
  private running?: Hash;

  add(bytes: Buffer): Buffer {
    this.size += bytes.length;
    if (this.first) this.running = (this.running ?? createHash("sha256").update(this.first)).update(bytes);
    else this.first = bytes;
    return bytes;
  }

  record(etag: string): string {
    const digest = this.running?.digest("base64url") ?? hash("sha256", this.first ?? "", "base64url");
    // Half of it tells the versions of one file apart, and there may be a million records.
    return formatRecord({ size: this.size, hash: digest.slice(0, 22), etag });
  }
}
