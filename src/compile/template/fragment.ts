import type { Placeholder, Sql } from "../manifest.ts";

export interface Piece {
  readonly part: string | Placeholder;
  /** The line of the user's file that it starts on. */
  readonly line: number;
  /** It is that file's own text, so its later lines are the file's later lines. */
  readonly verbatim?: boolean;
}

/** Rendered SQL. It is a class so that templates can tell it from a mapping. */
export class Fragment {
  readonly pieces: readonly Piece[];

  constructor(pieces: readonly Piece[]) {
    this.pieces = pieces;
  }

  /** Undefined if it holds a relation or a parameter. */
  get text(): string | undefined {
    const parts = this.pieces.map(({ part }) => part);
    return parts.every((part) => typeof part === "string") ? parts.join("") : undefined;
  }
}

/** A mistake in a call. The renderer adds the place. */
export class CallError extends Error {
  readonly hint: string | undefined;

  constructor(message: string, hint?: string) {
    super(message);
    this.hint = hint;
  }
}

/** What a value pastes into SQL. */
export function piecesOf(value: unknown, line: number): readonly Piece[] {
  if (value instanceof Fragment) return value.pieces.map((piece) => (piece.line || !line ? piece : { ...piece, line }));
  if (Array.isArray(value)) return joined(value, ", ").pieces.map((piece) => ({ ...piece, line }));
  if (value === undefined) throw new CallError("there is no such value");
  if (typeof value === "object" && value !== null) throw new CallError("a mapping cannot be pasted into SQL");
  return [{ part: String(value), line }];
}

export function joined(values: readonly unknown[], separator: string): Fragment {
  return new Fragment(values.flatMap((value, i) => [...(i ? piecesOf(separator, 0) : []), ...piecesOf(value, 0)]));
}

export function placeholderFragment(placeholder: Placeholder): Fragment {
  return new Fragment([{ part: placeholder, line: 0 }]);
}

/** Joins text and values into a fragment: sql`select * from ${relation}`. */
export function sql(texts: TemplateStringsArray, ...values: readonly unknown[]): Fragment {
  const pieces: Piece[] = [];
  texts.forEach((part, i) => {
    pieces.push({ part, line: 0 });
    if (i < values.length) for (const piece of piecesOf(values[i], 0)) pieces.push(piece);
  });
  return new Fragment(pieces);
}

/** Without white space at its ends, unless a line comment needs the line break after it. */
export function trimmed(all: readonly Piece[]): Fragment {
  const filled = ({ part }: Piece): boolean => typeof part !== "string" || part.trim() !== "";
  const pieces = all.slice(all.findIndex(filled), all.findLastIndex(filled) + 1).map((piece, i, kept) => {
    if (typeof piece.part !== "string") return piece;
    const start = i === 0 && !piece.verbatim ? piece.part.trimStart() : piece.part;
    return { ...piece, part: i === kept.length - 1 ? start.trimEnd() : start };
  });
  const text = pieces.map(({ part }) => (typeof part === "string" ? part : " ")).join("");
  return new Fragment(text.includes("--", text.lastIndexOf("\n")) ? [...pieces, { part: "\n", line: 0 }] : pieces);
}

/** `fallback` is the line for pieces that have none. */
export function toSql({ pieces }: Fragment, file: string, fallback = 1): Sql {
  const parts: (string | Placeholder)[] = [];
  const lines: number[] = [];
  let row = 0;
  for (const { part, line, verbatim } of pieces) {
    const last = parts.at(-1);
    if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part;
    else parts.push(part);
    (typeof part === "string" ? part.split("\n") : ["placeholder"]).forEach((text, i) => {
      if (i > 0) row++;
      if (text.trim()) lines[row] ??= (line || fallback) + (verbatim ? i : 0);
    });
  }
  for (let i = 0; i <= row; i++) lines[i] ??= lines[i - 1] ?? fallback;
  return { parts, file, lines };
}
