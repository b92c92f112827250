import type { PbfReader } from "pbf";
import type { ProtobufField } from "../../project/protobuf-schema.ts";
import { BadInput } from "../bad-input.ts";

/** The wire types. */
const [VARINT, EIGHT_BYTES, FOUR_BYTES] = [0, 1, 5];
export const WITH_LENGTH = 2;

export interface ValueType {
  readonly wireType: number;
  /** Gives the value as protobuf's JSON form would spell it. */
  read(pbf: PbfReader, field: ProtobufField): string;
}

const varint = (read: ValueType["read"]): ValueType => ({ wireType: VARINT, read });
const signed = varint((pbf) => exactly(pbf, pbf.pos, pbf.readVarint(true), (bits) => BigInt.asIntN(64, bits)));
const unsigned = varint((pbf) => exactly(pbf, pbf.pos, pbf.readVarint(), (bits) => bits));
const zigzag = varint((pbf, field) => {
  const bits = BigInt(unsigned.read(pbf, field));
  return String((bits >> 1n) ^ -(bits & 1n));
});

export const VALUE_TYPES: Readonly<Record<string, ValueType>> = {
  int32: varint((pbf) => String(pbf.readVarint(true) | 0)),
  int64: signed,
  uint32: unsigned,
  uint64: unsigned,
  sint32: zigzag,
  sint64: zigzag,
  bool: varint((pbf) => String(pbf.readBoolean())),
  enum: varint((pbf, { names }) => {
    const number = pbf.readVarint(true);
    return names?.[number] ?? String(number);
  }),
  fixed32: { wireType: FOUR_BYTES, read: (pbf) => String(pbf.readFixed32()) },
  sfixed32: { wireType: FOUR_BYTES, read: (pbf) => String(pbf.readSFixed32()) },
  float: { wireType: FOUR_BYTES, read: (pbf) => shortestFloat(pbf.readFloat()) },
  fixed64: { wireType: EIGHT_BYTES, read: (pbf) => String(eightBytes(pbf)) },
  sfixed64: { wireType: EIGHT_BYTES, read: (pbf) => String(BigInt.asIntN(64, eightBytes(pbf))) },
  double: { wireType: EIGHT_BYTES, read: (pbf) => String(pbf.readDouble()) },
  bytes: { wireType: WITH_LENGTH, read: (pbf) => Buffer.from(pbf.readBytes()).toString("base64") },
  string: {
    wireType: WITH_LENGTH,
    read(pbf, { name }) {
      const text = pbf.readString();
      if (/[\0\uFFFD]/.test(text)) throw new BadInput(`the field "${name}" is not UTF-8 text`);
      return text;
    },
  },
};

/** pbf gives a JavaScript number. One that is too large for that is read again from `start`, bit by bit. */
function exactly(pbf: PbfReader, start: number, number: number, fromBits: (bits: bigint) => bigint): string {
  if (Number.isSafeInteger(number)) return String(number);
  const bytes = [...pbf.buf.subarray(start, pbf.pos)];
  return String(fromBits(bytes.reduceRight((bits, byte) => (bits << 7n) | BigInt(byte & 0x7f), 0n)));
}

function eightBytes(pbf: PbfReader): bigint {
  return BigInt(pbf.readFixed32()) + (BigInt(pbf.readFixed32()) << 32n);
}

/** The float that was written as 60.17 is 60.16999816894531 as a double. */
function shortestFloat(value: number): string {
  const digits = [6, 7, 8].find((count) => Math.fround(Number(value.toPrecision(count))) === value);
  return String(Number(value.toPrecision(digits ?? 9)));
}
