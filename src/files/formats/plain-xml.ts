import { LIMITS } from "../limits.ts";
import type { XmlHandler } from "./xml-parser.ts";

const NAME = String.raw`(?!xmlns)[A-Za-z_][\w.-]*`;
const VALUE = String.raw`"[^"<&\0-\x1f\ufffe\uffff]*"`;
const TEXT = String.raw`[^<&\]\0-\x08\x0b-\x1f\ufffe\uffff]*`;
const DECLARATION = String.raw`<\?xml version=(?:"1\.0"|'1\.0')(?: encoding=(?:"[A-Za-z][\w-]*"|'[A-Za-z][\w-]*'))?\?>`;
const PLAIN = new RegExp(
  String.raw`^(?:${DECLARATION})?[ \t\n]*(?:<(?:${NAME}(?: ${NAME}=${VALUE}){0,100} ?/?|/${NAME})>${TEXT})+$`,
);

const [LINE_FEED, SPACE, SLASH, EQUALS, CLOSE] = [0x0a, 0x20, 0x2f, 0x3d, 0x3e];

/** Whether a document has only tags, attributes and text, written as programs write them: no entity, comment or prefix. */
export function isPlainXml(text: string): boolean {
  return PLAIN.test(text);
}

/**
 * Walks a plain document, whose syntax is known to be sound. With saxes alone, a whole run on 64,000 small XML files
 * takes about 15 % more CPU time.
 * Returns false at a fault in its structure, which saxes is better at explaining.
 */
export function walkPlainXml(text: string, handler: XmlHandler): boolean {
  const open: string[] = [];
  let roots = 0;
  let line = 1;
  for (let at = text.startsWith("<?") ? text.indexOf(">") + 1 : 0; ; ) {
    const start = at;
    for (; at < text.length && text.charCodeAt(at) !== 0x3c; at++) if (text.charCodeAt(at) === LINE_FEED) line++;
    if (!open.length && /[^ \t\n]/.test(text.slice(start, at))) return false;
    if (at === text.length) return !open.length;
    if (open.length && at > start) handler.text(text.slice(start, at));

    const isEndTag = text.charCodeAt(at + 1) === SLASH;
    const name = nameAt(text, at + (isEndTag ? 2 : 1));
    at += name.length + 1;
    if (!isEndTag) {
      if ((!open.length && roots++) || open.push(name) > LIMITS.nesting) return false;
      handler.open(name, line);
      at = walkAttributes(text, at, line, handler);
      if (at < 0) return false;
    }
    if (isEndTag || text.charCodeAt(at) === SLASH) {
      if (open.pop() !== name) return false;
      handler.close(line);
      at++;
    }
    at++;
  }
}

/** Returns where the `/>` or `>` after the attributes stands, or -1 if one of them comes twice. */
function walkAttributes(text: string, from: number, line: number, handler: XmlHandler): number {
  const names: string[] = [];
  let at = from;
  while (text.charCodeAt(at) === SPACE) {
    const name = nameAt(text, ++at);
    if (!name) break;
    if (names.includes(name)) return -1;
    names.push(name);
    const start = at + name.length + 2;
    at = text.indexOf('"', start) + 1;
    handler.attribute(name, text.slice(start, at - 1), line);
  }
  return at;
}

function nameAt(text: string, start: number): string {
  for (let at = start; ; at++) {
    const code = text.charCodeAt(at);
    if (code === EQUALS || code === SPACE || code === CLOSE || code === SLASH) return text.slice(start, at);
  }
}
