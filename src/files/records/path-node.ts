import { detached } from "../detached.ts";

/** Why a field cannot be a column's value. It is an error only if a column takes it. */
interface Unusable {
  readonly why: string;
}

/** Undefined if the record has no such field, null if the field is blank. */
export type Found = string | null | undefined | Unusable;

/** A pattern, and the node to which each of its groups goes. */
export interface Splitter {
  readonly pattern: RegExp;
  readonly targets: readonly (PathNode | null)[];
}

/** Where a column may get its value. An outer one lies outside the record. */
export interface Origin {
  readonly node: PathNode;
  readonly isOuter: boolean;
}

/** One step in the tree of all paths that a source table names. It also holds the value last read there. */
export class PathNode {
  readonly parent: PathNode | null;
  readonly label: string;
  readonly named = new Map<string, PathNode>();
  /** The steps `*`, `$key`, `$position` and `[0]`. */
  any: PathNode | null = null;
  keyName: PathNode | null = null;
  position: PathNode | null = null;
  items: Map<number, PathNode> | null = null;
  splitters: Splitter[] | null = null;

  /** A column or a message takes its value. */
  isWanted = false;
  isReply = false;
  /** Some path leads further in. */
  opens = false;
  /** It is a record, or on the way to one. */
  encloses = false;
  /** On a record: the origins of each column. */
  columns: Origin[][] | null = null;
  /** The outer origins whose value holds for as long as this node is open. */
  readonly scoped: PathNode[] = [];

  value: Found = undefined;
  line = 0;

  private readonly spellings = new Map<string, PathNode | null>();

  constructor(parent: PathNode | null, label: string) {
    this.parent = parent;
    this.label = label;
  }

  /** The node for a key as a file spells it, or null if no path goes there. */
  child(key: string): PathNode | null {
    let node = this.spellings.get(key);
    if (node === undefined) {
      node = this.named.get(normalName(key)) ?? this.flattened(key) ?? this.any;
      if (this.spellings.size < 10_000 && key.length < 200) this.spellings.set(detached(key), node);
    }
    return node;
  }

  /** Exports of nested data have keys and headers such as `arrival.time`. */
  private flattened(key: string): PathNode | null {
    const dot = key.indexOf(".");
    return dot < 0 ? null : (this.child(key.slice(0, dot))?.child(key.slice(dot + 1)) ?? null);
  }
}

/** A name without what people vary: case, width, composition, and the spaces, `_` or `-` between words. */
export function normalName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\u200b\ufeff@]/g, "")
    .replace(/(?<=[^_-])[_-]+(?=[^_-])/g, "");
}
