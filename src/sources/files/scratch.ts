import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** Temporary files. They are numbered, so no name from an archive ever reaches the disk. */
export class Scratch {
  private folder?: string;
  private count = 0;

  newFile(): string {
    this.folder ??= mkdtempSync(path.join(tmpdir(), "headway-load-"));
    return path.join(this.folder, String(this.count++));
  }

  remove(): void {
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }
}
