import type { DataFile } from "../files/folders/data-folder.ts";
import type { Problem } from "../support/errors.ts";
import type { FileSource } from "./source-folders.ts";

export interface SetAsideFile {
  readonly path: string;
  readonly problem: Problem;
}

/** One source's part of a quarantine, for one run. */
export interface SourceQuarantine {
  /** Whether this version of the file failed in an earlier run. It then stays set aside. */
  holds(file: DataFile): boolean;
  add(file: DataFile, problem: Problem): void;
  /** After the scan: forgets the files that it did not ask about, since they have changed or left. */
  forgetOthers(): void;
}

/**
 * The files that could not be loaded, from one run to the next. They stay where they are, and are tried again once they
 * or their source's declaration change. The warehouse has no record of them, so any other run still tries them.
 */
export class Quarantine {
  private readonly bySource = new Map<string, Map<string, SetAsideFile>>();

  files(): SetAsideFile[] {
    return [...this.bySource.values()].flatMap((files) => [...files.values()]);
  }

  of({ id, logicHash }: FileSource): SourceQuarantine {
    const before = this.bySource.get(id);
    const now = new Map<string, SetAsideFile>();
    const keyOf = (file: DataFile): string => [logicHash, (file.listed ?? file).path, file.etag].join(" ");
    return {
      holds(file) {
        const held = before?.size ? before.get(keyOf(file)) : undefined;
        if (held) now.set(keyOf(file), held);
        return held !== undefined;
      },
      add: (file, problem) => now.set(keyOf(file), { path: file.name ?? file.path, problem }),
      forgetOthers: () => this.bySource.set(id, now),
    };
  }

  /** Forgets the files of sources that the project no longer has. */
  keepSources(sources: readonly { readonly id: string }[]): void {
    for (const id of this.bySource.keys()) if (!sources.some((source) => source.id === id)) this.bySource.delete(id);
  }
}
