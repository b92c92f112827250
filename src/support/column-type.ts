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

const INTEGER_DIGITS: Readonly<Record<string, number>> = {
  tinyint: 3,
  smallint: 5,
  integer: 10,
  bigint: 19,
  hugeint: 39,
};
const ALSO_HOLDS: Readonly<Record<string, readonly string[]>> = {
  double: ["float", "tinyint", "smallint", "integer"],
  timestamp: ["date"],
};

/** Whether every value of the type `narrow` fits in the type `wide`. */
export function holdsValuesOf(wide: string, narrow: string): boolean {
  if (wide === narrow || ALSO_HOLDS[wide]?.includes(narrow)) return true;
  const [room, need] = [digitsOf(wide), digitsOf(narrow)];
  return Boolean(room && need && room.whole >= need.whole && room.fraction >= need.fraction);
}

/** The digits of an exact number type, before and after the point. */
function digitsOf(type: string): { whole: number; fraction: number } | undefined {
  if (type === "numeric") return { whole: Number.POSITIVE_INFINITY, fraction: Number.POSITIVE_INFINITY };
  const [, precision = INTEGER_DIGITS[type], scale = 0] = /^decimal\((\d+),(\d+)\)$/.exec(type) ?? [];
  return precision === undefined ? undefined : { whole: Number(precision) - Number(scale), fraction: Number(scale) };
}

export function isTime({ type }: { readonly type: string }): boolean {
  return /^(date|timestamp|timestamptz)$/.test(type);
}
