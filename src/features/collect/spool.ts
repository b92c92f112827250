import { randomBytes } from "node:crypto";
import { appendFileSync, closeSync, fsync, mkdirSync, openSync } from "node:fs";
import { mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { promisify } from "node:util";
import type { DataFolder } from "../../files/folders/data-folder.ts";
import { messageOf } from "../../support/errors.ts";
import { hashOf } from "../../support/hash.ts";
import type { CollectorContext } from "./collector.ts";
import {
  compactTime,
  landingOf,
  partialName,
  readyName,
  recoverPartials,
  type WholeFile,
  wholeName,
} from "./spool-files.ts";

interface OpenFile {
  readonly name: string;
  readonly descriptor: number;
  records: number;
}

/**
 * A collector's files on their way to the data folder. They wait below target/, where no reader looks, first as
 * partial and then as ready. Whichever step a kill interrupts, the next `land` completes it.
 */
export class Spool {
  readonly #context: CollectorContext;
  readonly #data: DataFolder;
  readonly #folder: string;
  readonly #directory: string;
  /** The partial files that this spool is still writing or closing. */
  readonly #mine = new Set<string>();
  #open: OpenFile | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(context: CollectorContext, data: DataFolder, folder: string) {
    this.#context = context;
    this.#data = data;
    this.#folder = folder;
    this.#directory = path.join(context.root, "target/collect", `${context.name}-${hashOf(data.location, folder)}`);
  }

  /** Writes a line, or several, at once, with no buffer that a kill could lose. The first line's `time` dates the file. */
  append(line: string, about: { time: Date; records: number; extension: string }): void {
    if (!this.#open) {
      const name = `${compactTime(about.time)}-${randomBytes(4).toString("hex")}.${about.extension}`;
      mkdirSync(this.#directory, { recursive: true });
      this.#open = { name, descriptor: openSync(this.#at(partialName(name)), "wx"), records: 0 };
      this.#mine.add(partialName(name));
    }
    appendFileSync(this.#open.descriptor, `${line}\n`);
    this.#open.records += about.records;
  }

  /** Adds a finished file, which the next `land` moves. */
  async put(bytes: Buffer, about: WholeFile): Promise<void> {
    const ready = this.#at(wholeName(about));
    await mkdir(this.#directory, { recursive: true });
    try {
      await writeFile(`${ready}.tmp`, bytes, { flush: true });
      await rename(`${ready}.tmp`, ready);
    } finally {
      await rm(`${ready}.tmp`, { force: true });
    }
  }

  /** Leaves the open file as a kill would, for when a write has failed halfway. */
  abandon(): void {
    if (!this.#open) return;
    closeSync(this.#open.descriptor);
    this.#mine.delete(partialName(this.#open.name));
    this.#open = undefined;
  }

  /** Finishes the open file and moves all that are ready. If it cannot, it tells a fault, keeps them and gives false. */
  land(): Promise<boolean> {
    const finished = this.#open;
    this.#open = undefined;
    const landed = this.#queue.then(async () => {
      try {
        if (finished) await this.#finish(finished);
        await mkdir(this.#directory, { recursive: true });
        await recoverPartials(this.#directory, this.#mine);
        for (const entry of (await readdir(this.#directory)).sort()) await this.#deliver(entry);
        return true;
      } catch (error) {
        const message = `cannot move files to the data folder, so they wait in ${this.#directory}: ${messageOf(error)}`;
        this.#context.tell({ event: "fault", kind: "storage", message });
        return false;
      }
    });
    this.#queue = landed;
    return landed;
  }

  async #finish({ name, descriptor, records }: OpenFile): Promise<void> {
    try {
      await promisify(fsync)(descriptor);
      await rename(this.#at(partialName(name)), this.#at(readyName(name, records)));
    } finally {
      closeSync(descriptor);
      this.#mine.delete(partialName(name));
    }
  }

  async #deliver(entry: string): Promise<void> {
    const landing = landingOf(entry);
    if (!landing) return;
    const file = path.posix.join(this.#folder, landing.path);
    // Names are unique, so a taken one means that a kill came between the move and the removal.
    if (!(await this.#data.moveIn(this.#at(entry), file))) await rm(this.#at(entry), { force: true });
    const seconds = (Date.now() - landing.startedAt) / 1000;
    this.#context.tell({ event: "landed", file, records: landing.records, seconds });
  }

  #at(entry: string): string {
    return path.join(this.#directory, entry);
  }
}
