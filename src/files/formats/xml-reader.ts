import { BadInput } from "../bad-input.ts";
import type { PathNode } from "../records/path-node.ts";
import type { RecordBuilder } from "../records/record-builder.ts";
import { isPlainXml, walkPlainXml } from "./plain-xml.ts";
import type { TextReader } from "./text-reader.ts";
import { type XmlHandler, xmlParser } from "./xml-parser.ts";

/** Reads XML as if it were JSON: the root element is the top level's one key, and attributes are keys too. */
export function xmlReader(out: RecordBuilder): TextReader {
  const { top } = out.tree;
  const above: (PathNode | null)[] = [];
  let node: PathNode | null = top;
  /** The text of the current element, until it proves to have children. */
  let text: string | null = null;
  const handler: XmlHandler = {
    open(name, line) {
      if (above.push(node) === 1) {
        out.maker.style.mark = out.spec.decimalMark ?? ".";
        out.open(top, line);
      }
      if (node) {
        out.nested(node, line);
        node = out.enter(node, name, line);
      }
      if (node) out.open(node, line);
      text = "";
    },
    attribute(name, value, line) {
      const field = node?.child(name);
      if (field) out.value(field, value, line);
    },
    text(more) {
      if (node && text !== null) text += more;
    },
    close(line) {
      // An element that is read only for its attributes may have any text.
      if (node && text !== null && (node.isWanted || node.splitters || text.startsWith("{")))
        out.value(node, text, line);
      if (node) out.close(node);
      node = above.pop() ?? null;
      text = null;
      if (!above.length) out.close(top);
    },
  };
  let streaming: TextReader | undefined;
  return {
    write(chunk, isLast) {
      if (!streaming && isLast && isPlainXml(chunk)) {
        if (!walkPlainXml(chunk, handler)) throwFaultOf(chunk);
        return;
      }
      streaming ??= xmlParser(handler);
      streaming.write(chunk, isLast);
    },
  };
}

function throwFaultOf(document: string): never {
  const ignore = (): void => undefined;
  xmlParser({ open: ignore, attribute: ignore, text: ignore, close: ignore }).write(document, true);
  throw new BadInput("invalid XML");
}
