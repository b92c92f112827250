/** A file in the data folder. */
export interface DataFile {
  /** Below the data folder, with `/` between folders. */
  readonly path: string;
  /** The path that it landed under, where `path` differs to tell it from an earlier file of that name. */
  readonly name?: string;
  /** The file as its folder listed it, if the scan has given it another `path`. */
  readonly listed?: DataFile;
  /** Set if it lies in a pack, where a `PackReader` opens it. */
  readonly packed?: { readonly pack: DataFile; readonly position: number; readonly record: string };
  readonly size: number;
  /** Like an HTTP ETag, it changes whenever the content may have. A different one proves nothing. */
  readonly etag: string;
  /** Milliseconds since 1970. */
  readonly modified: number;
}

/** A folder on disk, or a prefix in an object store. */
export interface DataFolder {
  /** An absolute path or a URL. A warehouse remembers it. */
  readonly location: string;
  /**
   * Every file below `prefix` ("" for all, else a folder or file path), in any order. Empty if there is none.
   * It saves the time of looking into the folders that are `skipped`.
   */
  list(prefix: string, skipped?: readonly string[]): Promise<readonly DataFile[]>;
  /** A path on disk with the file's content. It stays valid until `release` or `close`. */
  fetch(file: DataFile): Promise<string>;
  /** Frees the copy that `fetch` made, if it made one. */
  release(file: DataFile): Promise<void>;
  /**
   * Moves a finished file on disk to `path`, where it appears whole or not at all. If `path` is taken, it leaves
   * both files as they are and returns false, unless told to `replace`.
   */
  moveIn(localFile: string, path: string, options?: MoveOptions): Promise<boolean>;
  /** Deletes a file, if it is still there. */
  remove(file: DataFile): Promise<void>;
  close(): Promise<void>;
}

export interface MoveOptions {
  readonly replace?: boolean;
  /** Other writers may want the path at the same moment, so it fails on a store that can only look first. */
  readonly atomic?: boolean;
}

/** Whether a file is still there as it was listed. */
export async function isUnchanged(folder: DataFolder, file: DataFile): Promise<boolean> {
  return (await folder.list(file.path)).some(({ path, etag }) => path === file.path && etag === file.etag);
}

/** Whether a path is `folder` or lies in it. Every path is below "". */
export function isBelow(path: string, folder: string): boolean {
  return folder === "" || path === folder || path.startsWith(`${folder}/`);
}
