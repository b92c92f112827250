/** The portable types, each with the spellings that engines and people use for it. `decimal(p,s)` is the one more. */
const SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  text: ["varchar", "string", "character varying"],
  boolean: ["bool"],
  smallint: ["int2"],
  integer: ["int", "int4"],
  bigint: ["int8"],
  float: ["real", "float4"],
  double: ["double precision", "float8"],
  date: [],
  time: ["time without time zone"],
  timestamp: ["timestamp without time zone", "timestamp_ntz", "datetime"],
  timestamptz: ["timestamp with time zone", "timestamp_ltz"],
};

const PORTABLE = new Map(
  Object.entries(SPELLINGS).flatMap(([type, others]) => [type, ...others].map((s) => [s, type])),
);

export const PORTABLE_TYPES: readonly string[] = [...Object.keys(SPELLINGS), "decimal(p,s)"];

/** The portable name of a type, or undefined if it has none. */
export function portableType(spelling: string): string | undefined {
  const type = spelling.trim().toLowerCase();
  const [, precision, scale = "0"] = /^(?:decimal|numeric)\s*\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)$/.exec(type) ?? [];
  return precision ? `decimal(${precision},${scale})` : PORTABLE.get(type);
}

export function isNumeric(type: string): boolean {
  return /^(u?(tiny|small|big|huge)int|u?integer|float|double|decimal|numeric)(\(.*\))?$/.test(type);
}
