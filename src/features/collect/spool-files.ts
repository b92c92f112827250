import { createReadStream } from "node:fs";
import { readdir, rename, rm, stat, truncate } from "node:fs/promises";
import path from "node:path";

const PARTIAL = /^(.+)\.(\d+)\.part$/;
const READY = /^((\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)(\d{3})Z-.+)\.(\d+)\.ready$/;
const WHOLE = /^(\d+)-(.+)\.(\d+)\.whole$/;
const NEWLINE = 0x0a;
/** No file stays open this long, so a living process with the writer's id has only inherited the id. */
const STALE_MS = 2 * 86_400_000;

export interface WholeFile {
  readonly time: Date;
  /** Below the collector's folder, and without a +. */
  readonly path: string;
  readonly records: number;
}

export function compactTime(time: Date): string {
  return time.toISOString().replace(/[-:.]/g, "");
}

/** The folder of a day in UTC, below a collector's own. */
export function dayFolder(time: Date): string {
  return time.toISOString().replace(/^(\d+)-(\d+)-(\d+).*/, "year=$1/month=$2/day=$3");
}

export function partialName(name: string): string {
  return `${name}.${process.pid}.part`;
}

export function readyName(name: string, records: number): string {
  return `${name}.${records}.ready`;
}

/** The name of a ready file that has a path of its own. */
export function wholeName({ time, path, records }: WholeFile): string {
  return `${time.getTime()}-${path.replaceAll("/", "+")}.${records}.whole`;
}

/** What the name of a ready file says: where it belongs below the collector's folder, and what it holds. */
export function landingOf(entry: string): { path: string; records: number; startedAt: number } | undefined {
  const [, time, own, count] = WHOLE.exec(entry) ?? [];
  if (own) return { path: own.replaceAll("+", "/"), records: Number(count), startedAt: Number(time) };
  const [, name, year, month, day, hour, minute, second, milliseconds, records] = READY.exec(entry) ?? [];
  if (!name) return undefined;
  const started = new Date(`${year}-${month}-${day}T${hour}:${minute}:${second}.${milliseconds}Z`);
  return { path: `${dayFolder(started)}/${name}`, records: Number(records), startedAt: started.getTime() };
}

/** Makes ready the partial files whose writer is gone, without the line that it did not finish. */
export async function recoverPartials(directory: string, inUse: ReadonlySet<string>): Promise<void> {
  for (const entry of await readdir(directory)) {
    const [, name, writer] = PARTIAL.exec(entry) ?? [];
    const file = path.join(directory, entry);
    if (!name || inUse.has(entry) || (await isBeingWritten(file, Number(writer)))) continue;
    const { lines, bytes } = await wholeLines(file);
    await truncate(file, bytes);
    await (lines ? rename(file, path.join(directory, readyName(name, lines))) : rm(file));
  }
}

async function isBeingWritten(file: string, writer: number): Promise<boolean> {
  // In a container, a restarted collector has the id of the killed one.
  if (writer === process.pid) return false;
  try {
    process.kill(writer, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ESRCH") return false;
  }
  return Date.now() - (await stat(file)).mtimeMs < STALE_MS;
}

async function wholeLines(file: string): Promise<{ lines: number; bytes: number }> {
  let [lines, bytes, offset] = [0, 0, 0];
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    for (let at = chunk.indexOf(NEWLINE); at >= 0; at = chunk.indexOf(NEWLINE, at + 1)) {
      lines++;
      bytes = offset + at + 1;
    }
    offset += chunk.length;
  }
  return { lines, bytes };
}
