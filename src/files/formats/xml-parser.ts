import { createRequire } from "node:module";
import type Saxes from "saxes";
import { BadInput, tooDeep, tooLong } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";
import type { TextReader } from "./text-reader.ts";

export interface XmlHandler {
  /** Names come without their namespace prefix. */
  open(name: string, line: number): void;
  attribute(name: string, value: string, line: number): void;
  text(text: string): void;
  close(line: number): void;
}

const load = createRequire(import.meta.url);
let saxes: typeof Saxes | undefined;

/** Streams XML within the limits. saxes neither reads a DTD nor expands its entities: using one is an error. */
export function xmlParser(handler: XmlHandler): TextReader {
  saxes ??= load("saxes") as typeof Saxes;
  const parser = new saxes.SaxesParser();
  let depth = 0;
  let written = 0;
  let lastTag = 0;
  let isEnding = false;
  parser.on("opentagstart", ({ name }) => {
    lastTag = parser.position;
    if (++depth > LIMITS.nesting) throw tooDeep(parser.line);
    // saxes has read one character past the name, and that may have ended the line.
    handler.open(withoutPrefix(name), parser.column ? parser.line : parser.line - 1);
  });
  parser.on("attribute", ({ name, value }) => {
    if (!name.startsWith("xmlns")) handler.attribute(withoutPrefix(name), value, parser.line);
  });
  parser.on("text", handler.text);
  parser.on("cdata", handler.text);
  parser.on("closetag", () => {
    depth--;
    handler.close(parser.line);
  });
  parser.on("error", ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, "");
    const hint = cause.includes("undefined entity") ? "Entities from a DTD are never expanded." : undefined;
    const at = { line: parser.line, column: parser.column, hint };
    throw new BadInput(`${isEnding ? "the XML is cut off" : "invalid XML"}: ${cause}`, at);
  });
  return {
    write(text, isLast) {
      written += text.length;
      parser.write(text);
      if (written - lastTag > LIMITS.recordSize) throw tooLong("a tag or its text", parser.line);
      if (!isLast) return;
      isEnding = true;
      parser.close();
    },
  };
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}
