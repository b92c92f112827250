import { BadInput } from "../bad-input.ts";

type DecimalMark = "." | ",";

/** How a file writes numbers. Until a value shows its decimal mark, that is open. */
export interface NumberStyle {
  mark?: DecimalMark;
  /** Semicolons between fields make a decimal comma as likely as a point. */
  readonly semicolons?: boolean;
}

const WRITTEN: Readonly<Record<DecimalMark, RegExp>> = {
  ".": /^[+-]?(?=\.?\d)(\d*|[1-9]\d{0,2}(?:([, '’])\d{3})(?:\2\d{3})*)(?:\.\d*)?(?:e[+-]?\d{1,3})?$/i,
  ",": /^[+-]?(?=,?\d)(\d*|[1-9]\d{0,2}(?:([. '’])\d{3})(?:\2\d{3})*)(?:,\d*)?(?:e[+-]?\d{1,3})?$/i,
};
const INTEGER_BITS: Readonly<Record<string, bigint>> = { smallint: 15n, integer: 31n, bigint: 63n };

export function isInteger(type: string): boolean {
  return type in INTEGER_BITS;
}

export function isWrittenNumber(text: string): boolean {
  return WRITTEN["."].test(text) || WRITTEN[","].test(text);
}

/** The decimal mark that `text` proves, if any. `whole` says that its column holds integers. */
export function markShownBy(text: string, whole: boolean, { semicolons }: NumberStyle): DecimalMark | undefined {
  const [point, comma] = [WRITTEN["."].test(text), WRITTEN[","].test(text)];
  if (point !== comma) return point ? "." : ",";
  if (!point || !/[.,]/.test(text)) return undefined;
  // What is left looks like 1.234 or 1,234.
  const hasComma = text.includes(",");
  if (!semicolons) return hasComma === whole ? "." : undefined;
  if (!whole || text.endsWith("000")) return undefined;
  return hasComma ? "." : ",";
}

/** A reader that gives a number of `type` as DuckDB spells it. */
export function numberReader(type: string, roundsDown = false): (text: string, style: NumberStyle) => string {
  const bits = INTEGER_BITS[type];
  if (bits) {
    const safeDigits = String(2n ** bits).length - 1;
    const whole = (text: string, style: NumberStyle): string =>
      roundsDown ? roundedDown(toPlain(text, false, style)) : toPlain(text, true, style);
    return (text, style) => plainInteger(text, safeDigits, style) ?? toInteger(whole(text, style), bits, type);
  }
  const [precision, scale = 0] = type.match(/\d+/g)?.map(Number) ?? [];
  if (precision) return (text, style) => toDecimal(toPlain(text, false, style), precision, scale);
  const round = type === "float" ? Math.fround : Number;
  return (text, style) => {
    if (style.mark === "." && isShortDecimal(text)) return text;
    const plain = toPlain(text, false, style);
    if (!Number.isFinite(round(Number(plain)))) throw new BadInput(`is too large for ${type}`);
    return plain;
  };
}

/** Where the run of digits that starts at `from` ends. */
function endOfDigits(text: string, from: number): number {
  let at = from;
  while (at < text.length && text.charCodeAt(at) >= 0x30 && text.charCodeAt(at) <= 0x39) at++;
  return at;
}

/** Nearly every integer looks like 560 or 560.0, and needs no regular expression. */
function plainInteger(text: string, safeDigits: number, style: NumberStyle): string | undefined {
  const start = text.charCodeAt(0) === 0x2d ? 1 : 0;
  const end = endOfDigits(text, start);
  if (end === start || end - start > safeDigits) return undefined;
  if (end === text.length) return text;
  const isPointZero = end + 2 === text.length && text.charCodeAt(end) === 0x2e && text.charCodeAt(end + 1) === 0x30;
  return isPointZero && style.mark === "." ? text.slice(0, end) : undefined;
}

function isShortDecimal(text: string): boolean {
  const start = text.charCodeAt(0) === 0x2d ? 1 : 0;
  const end = endOfDigits(text, start);
  if (end === start || text.length > 30) return false;
  return end === text.length || (text.charCodeAt(end) === 0x2e && endOfDigits(text, end + 1) === text.length);
}

/** Takes out the grouping, and makes the decimal mark a point. */
function toPlain(written: string, whole: boolean, style: NumberStyle): string {
  if (written.length > 400) throw new BadInput("is too long for a number");
  const text = written.normalize("NFKC").replace("−", "-");
  style.mark ??= markShownBy(text, whole, style);
  const mark = style.mark ?? ".";
  if (!WRITTEN[mark].test(text)) {
    const isOtherStyle = WRITTEN[mark === "." ? "," : "."].test(text);
    throw new BadInput(isOtherStyle ? `does not fit the file's decimal mark "${mark}"` : "is not a number");
  }
  if (!style.mark && /[.,]/.test(text)) {
    const hint = 'Set decimal_mark: "." or "," on the source table.';
    throw new BadInput("is ambiguous: its mark may separate decimals or thousands", { hint });
  }
  const plain = mark === "." ? text.replace(/[, '’]/g, "") : text.replace(/[. '’]/g, "").replace(",", ".");
  return plain.replace(/^\+/, "");
}

/** The digits before and after the point, without the exponent or idle zeros. */
function splitDigits(plain: string): { sign: string; whole: string; fraction: string } {
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = /^(-?)(\d*)\.?(\d*)(?:e(.+))?$/i.exec(plain) ?? [];
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const cut = Math.max(0, point);
  const end = [...digits].findLastIndex((digit) => digit !== "0") + 1;
  return { sign, whole: digits.slice(0, cut).replace(/^0+/, ""), fraction: digits.slice(cut, end) };
}

function roundedDown(plain: string): string {
  const { sign, whole, fraction } = splitDigits(plain);
  return String(BigInt(sign + (whole || "0")) - (sign && fraction ? 1n : 0n));
}

function toInteger(plain: string, bits: bigint, type: string): string {
  const { sign, whole, fraction } = splitDigits(plain);
  if (fraction) throw new BadInput("is not a whole number");
  // From twelve digits on, a spreadsheet writes a number as 1.23457E+11.
  if (/E\+/.test(plain) && whole.length > 11 && whole.endsWith("0"))
    throw new BadInput("may have lost its last digits in a spreadsheet");
  const value = whole.length > 19 ? undefined : BigInt(sign + (whole || "0"));
  if (value === undefined || value >= 2n ** bits || value < -(2n ** bits))
    throw new BadInput(`is too large for ${type}`);
  return String(value);
}

function toDecimal(plain: string, precision: number, scale: number): string {
  const { sign, whole, fraction } = splitDigits(plain);
  if (fraction.length > scale) throw new BadInput(`has more than ${scale} decimals`);
  if (whole.length > precision - scale) throw new BadInput(`is too large for decimal(${precision},${scale})`);
  return `${sign}${whole || "0"}.${fraction || "0"}`;
}
