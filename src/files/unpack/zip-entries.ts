import { isUtf8 } from "node:buffer";
import { closeSync, createReadStream, fstatSync, openSync, readSync } from "node:fs";
import { pipeline, type Readable } from "node:stream";
import { crc32, createInflateRaw, inflateRawSync } from "node:zlib";
import yauzl from "yauzl";
import { BadInput } from "../bad-input.ts";
import { decodeLegacy } from "../formats/decode-text.ts";
import { type Content, SMALL, toContent } from "./content.ts";

/** A file in a zip or tar. */
export interface Entry {
  readonly name: string;
  open(): Promise<Content>;
}

const STORED = 0;
const DEFLATED = 8;
const END_RECORD = 22;
/** How far from the end of a file its end record is looked for. */
const TAIL = 2 * 65_536;

/** The files in the zip at `path`. Names that are not UTF-8 are taken to be in `encoding`. */
export async function* zipEntries(path: string, encoding = "cp437"): AsyncIterable<Entry> {
  const file = new DirectReader(path);
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(file, file.size, { decodeStrings: false });
    for await (const entry of zip.eachEntry()) {
      const raw = entry.fileNameRaw;
      const name = (isUtf8(raw) ? raw.toString() : decodeLegacy(raw, encoding)).replaceAll("\\", "/");
      if (name.endsWith("/")) continue;
      const open = async (): Promise<Content> => {
        const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
        return readEntry(file, entry, file.start + fileDataStart);
      };
      yield { name, open };
    }
  } finally {
    closeSync(file.fd);
  }
}

/** Reads without the thread pool, whose round trips would cost more than a small entry does. */
class DirectReader extends yauzl.RandomAccessReader {
  readonly path: string;
  readonly fd: number;
  /** Where the zip lies within the file. */
  readonly start: number;
  readonly size: number;

  constructor(path: string) {
    super();
    this.path = path;
    this.fd = openSync(path, "r");
    const { start, end } = boundsOf(this.fd);
    this.start = start;
    this.size = end - start;
  }

  override read(buffer: Buffer, offset: number, length: number, position: number, done: ReadCallback): void {
    const count = readSync(this.fd, buffer, offset, length, this.start + position);
    process.nextTick(done, null, count);
  }
}

/** Servers and installers put bytes before or after a zip. unzip passes over them, but yauzl refuses them. */
function boundsOf(fd: number): { start: number; end: number } {
  const { size } = fstatSync(fd);
  const [head, tail] = [Buffer.alloc(2), Buffer.alloc(Math.min(size, TAIL))];
  const tailStart = size - tail.length;
  readSync(fd, head, 0, head.length, 0);
  readSync(fd, tail, 0, tail.length, tailStart);
  const at = tail.length < END_RECORD ? -1 : tail.lastIndexOf("PK\x05\x06", tail.length - END_RECORD);
  if (at < 0) return { start: 0, end: size };
  const end = Math.min(size, tailStart + at + END_RECORD + tail.readUInt16LE(at + 20));
  const bytesBefore = tailStart + at - tail.readUInt32LE(at + 12) - tail.readUInt32LE(at + 16);
  // If a zip is cut off, the last end record may be that of a zip inside it, which must not pass for the whole.
  return { start: head.toString() === "PK" ? 0 : Math.max(0, bytesBefore), end };
}

type ReadCallback = (error: Error | null, count?: number) => void;

async function readEntry(file: DirectReader, entry: yauzl.Entry, start: number): Promise<Content> {
  const { compressionMethod: method, compressedSize, uncompressedSize } = entry;
  const hint = "Pack it again as a plain zip.";
  if (entry.isEncrypted()) throw new BadInput("the entry is encrypted", { hint });
  if (method !== STORED && method !== DEFLATED) throw new BadInput(`unknown zip compression (${method})`, { hint });
  if (Math.max(compressedSize, uncompressedSize) > SMALL) {
    const packed: Readable = createReadStream(file.path, { start, end: start + compressedSize - 1 });
    const inflate = (): Readable => pipeline(packed, createInflateRaw({ chunkSize: SMALL / 4 }), () => undefined);
    return toContent(checked(method === STORED ? packed : inflate(), entry));
  }
  const packed = Buffer.alloc(compressedSize);
  readSync(file.fd, packed, 0, compressedSize, start);
  const head = method === STORED || !compressedSize ? packed : inflateRawSync(packed, { maxOutputLength: SMALL });
  verify(crc32(head), entry);
  return { head };
}

async function* checked(chunks: AsyncIterable<Buffer>, entry: yauzl.Entry): AsyncIterable<Buffer> {
  let sum = 0;
  for await (const chunk of chunks) {
    sum = crc32(chunk, sum);
    yield chunk;
  }
  verify(sum, entry);
}

function verify(sum: number, entry: yauzl.Entry): void {
  if (sum !== entry.crc32) throw new BadInput("the entry is damaged: its checksum is wrong");
}
