import { BadInput, quoted, tooDeep, tooLong } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";
import type { PathNode } from "../records/path-node.ts";
import { shapesOf } from "./json-shapes.ts";
import { BARE, bareValue, endOfBare } from "./json-tokens.ts";
import type { Extent, TextReader } from "./text-reader.ts";

/** What the scanner reports to: the record builder. */
interface JsonHandler {
  enter(parent: PathNode, key: string, line: number): PathNode | null;
  open(node: PathNode, line: number): void;
  nested(node: PathNode, line: number): void;
  value(node: PathNode, text: string | null, line: number): void;
  close(node: PathNode): void;
}

/** What may come next. */
const VALUE = 0;
const VALUE_OR_END = 1;
const KEY = 2;
const KEY_OR_END = 3;
const COLON = 4;
const COMMA_OR_END = 5;
const EXPECTED = ["a value", "a value", "a key in quotes", "a key in quotes", '":"', "a comma or a closing bracket"];

/** In place of a list's index. */
const IN_OBJECT = -1;

/**
 * Streams one JSON value, or several in a row, into a record builder. Unlike JSON.parse it holds no document in memory,
 * knows the line of each value, and keeps the digits of numbers.
 */
export class JsonScanner implements TextReader {
  private readonly out: JsonHandler;
  private readonly start: PathNode;
  private readonly isSingle: boolean;
  /** For each open object or list: its node, and the index of its current item. */
  private readonly nodes: (PathNode | null)[] = [];
  private readonly indexes: number[] = [];
  /** The open lists, each by its number among all lists so far. */
  private readonly lists: number[] = [];
  private listCount = 0;
  private target: PathNode | null;
  private state = VALUE;
  private held = "";
  private line: number;
  private lineStart = 0;
  private hasEscapes = false;

  constructor(out: JsonHandler, start: PathNode, line = 1, isSingle = false) {
    this.out = out;
    this.start = this.target = start;
    this.line = line;
    this.isSingle = isSingle;
  }

  /** Reads text that must be exactly one value: a line of a log, or JSON held in a string. */
  static readValue(out: JsonHandler, node: PathNode, text: string, line: number): void {
    new JsonScanner(out, node, line, true).write(text, true);
  }

  write(chunk: string, isLast: boolean): void {
    const text = this.held ? [this.held, chunk].join("") : chunk;
    const done = this.scan(text);
    this.held = text.slice(done);
    this.lineStart -= done;
    if (this.held.length > LIMITS.recordSize) throw tooLong("a value", this.line);
    if (isLast && (this.held || this.nodes.length))
      throw new BadInput("the JSON is cut off: it ends in the middle of a value", { line: this.line });
  }

  parserState(): string | undefined {
    const isBetweenItems = this.state === VALUE && this.indexes.at(-1) !== IN_OBJECT && !this.nodes.at(-1)?.items;
    return isBetweenItems && !this.held ? this.lists.join() : undefined;
  }

  skip({ lines, tail }: Extent): void {
    this.line += lines;
    this.lineStart = (lines ? 0 : this.lineStart) - tail;
  }

  /** Returns where an unfinished token starts. */
  private scan(text: string): number {
    const { out, nodes, indexes } = this;
    for (let at = 0; at < text.length; ) {
      const code = text.charCodeAt(at);
      const { state } = this;
      if (code === 0x22 && state <= KEY_OR_END) {
        const end = this.endOfString(text, at);
        if (end < 0) return at;
        const node = state >= KEY ? (nodes[nodes.length - 1] as PathNode | null) : this.target;
        const value = this.hasEscapes ? this.unescape(text, at, end) : node ? text.slice(at + 1, end) : "";
        if (state >= KEY) {
          this.target = node && out.enter(node, value, this.line);
          this.state = COLON;
        } else this.endValue(value);
        at = end + 1;
      } else if (code === 0x3a && state === COLON) {
        this.state = VALUE;
        at++;
      } else if (code === 0x2c && state === COMMA_OR_END && nodes.length) {
        const index = indexes[indexes.length - 1] as number;
        if (index === IN_OBJECT) this.state = KEY;
        else this.startItem(index + 1, VALUE);
        at++;
      } else if (code === 0x20 || code === 0x09 || code === 0x0a || code === 0x0d) {
        at++;
        if (code === 0x0a && !this.isSingle) {
          this.line++;
          this.lineStart = at;
        }
      } else if ((code === 0x7b || code === 0x5b) && state <= VALUE_OR_END) {
        at = (code === 0x7b && this.readShaped(text, at)) || this.open(code === 0x7b, at);
      } else if ((code === 0x7d || code === 0x5d) && this.mayClose(code === 0x7d)) {
        this.close();
        at++;
      } else {
        if (state > VALUE_OR_END || !nodes.length) throw this.unexpected(text, at);
        const end = endOfBare(text, at);
        if (end === text.length) return at;
        const value = text.slice(at, end);
        if (!BARE.test(value)) throw this.unexpected(text, at);
        this.endValue(bareValue(value));
        at = end;
      }
    }
    return text.length;
  }

