import type { FileSpec } from "../../project/source-spec.ts";
import { BadInput, quoted } from "../bad-input.ts";
import { JsonScanner } from "../formats/json-scanner.ts";
import { LIMITS } from "../limits.ts";
import type { Found, Origin, PathNode } from "./path-node.ts";
import { buildPathTree, type PathTree } from "./path-tree.ts";
import { RowMaker } from "./row-maker.ts";
import { firstValue, WaitingRecords } from "./waiting-records.ts";

const SEVERAL: Found = { why: "the record has several different values for it" };
const NESTED: Found = { why: "it holds nested fields, not a value" };

/** Gathers records from what a format's reader reports: nodes that open and close, and the values between. */
export class RecordBuilder {
  readonly spec: FileSpec;
  readonly tree: PathTree;
  readonly maker: RowMaker;
  /** The nodes that hold a value, and how many of them did when each open node began. */
  private readonly filled: PathNode[] = [];
  private readonly marks: number[] = [];
  private readonly waiting = new WaitingRecords();
  /** With `parallel_lists`: the items of each list in the open record. */
  private lists?: Map<PathNode, { text: string | null; line: number }[]>;
  /** For `$position`: how often the document has had a node so far. */
  private readonly opened = new Map<PathNode, number>();
  private reply: string[] = [];
  private sawRecordPath = false;
  private recordsBefore = 0;
  private pathValues = 0;
  private embedding = 0;
  /** The document's reader gives all values outside a record before the record itself. */
  outerComesFirst = false;
  private readonly nullValues: ReadonlySet<string> | null;

  constructor(spec: FileSpec) {
    this.spec = spec;
    this.tree = buildPathTree(spec);
    this.maker = new RowMaker(spec);
    this.nullValues = spec.nullValues.length ? new Set(spec.nullValues) : null;
  }

  /** Starts a document. `name` is `file`, or an entry of it. */
  begin(file: string, name: string, loadedAt?: string): void {
    this.forget(0);
    this.opened.clear();
    this.maker.begin(file, name);
    this.value(this.tree.path, name.normalize("NFC"), 0);
    if (loadedAt) this.value(this.tree.loadedAt, loadedAt, 0);
    this.pathValues = this.filled.length;
  }

  /** Ends a document that was read whole. */
  end(): void {
    if (this.spec.ifEmpty !== "keep" || this.maker.tally.records) return;
    this.tree.lineNumber.value = undefined;
    this.maker.addPlaceholder(
      this.tree.top.columns?.map((origins) => firstValue(origins.map(({ node }) => node))) ?? [],
    );
  }

  /** Drops what was gathered of a top-level value that turned out bad. */
  abandon(): void {
    this.forget(this.pathValues);
    this.marks.length = this.embedding = 0;
    this.lists = undefined;
    this.waiting.clear();
  }

  /** All that later records take from earlier text. Undefined if they take more than can be handed on. */
  parserState(): string | undefined {
    if (this.tree.lineNumber.isWanted || this.waiting.count || this.opened.size || this.lists) return undefined;
    const { style, tally } = this.maker;
    const lacking = tally.has.map((_, i) => Boolean(tally.lacksAt[i]));
    return JSON.stringify([this.filled.map(({ value }) => value), style.mark, lacking, tally.reply]);
  }

  /** The node for `key` inside `parent`. */
  enter(parent: PathNode, key: string, line: number): PathNode | null {
    if (parent.keyName) this.value(parent.keyName, key, line);
    const node = parent.child(key);
    if (node?.encloses) this.sawRecordPath = true;
    return node;
  }

  open(node: PathNode, line: number): void {
    if (!node.encloses) return;
    if (node === this.tree.top) {
      this.sawRecordPath = false;
      this.recordsBefore = this.maker.tally.records;
      if (this.reply.length) this.reply = [];
    }
    if (this.spec.parallelLists && node.columns && node !== this.tree.top) this.lists = new Map();
    node.line = line;
    this.marks.push(this.filled.length);
    if (!node.position) return;
    const count = (this.opened.get(node) ?? 0) + 1;
    this.opened.set(node, count);
    this.value(node.position, String(count), line);
  }

  /** Notes that `node` holds fields of its own. */
  nested(node: PathNode, line: number): void {
    if (node.isWanted && !node.opens) this.fill(node, NESTED, line);
  }

  close(node: PathNode): void {
    if (!node.encloses) return;
    const isTop = node === this.tree.top;
    if (node.columns && this.lists) this.emitLists(node.columns, node.line);
    else if (node.columns && (!isTop || this.topIsRecord())) this.emit(node.columns, node.line);
    this.waiting.settle(node);
    if (isTop) this.closeTop();
    this.forget(this.marks.pop() ?? 0);
  }

