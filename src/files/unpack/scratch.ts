import { rmSync } from "node:fs";
import path from "node:path";
import { temporaryFolder } from "../../support/temporary-folder.ts";

/** Temporary files. They are numbered, so no name from a zip or tar ever reaches the disk. */
export class Scratch {
  private folder?: string;
  private count = 0;

  newFile(): string {
    this.folder ??= temporaryFolder("load");
    return path.join(this.folder, String(this.count++));
  }

  remove(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }
}
