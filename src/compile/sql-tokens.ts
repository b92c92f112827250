import type { Sql } from "./manifest.ts";

export interface Token {
  /** `word` is a bare name or keyword, in lower case; `name` is a quoted one. */
  readonly kind: "word" | "name" | "string" | "mark" | "hole";
  readonly text: string;
  /** Its offset in the text, where every hole counts as one character. */
  readonly offset: number;
}

const HOLE = "\uFFFC";
const TOKEN =
  /--[^\n]*|\/\*[\s\S]*?\*\/|([eE]'(?:[^'\\]|\\[\s\S]|'')*'|'(?:[^']|'')*'|\$(\w*)\$[\s\S]*?\$\2\$)|("(?:[^"]|"")*"|`[^`]*`)|([\w\u00c0-\ufffb]+)|\S/g;

export function textWithHoles({ parts }: Pick<Sql, "parts">): string {
  return parts.map((part) => (typeof part === "string" ? part : HOLE)).join("");
}

/** The tokens of a statement, without its comments. */
export function sqlTokens(text: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: all, 1: string, 3: quoted, 4: word, index: offset } of text.matchAll(TOKEN)) {
    if (word) tokens.push({ kind: "word", text: word.toLowerCase(), offset });
    else if (quoted) tokens.push({ kind: "name", text: quoted.slice(1, -1).toLowerCase(), offset });
    else if (string) tokens.push({ kind: "string", text: string, offset });
    else if (all.length === 1) tokens.push({ kind: all === HOLE ? "hole" : "mark", text: all, offset });
  }
  return tokens;
}
