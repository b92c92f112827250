import type { ColumnSpec } from "../../project/source-spec.ts";
import { isNumeric } from "../../support/column-type.ts";
import { BadInput } from "../bad-input.ts";
import { dateReader } from "./read-date.ts";
import { type NumberStyle, numberReader } from "./read-number.ts";

/** Turns trimmed text into DuckDB's spelling of a value, or throws a BadInput that completes "The value …". */
export type ValueReader = (text: string, style: NumberStyle) => string;

export function valueReader({
  type,
  dateFormats,
  min,
  max,
  roundsDown,
}: Pick<ColumnSpec, "type" | "dateFormats" | "min" | "max" | "roundsDown">): ValueReader {
  if (type === "text") return readText;
  if (type === "boolean") return readBoolean;
  if (!isNumeric(type)) return dateReader(type, dateFormats);
  const read = numberReader(type, roundsDown);
  if (min === undefined && max === undefined) return read;
  const onlySign = min === 0 && max === undefined;
  return (text, style) => {
    const plain = read(text, style);
    if (onlySign && plain.charCodeAt(0) !== 0x2d) return plain;
    const number = Number(plain);
    if (min !== undefined && number < min) throw new BadInput(min ? `is less than ${min}` : "is negative");
    if (max !== undefined && number > max) throw new BadInput(`is more than ${max}`);
    return plain;
  };
}

/** Text that looks the same must be the same: letters are composed, and a no-break space is a space. */
function readText(text: string): string {
  if (!/[\u0300-\uffff\u00a0]/.test(text)) return text;
  return text.normalize("NFC").replace(/[\u00a0\u202f]/g, " ");
}

function readBoolean(text: string): string {
  if (/^(true|t|yes|y|1(\.0)?)$/i.test(text)) return "true";
  if (/^(false|f|no|n|0(\.0)?)$/i.test(text)) return "false";
  throw new BadInput("is neither true nor false");
}
