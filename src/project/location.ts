import path from "node:path";

export function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9]+:\/\//i.test(location);
}

/** An absolute path, or a URL without its last slash. */
export function resolveLocation(base: string, location: string): string {
  return isUrl(location) ? location.replace(/\/+$/, "") : path.resolve(base, location);
}

/** A path inside `root` is shown from there, so that it stays the same when the project moves. */
export function shownLocation(root: string, location: string): string {
  return location.startsWith(root + path.sep) ? location.slice(root.length + 1).replaceAll(path.sep, "/") : location;
}
