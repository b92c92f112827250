/** Excel's own formats for dates and times, those of East Asian editions included. */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
const DURATION = 46;
const DAY = 86_400_000;

/** Writes a cell's number as the text that it stands for, by the cell's number format. */
export function formatNumber(stored: string, formatId: number, code: string | undefined, is1904: boolean): string {
  const number = Number(stored);
  if (!stored || !Number.isFinite(number)) return stored;
  const symbols = code?.replace(/"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");
  if (symbols === undefined ? isBuiltInDate(formatId) : /[ymdhs]/i.test(symbols)) {
    const time = Math.round(number * DAY);
    const isClock = number < 1 || formatId === DURATION || symbols?.includes("[");
    if (isClock) return `${String(Math.floor(time / 3_600_000)).padStart(2, "0")}${iso(time).slice(13)}`;
    // Excel counts a 29 February 1900 that never was.
    const epoch = is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, number < 61 ? 31 : 30);
    return iso(epoch + time).replace(" 00:00:00", "") || stored;
  }
  if (code && /^0+$/.test(code) && /^\d+$/.test(stored)) return stored.padStart(code.length, "0");
  // A workbook stores 0.3 as 0.30000000000000004, and shows 15 digits.
  return /^-?\d+$/.test(stored) ? stored : String(Number(number.toPrecision(15)));
}

/** The index of the column in a reference such as `AB12`. */
export function columnIndex(reference: string): number {
  return [...reference.replace(/\d+$/, "")].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** Workbooks write a control character as `_x000D_`. */
export function unescapeText(text: string): string {
  const character = (_: string, hex: string): string => String.fromCharCode(Number.parseInt(hex, 16));
  return text.includes("_x") ? text.replace(/_x(?!0000)([\da-f]{4})_/gi, character).replace(/\r\n?/g, "\n") : text;
}

function iso(time: number): string {
  return (new Date(time).toJSON() ?? "").replace("T", " ").replace(/(\.000)?Z$/, "");
}
