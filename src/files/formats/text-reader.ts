/** Reads a format from text that may be cut anywhere. `isLast` marks the end of the document. */
export interface TextReader {
  write(text: string, isLast: boolean): void;
}

export function countLines(text: string, end: number = text.length): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0 && at < end; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
