import { randomUUID } from "node:crypto";

// JavaScript would round 9007199254740993 and shorten 1.50. Such numbers travel as marked strings instead.
const MARK = randomUUID();
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/g;
const MARKED = new RegExp(`"${MARK}([^"]+)"`, "g");

/** As `JSON.parse`, but `stringifyExact` gives every number back with the digits that it had. */
export function parseExact(text: string): unknown {
  const mark = (token: string): string =>
    token.startsWith('"') || String(Number(token)) === token ? token : `"${MARK}${token}"`;
  return JSON.parse(text.replace(STRING_OR_NUMBER, mark));
}

/** `rewrite` gets every string value. */
export function stringifyExact(value: unknown, rewrite: (text: string) => string): string {
  const replacer = (_key: string, inner: unknown): unknown =>
    typeof inner === "string" && !inner.startsWith(MARK) ? rewrite(inner) : inner;
  return JSON.stringify(value, replacer).replace(MARKED, "$1");
}
