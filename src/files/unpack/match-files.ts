import picomatch from "picomatch";
import type { FileSpec } from "../../project/source-spec.ts";
import { isClutter, isPacked, withoutCompression } from "./file-kinds.ts";

type Test = (path: string) => boolean;

export interface FileMatcher {
  /** Whether a file in the data folder is the source's, or is a zip or tar that may hold some that are. */
  wantsFile(path: string): boolean;
  /** Whether the source reads `entry` of the zip or tar at `packed`. */
  wantsEntry(packed: string, entry: string): boolean;
}

/** A zip or tar counts both as a folder of its name and as if it were unpacked where it lies. */
export function matchFiles(globs: readonly string[]): FileMatcher {
  const matchesGlob = anyOf(globs);
  const isOnTheWay = anyOf(globs.filter((glob) => picomatch.scan(glob).isGlob).flatMap(packedFilesFor));
  const matches: Test = (path) => matchesGlob(path) || matchesGlob(withoutCompression(path));
  return {
    wantsFile: (path) => !isClutter(path) && (matches(path) || (isPacked(path) && isOnTheWay(path))),
    wantsEntry: (packed, entry) =>
      !isClutter(entry) &&
      (matches(packed) ||
        isPacked(entry) ||
        matches(`${packed}/${entry}`) ||
        matches(packed.replace(/[^/]*$/, "") + entry)),
  };
}

/** The folder in which a glob starts, or the one file that it names. */
export function baseOf(glob: string): { path: string; isFile: boolean } {
  const { base, isGlob } = picomatch.scan(glob, { unescape: true });
  return { path: base, isFile: !isGlob };
}

/** Globs for whatever lies in a folder that `glob` passes through. */
function packedFilesFor(glob: string): string[] {
  const { base, glob: rest } = picomatch.scan(glob);
  const folders = rest.split("/").slice(0, -1);
  const levels = [[], ...folders.map((_, i) => folders.slice(0, i + 1))];
  return levels.map((level) => [base, ...level, "*"].filter(Boolean).join("/"));
}

/** The code page of the document at a path: the table's one, or that of the first glob that matches. */
export function encodingsOf({ encoding }: FileSpec): (path: string) => string | undefined {
  if (typeof encoding !== "object") return () => encoding;
  const choices = Object.entries(encoding).map(([glob, name]) => ({ matches: anyOf([glob, `${glob}/**`]), name }));
  return (path) => choices.find(({ matches }) => matches(path))?.name;
}

export function anyOf(globs: readonly string[]): Test {
  const patterns = globs.map((glob) => picomatch.makeRe(glob.normalize("NFC"), { flags: "is" }));
  return (path) => patterns.some((pattern) => pattern.test(path) || pattern.test(path.normalize("NFC")));
}
