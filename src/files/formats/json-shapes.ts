import type { PathNode } from "../records/path-node.ts";
import { NUMBER } from "./json-tokens.ts";

/** One sequence of keys, as an expression that matches a whole object with those keys. */
interface Shape {
  readonly pattern: RegExp;
  /** The fields that matter. Each has two groups: one for a string, one for any other value but null. */
  readonly fields: readonly PathNode[];
}

const PLAIN = String.raw`[^"\\\0-\x1f]*`;
const SKIPPED = `(?:"${PLAIN}"|${NUMBER}|true|false|null)`;
const TAKEN = `(?:"(${PLAIN})"|(${NUMBER}|true|false)|null)`;
const MEMBER = new RegExp(`( ?"(${PLAIN})": ?)${SKIPPED}([,}])`, "y");

const MAX_SHAPES = 12;
const MAX_KEYS = 200;

const learnt = new WeakMap<PathNode, Shapes>();

/** The shapes of the objects that were seen at `node`. */
export function shapesOf(node: PathNode): Shapes {
  let shapes = learnt.get(node);
  if (!shapes) {
    shapes = new Shapes(node);
    learnt.set(node, shapes);
  }
  return shapes;
}

/**
 * Most records are flat objects on one line, with the keys of the record before. One compiled expression reads such
 * an object several times faster than a scanner can. What no shape matches is left to the scanner.
 * With the scanner alone, a whole run takes about 15 % more CPU time on 95 MB of JSON, and 8 % more on a message log.
 */
class Shapes {
  private readonly node: PathNode;
  private readonly shapes: Shape[] = [];
  private misses = 0;
  /** Compiling takes about as long as scanning this many objects. It grows, so that varied data costs little. */
  private patience = 20;

  constructor(node: PathNode) {
    this.node = node;
  }

  /** If the object at `at` has a known shape, returns its fields, and their values in groups 1 and 2, 3 and 4… */
  match(text: string, at: number): { fields: Shape["fields"]; groups: RegExpExecArray } | null {
    const { shapes } = this;
    for (let i = 0; i < shapes.length; i++) {
      const shape = shapes[i] as Shape;
      shape.pattern.lastIndex = at;
      const groups = shape.pattern.exec(text);
      if (!groups) continue;

      // The common shapes work their way to the front.
      if (i) [shapes[i - 1], shapes[i]] = [shape, shapes[i - 1] as Shape];
      return { fields: shape.fields, groups };
    }
    if (++this.misses >= this.patience) this.learn(text, at);
    return null;
  }

  private learn(text: string, at: number): void {
    this.misses = 0;
    this.patience *= 1.3;
    const fields: PathNode[] = [];
    let source = "\\{";
    MEMBER.lastIndex = at + 1;
    for (let keys = 0; keys < MAX_KEYS && !this.node.keyName; keys++) {
      const [, written, key = "", after] = MEMBER.exec(text) ?? [];
      const field = this.node.child(key);
      if (written === undefined || field?.encloses) return;
      if (field) fields.push(field);
      source += `${written.replace(/[^\w\s"]/g, "\\$&")}${field ? TAKEN : SKIPPED}\\${after}`;
      if (after === ",") continue;
      this.shapes.splice(MAX_SHAPES - 1, 1, { pattern: new RegExp(source, "y"), fields });
      return;
    }
  }
}