  /** Reads a whole object at once if it has a known shape, and returns where it ends. */
  private readShaped(text: string, at: number): number | undefined {
    const { out, target, line } = this;
    if (!target) return undefined;
    const match = shapesOf(target).match(text, at);
    if (!match) return undefined;
    const { fields, groups } = match;
    this.open(true, at);
    for (let i = 0; i < fields.length; i++)
      out.value(fields[i] as PathNode, groups[2 * i + 1] ?? bareValue(groups[2 * i + 2]), line);
    this.close();
    return at + groups[0].length;
  }

  private open(isObject: boolean, at: number): number {
    const { target, line } = this;
    if (this.nodes.push(target) > LIMITS.nesting) throw tooDeep(line);
    this.indexes.push(IN_OBJECT);
    if (isObject) this.state = KEY_OR_END;
    else {
      this.lists.push(++this.listCount);
      this.startItem(0, VALUE_OR_END);
    }
    if (isObject && target) {
      this.out.nested(target, line);
      this.out.open(target, line);
    }
    return at + 1;
  }

  private startItem(index: number, state: number): void {
    const list = this.nodes[this.nodes.length - 1] ?? null;
    this.indexes[this.indexes.length - 1] = index;
    this.target = list?.items ? (list.items.get(index) ?? null) : list;
    this.state = state;
  }

  private mayClose(isObject: boolean): boolean {
    if (this.state !== COMMA_OR_END) return this.state === (isObject ? KEY_OR_END : VALUE_OR_END);
    return this.nodes.length > 0 && (this.indexes[this.indexes.length - 1] === IN_OBJECT) === isObject;
  }

  private close(): void {
    const node = this.nodes.pop();
    if (this.indexes.pop() !== IN_OBJECT) this.lists.pop();
    else if (node) this.out.close(node);
    this.state = this.nodes.length || this.isSingle ? COMMA_OR_END : VALUE;
    this.target = this.start;
  }

  private endValue(value: string | null): void {
    if (!this.nodes.length) throw new BadInput("invalid JSON: expected an object or a list", { line: this.line });
    if (this.target) this.out.value(this.target, value, this.line);
    this.state = COMMA_OR_END;
  }

  /** Where the string that opens at `start` closes, or -1 if it does not. */
  private endOfString(text: string, start: number): number {
    this.hasEscapes = false;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 0x22) return at;
      if (code === 0x5c) {
        this.hasEscapes = true;
        at++;
      } else if (code < 0x20) throw this.invalid("a string is not closed, or holds a control character", at);
    }
    return -1;
  }

  private unescape(text: string, start: number, end: number): string {
    let value: string;
    try {
      value = JSON.parse(text.slice(start, end + 1));
    } catch {
      throw this.invalid("a string has a bad escape", start);
    }
    if (this.state <= VALUE_OR_END && this.target && /[\0\p{Surrogate}]/u.test(value))
      throw this.invalid("a string has an escape that is no character", start);
    return value;
  }

  private unexpected(text: string, at: number): BadInput {
    const outside = this.state === VALUE ? "an object or a list" : "the end";
    const found = quoted(text.slice(at, at + 20).split("\n")[0] ?? "");
    return this.invalid(`expected ${this.nodes.length ? EXPECTED[this.state] : outside}, but found ${found}`, at);
  }

  private invalid(cause: string, at: number): BadInput {
    const column = this.isSingle ? undefined : at - this.lineStart + 1;
    return new BadInput(`invalid JSON: ${cause}`, { line: this.line, column });
  }
}
