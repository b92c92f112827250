export const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?`;

/** NaN and Infinity are no JSON, but Python writes them. A column that takes one refuses it. */
export const BARE = new RegExp(`^(?:${NUMBER}|true|false|null|NaN|-?Infinity)$`);

/** Where the number or word that starts at `start` ends. */
export function endOfBare(text: string, start: number): number {
  let at = start;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x2c || code === 0x7d || code === 0x5d || code <= 0x20) break;
  }
  return at;
}

/** A number or word as text. The number 560.0 is the number 560, also where a column takes it as text. */
export function bareValue(text: string | undefined): string | null {
  if (text === undefined || text === "null") return null;
  const point = text.length - 2;
  const isWhole = point > 0 && text.charCodeAt(point) === 0x2e && text.charCodeAt(point + 1) === 0x30;
  return isWhole ? text.slice(0, point) : text;
}
