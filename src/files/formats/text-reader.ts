/** Reads a format from text that may be cut anywhere. `isLast` marks the end of the document. */
export interface TextReader {
  write(text: string, isLast: boolean): void;
  /** Only between two records: all that decides how it reads on, as text. */
  parserState?(): string | undefined;
  /** Counts text that another reader has read from the same `parserState`. */
  skip?(extent: Extent): void;
}

export interface Extent {
  readonly lines: number;
  /** The characters after the last line end. */
  readonly tail: number;
}

export function countLines(text: string, end: number = text.length): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
