import { pipeline } from "node:stream";
import { createBrotliDecompress } from "node:zlib";
import { HeadwayError, messageOf } from "../../support/errors.ts";
import { hashBytes } from "../../support/hash.ts";
import { BadInput } from "../bad-input.ts";
import type { DataFile, DataFolder } from "../folders/data-folder.ts";
import { MB } from "../limits.ts";
import { type Content, streamOf, tapped, wholeOf } from "../unpack/content.ts";
import { ContentHash, parseRecord } from "../unpack/file-record.ts";
import { tarEntries } from "../unpack/tar-entries.ts";
import type { Entry } from "../unpack/zip-entries.ts";
import { dayOf, listPacks, type Pack } from "./pack-names.ts";

/** A pack's first entry. For each further one: its path below the pack's folder, its file record, and its time. */
export type PackIndex = readonly (readonly [name: string, record: string, modified: number])[];

/** A file in a pack, with the path, etag and time that it had when it was loose. */
export type Member = DataFile & Required<Pick<DataFile, "packed">>;

/** The name of the index's entry is its checksum, and also tells one pack from another. */
export function indexName(index: Buffer): string {
  return `.pack-${hashBytes(index)}.json`;
}

export async function readIndex(data: DataFolder, pack: Pack): Promise<{ id: string; members: Member[] }> {
  for await (const entry of entriesOf(data, pack.file)) {
    const bytes = await entry.open().then(wholeOf).catch(refuse(pack.file));
    if (entry.name !== indexName(bytes)) break;
    const members = (JSON.parse(bytes.toString()) as PackIndex).map(([name, record, modified], i): Member => {
      const { size, etag } = parseRecord(record);
      const packed = { pack: pack.file, position: i + 1, record };
      return { path: [pack.day.folder, name].join("/"), size, etag, modified, packed };
    });
    return { id: hashBytes(bytes).slice(0, 12), members };
  }
  return refuse(pack.file)("its list of files is missing or changed");
}

/** Opens packed files, one after another. It is fast if they come in the order in which they were packed. */
export class PackReader {
  private readonly data: DataFolder;
  private cursor?: { pack: DataFile; entries: AsyncGenerator<Entry>; position: number };
  private readonly found = new Map<string, Member>();

  constructor(data: DataFolder) {
    this.data = data;
  }

  /** Brotli has no checksum, so the content is checked against the index as it is read. */
  async open({ path, packed: { pack, position, record } }: Member, tap: (bytes: Buffer) => Buffer): Promise<Content> {
    if (this.cursor?.pack !== pack || this.cursor.position >= position) await this.close();
    this.cursor ??= { pack, entries: entriesOf(this.data, pack), position: -1 };
    let entry: Entry | undefined;
    for (; this.cursor.position < position; this.cursor.position++) entry = (await this.cursor.entries.next()).value;
    const { head, rest } = (await entry?.open().catch(refuse(pack))) ?? refuse(pack)(`${path} is missing`);

    const hash = new ContentHash();
    hash.add(head);
    const check = (): void => {
      if (hash.record(parseRecord(record).etag) !== record) refuse(pack)(`${path} is not as it was packed`);
    };
    async function* checked(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
      yield* tapped(chunks, (bytes) => tap(hash.add(bytes)));
      check();
    }
    if (!rest) check();
    return { head: tap(head), rest: rest && checked(rest) };
  }

  /** Finds a file that has been packed since it was listed. */
  async find({ path, etag }: DataFile): Promise<Member | undefined> {
    const day = dayOf(path);
    if (day && this.found.get(path)?.etag !== etag) {
      this.found.clear();
      for (const pack of await listPacks(this.data, day.folder))
        if (pack.day.key === day.key)
          for (const member of (await readIndex(this.data, pack)).members) this.found.set(member.path, member);
    }
    return this.found.get(path)?.etag === etag ? this.found.get(path) : undefined;
  }

  async close(): Promise<void> {
    await this.cursor?.entries.return(undefined);
    this.cursor = undefined;
  }
}

async function* entriesOf(data: DataFolder, pack: DataFile): AsyncGenerator<Entry> {
  const source = streamOf(await data.fetch(pack));
  // A fault reaches the reader through the stream, so the callback has nothing to do.
  const bytes = pipeline(source, createBrotliDecompress({ chunkSize: MB }), () => undefined);
  try {
    yield* tarEntries(bytes);
  } catch (error) {
    refuse(pack)(error);
  } finally {
    bytes.destroy();
    await data.release(pack);
  }
}

function refuse({ path }: DataFile): (error: unknown) => never {
  return (error) => {
    const cause = error instanceof BadInput ? error.message : messageOf(error);
    const hint = "If it is damaged, put a good copy in its place, or move it away to go on without its files.";
    throw new HeadwayError({ place: { file: path }, message: `the pack cannot be read: ${cause}`, hint });
  };
}
