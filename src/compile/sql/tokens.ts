import type { Dialect } from "../../engines/dialect.ts";
import type { Sql } from "../manifest.ts";

export interface Token {
  /** `word` is a bare name or keyword; `name` is a quoted one; `mark` is an operator or punctuation. */
  readonly kind: "word" | "name" | "string" | "number" | "mark" | "placeholder";
  /** For a word or a name: in lower case, without quotes. */
  readonly text: string;
  /** As written. */
  readonly raw: string;
  /** Its offset in the text, where every placeholder counts as one character. */
  readonly offset: number;
}

const PLACEHOLDER = "\uFFFC";

const ESCAPED_STRING = /'(?:[^'\\]|\\[\s\S]|'')*'/.source;
/** An operator ends before a comment, and `=-1` is `=` and `-1`. */
const OPERATOR = /(?:(?!--|\/\*)[-+*/<>=~!@#%^&|?:])*(?!\/\*)[*/<>=~!@#%^&|?:]/.source;

function tokenPattern(strings: string): RegExp {
  const kinds = [
    strings,
    /"(?:[^"]|"")*"|`(?:[^`]|``)*`/.source,
    /\.?\d[\w.\u00c0-\ufffb]*(?:(?<=[eE])[+-]\d+)?/.source,
    /[\w\u00c0-\ufffb][\w$\u00c0-\ufffb]*/.source,
  ];
  return new RegExp(`--[^\\r\\n]*|/\\*|${kinds.map((kind) => `(${kind})`).join("|")}|${OPERATOR}|\\S`, "g");
}

const STANDARD = tokenPattern(`[eE]${ESCAPED_STRING}|'(?:[^']|'')*'|\\$(?<tag>\\w*)\\$[\\s\\S]*?\\$\\k<tag>\\$`);
/** The empty group stands where the other pattern has its tag. */
const WITH_BACKSLASHES = tokenPattern(`[rR]'[^']*'|${ESCAPED_STRING}()`);

export function textWithPlaceholders({ parts }: Pick<Sql, "parts">): string {
  return parts.map((part) => (typeof part === "string" ? part : PLACEHOLDER)).join("");
}

/** Compiling and planning ask for each statement three times, and most tests differ only in their placeholders. */
const known = new Map<string, readonly Token[]>();

/** The tokens of a statement, without its comments. */
export function sqlTokens(text: string, { hasBackslashEscapes }: Dialect): readonly Token[] {
  const key = `${hasBackslashEscapes} ${text}`;
  const tokens = known.get(key) ?? scan(text, hasBackslashEscapes ? WITH_BACKSLASHES : STANDARD);
  known.set(key, tokens);
  return tokens;
}

function scan(text: string, pattern: RegExp): Token[] {
  const tokens: Token[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const { 0: raw, 1: string, 3: quoted, 4: number, 5: word, index: offset } = match;
    if (word) tokens.push({ kind: "word", text: word.toLowerCase(), raw, offset });
    else if (quoted) tokens.push({ kind: "name", text: quoted.slice(1, -1).toLowerCase(), raw, offset });
    else if (raw === "/*") pattern.lastIndex = endOfComment(text, offset);
    else if (!raw.startsWith("--"))
      tokens.push({
        kind: string ? "string" : number ? "number" : raw === PLACEHOLDER ? "placeholder" : "mark",
        text: raw,
        raw,
        offset,
      });
  }
  return tokens;
}

/** Block comments nest on every engine. One that is never closed leaves its text, which the engine will refuse. */
function endOfComment(text: string, start: number): number {
  let depth = 0;
  for (const { 0: mark, index } of text.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += mark === "/*" ? 1 : -1;
    if (depth === 0) return start + index + 2;
  }
  return start + 2;
}

/** What a statement says, whatever its comments and spacing. */
export function withoutLayout(sql: Pick<Sql, "parts">, dialect: Dialect): string {
  const tokens = sqlTokens(textWithPlaceholders(sql), dialect);
  const shown = ({ raw, offset }: Token): string =>
    raw.includes(PLACEHOLDER) ? JSON.stringify(partsBetween(sql, offset, offset + raw.length)) : raw;
  return tokens.map(shown).join(" ");
}

/** The parts of a statement between two offsets. */
export function partsBetween({ parts }: Pick<Sql, "parts">, from: number, to: number): Sql["parts"] {
  let end = 0;
  return parts.flatMap((part) => {
    const start = end;
    end += typeof part === "string" ? part.length : 1;
    if (end <= from || start >= to) return [];
    return [typeof part === "string" ? part.slice(Math.max(0, from - start), to - start) : part];
  });
}
