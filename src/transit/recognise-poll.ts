import { gunzipSync } from "node:zlib";
import { PbfReader } from "pbf";
import { normalName } from "../files/records/path-node.ts";

const LENGTH_DELIMITED = 2;
const MAX_UNPACKED_BYTES = 2 ** 28;

interface PollForm {
  readonly extension: string;
  readonly entities: number;
}

/** What kind of GTFS-Realtime message the bytes are. Undefined if they are none, or not a whole one. */
export function recognisePoll(bytes: Buffer): PollForm | undefined {
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  // Protobuf can begin with a line feed and "{", so the first bytes do not tell the formats apart.
  for (const [extension, count] of Object.entries({ pb: protobufEntities, json: jsonEntities })) {
    try {
      const entities = count(isGzip ? gunzipSync(bytes, { maxOutputLength: MAX_UNPACKED_BYTES }) : bytes);
      if (entities !== undefined) return { extension: isGzip ? `${extension}.gz` : extension, entities };
    } catch {
      // It is not in this format.
    }
  }
  return undefined;
}

/** A FeedMessage has its header in field 1 and its entities in field 2. The header has the version in field 1. */
function protobufEntities(bytes: Uint8Array): number | undefined {
  const [version] = fieldsOf(bytes, 1).flatMap((header) => fieldsOf(header, 1));
  return version?.length ? fieldsOf(bytes, 2).length : undefined;
}

/** The messages or strings that have this field number. Throws if the bytes are not a whole message. */
function fieldsOf(bytes: Uint8Array, field: number): Uint8Array[] {
  const reader = new PbfReader(bytes);
  const found: Uint8Array[] = [];
  while (reader.pos < reader.length) {
    const tag = reader.readVarint();
    if (tag === field * 8 + LENGTH_DELIMITED) found.push(reader.readBytes());
    else reader.skip(tag);
    if (tag < 8 || !(reader.pos <= reader.length)) throw new Error("not a whole message");
  }
  return found;
}

function jsonEntities(bytes: Uint8Array): number | undefined {
  const body: unknown = JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  const message = member(body, "response") ?? body;
  if (!member(member(message, "header"), "gtfs_realtime_version")) return undefined;
  return [member(message, "entity") ?? []].flat().length;
}

/** Publishers write gtfs_realtime_version, gtfsRealtimeVersion or GtfsRealtimeVersion. */
function member(value: unknown, name: string): unknown {
  return Object.entries(value ?? {}).find(([key]) => normalName(key) === normalName(name))?.[1];
}
