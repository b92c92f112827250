import { createRequire } from "node:module";
import { optionalImport } from "../../support/optional-import.ts";

export type KafkaClient = typeof import("kafkajs");

/** Java's producers wrap snappy's blocks in a stream that begins so, and then has two version numbers. */
const SNAPPY_STREAM = Buffer.from("\x82SNAPPY\0", "latin1");
const SNAPPY_HEADER_BYTES = 16;

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests(): void;
}

let loaded: Promise<KafkaClient> | undefined;

/** KafkaJS, with the three codecs that it lacks. */
export function kafkaClient(): Promise<KafkaClient> {
  loaded ??= optionalImport(load, "a kafka collector", "kafkajs@2.2.4 snappyjs lz4-napi fzstd");
  return loaded;
}

async function load(): Promise<KafkaClient> {
  const [{ default: client }, { default: snappy }, { default: lz4 }, zstd] = await Promise.all([
    import("kafkajs"),
    import("snappyjs"),
    import("lz4-napi"),
    import("fzstd"),
  ]);
  const { CompressionCodecs, CompressionTypes } = client;
  const reading = (decompress: (bytes: Buffer) => Buffer) => () => ({ decompress });
  Object.assign(CompressionCodecs, {
    [CompressionTypes.Snappy]: reading((bytes) => Buffer.concat(snappyBlocks(bytes).map((b) => snappy.uncompress(b)))),
    [CompressionTypes.LZ4]: reading(lz4.decompressFrameSync),
    [CompressionTypes.ZSTD]: reading((bytes) => Buffer.from(zstd.decompress(bytes))),
  });
  calmQueue(createRequire(import.meta.url)("kafkajs/src/network/requestQueue").prototype);
  return client;
}

function snappyBlocks(bytes: Buffer): Buffer[] {
  if (!bytes.subarray(0, SNAPPY_STREAM.length).equals(SNAPPY_STREAM)) return [bytes];
  const blocks: Buffer[] = [];
  for (let at = SNAPPY_HEADER_BYTES; at < bytes.length; ) {
    const end = at + 4 + bytes.readUInt32BE(at);
    blocks.push(bytes.subarray(at + 4, end));
    at = end;
  }
  return blocks;
}

/**
 * KafkaJS 2.2.4 checks an empty queue every millisecond, by a timer with a negative delay. That wastes CPU, and newer
 * Nodes warn about it. This mend is why its version is pinned.
 */
function calmQueue(queue: RequestQueue): void {
  const schedule = queue.scheduleCheckPendingRequests;
  queue.scheduleCheckPendingRequests = function (this: RequestQueue): void {
    if (this.pending.length) schedule.call(this);
  };
}
