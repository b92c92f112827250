import { readFileSync } from "node:fs";
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import type * as z from "zod";
import { messageOf, type Place, UsageError } from "../support/errors.ts";
import { explainIssues } from "./explain-issues.ts";
import { decodeProjectFile } from "./read-text.ts";

export type YamlPath = readonly PropertyKey[];

export interface Yaml<T> {
  readonly value: T;
  /** Where the key or item at `path` stands, or else its nearest parent. */
  placeOf(path: YamlPath): Place;
}

/** Reads and validates a YAML file. `shown` is its name in messages. */
export function readYaml<T>(file: string, schema: z.ZodType<T>, shown: string = file): Yaml<T> {
  return parseYaml(decodeProjectFile(readFileSync(file), shown), shown, schema);
}

/** Validates YAML text. Every fault is reported with its line, and a misspelt key with a suggestion. */
export function parseYaml<T>(text: string, file: string, schema: z.ZodType<T>): Yaml<T> {
  const lineCounter = new LineCounter();
  const intAsBigInt = /[\da-f]{14}/i.test(text);
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, intAsBigInt });
  const at = (offset: number): Place => ({ file, line: lineCounter.linePos(offset).line });
  const [fault] = document.errors;
  if (fault) throw new UsageError({ place: at(fault.pos[0]), message: `invalid YAML: ${fault.message}` });

  const placeOf = (path: YamlPath): Place => at(offsetOf(document, path));
  const value = plainValue(document, file) ?? {};
  // A top-level key that starts with x- is the user's own, such as a place for anchors. In --vars it is a variable.
  if ("shape" in schema && isMap(document.contents))
    for (const key of Object.keys(value)) if (key.startsWith("x-")) Reflect.deleteProperty(value, key);
  const result = schema.safeParse(value, { reportInput: true });
  if (!result.success) throw new UsageError(explainIssues(result.error.issues, schema, placeOf));
  return { value: result.data, placeOf };
}

function plainValue(document: Document, file: string): unknown {
  // An integer too large for a JavaScript number stays exact as text.
  const reviver = (_key: unknown, value: unknown): unknown => {
    if (typeof value !== "bigint") return value;
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  };
  try {
    return document.toJS({ reviver: document.options.intAsBigInt ? reviver : undefined, maxAliasCount: 10_000 });
  } catch (error) {
    throw new UsageError({ place: { file }, message: `invalid YAML: ${messageOf(error)}` });
  }
}

function offsetOf(document: Document, path: YamlPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    const marker = isSeq(node) ? node.items[Number(step)] : pair?.key;
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return offset;
}

/** A part of a YAML file, with places counted from that part. */
export function within<T>(parent: Yaml<unknown>, at: readonly PropertyKey[], value: T): Yaml<T> {
  return { value, placeOf: (inner) => parent.placeOf([...at, ...inner]) };
}