  value(node: PathNode, written: string | null, line: number): void {
    if (this.lists) {
      if (!this.lists.has(node)) this.lists.set(node, []);
      this.lists.get(node)?.push({ text: written, line });
      return;
    }
    let text = written === null ? null : trimmed(written);
    if (text !== null && this.nullValues?.has(text)) text = null;
    if (node.isWanted) this.fill(node, text, line);
    if (!node.opens) return;
    if (text === null) this.blankOut(node, line);
    else if (!this.split(node, text, line)) this.openText(node, text, line);
  }

  /** The fields inside a blank are blank too, not absent. */
  private blankOut(node: PathNode, line: number): void {
    if (node.encloses) return;
    for (const inner of [...node.named.values(), ...(node.items?.values() ?? [])]) this.value(inner, null, line);
  }

  /** Hands the groups of the first pattern that matches to their nodes. */
  split(node: PathNode, text: string, line: number): boolean {
    if (!node.splitters) return false;
    for (const { pattern, targets } of node.splitters) {
      const match = pattern.exec(text);
      if (!match) continue;
      for (let i = 1; i < targets.length; i++) {
        const target = targets[i];
        if (target) this.value(target, match[i] ?? null, line);
      }
      return true;
    }
    return false;
  }

  private openText(node: PathNode, text: string, line: number): void {
    if (text[0] === "{" || (text[0] === "[" && !node.isWanted)) {
      if (++this.embedding > LIMITS.embedding)
        throw new BadInput(`JSON in strings nests deeper than the limit of ${LIMITS.embedding}`, { line });
      JsonScanner.readValue(this, node, text, line);
      this.embedding--;
    } else if (node.splitters) {
      const { examples, declaredIn } = this.spec.messages;
      const example = examples[node.label];
      const hint = example ? `A right one looks like ${example}` : `See the table's patterns in ${declaredIn}.`;
      const subject = node === this.tree.path ? "the file's path" : `${node.label} ${quoted(text)}`;
      this.maker.fault(new BadInput(`${subject} does not match its pattern`, { line, hint }), node);
    } else if (!node.isWanted) {
      const expected = node.encloses ? "a record" : `the fields of "${node.label}"`;
      throw new BadInput(`expected ${expected}, but found ${quoted(text)}`, { line });
    }
  }

  private fill(node: PathNode, value: Found, line: number): void {
    if (node.isReply && typeof value === "string" && this.reply.length < 10) this.reply.push(value);
    if (node.value === undefined) this.filled.push(node);
    else if (value === null || value === node.value) return;
    node.value = node.value ? SEVERAL : value;
    node.line = line;
  }

  private forget(mark: number): void {
    while (this.filled.length > mark) (this.filled.pop() as PathNode).value = undefined;
  }

  /** A top-level value is a record unless it wraps records or is an error reply. */
  private topIsRecord(): boolean {
    if (this.sawRecordPath) return false;
    const isOwnField = (node: PathNode): boolean => !node.isReply && !this.tree.top.scoped.includes(node);
    return !this.reply.length || this.filled.slice(this.pathValues).some(isOwnField);
  }

  private closeTop(): void {
    const { maker } = this;
    this.waiting.release(maker);
    if (this.reply.length && maker.tally.records === this.recordsBefore)
      maker.tally.reply ??= { line: this.tree.top.line, text: quoted(this.reply.join(" "), 300) };
  }

  private emitLists(columns: readonly Origin[][], line: number): void {
    const lists = [...(this.lists ?? [])];
    this.lists = undefined;
    const [length = 0, ...others] = lists.map(([, items]) => items.length);
    if (others.some((other) => other !== length)) {
      const lengths = lists.map(([{ label }, items]) => `${label} has ${items.length}`);
      throw new BadInput(`the lists differ in length: ${lengths.join(", ")}`, { line });
    }
    const mark = this.filled.length;
    for (let i = 0; i < length; i++) {
      for (const [node, items] of lists) this.value(node, items[i]?.text ?? null, items[i]?.line ?? line);
      this.emit(columns, line);
      this.forget(mark);
    }
  }

  private emit(columns: readonly Origin[][], line: number): void {
    const { maker, tree } = this;
    if (tree.lineNumber.isWanted) tree.lineNumber.value = String(line);
    if (this.marks.length > 1 && !this.outerComesFirst && this.waiting.takes(columns)) {
      this.waiting.add(columns, line);
      return;
    }
    for (let i = 0; i < columns.length; i++) {
      let best: PathNode | undefined;
      for (const { node } of columns[i] as Origin[]) {
        if (node.value !== undefined) best = node;
        if (node.value) break;
      }
      maker.add(i, best?.value, line, best);
    }
    maker.endRecord(line);
  }
}

function trimmed(text: string): string | null {
  const first = text.length ? text.charCodeAt(0) : 0;
  const last = text.length ? text.charCodeAt(text.length - 1) : 0;
  return first > 0x20 && first < 0x7f && last > 0x20 && last < 0x7f ? text : text.trim() || null;
}
