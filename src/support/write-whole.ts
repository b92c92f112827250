import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { HeadwayError, messageOf } from "./errors.ts";

/** Writes a file whole or not at all, making its folder if need be. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  const partial = `${file}.${process.pid}.part`;
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    try {
      writeFileSync(partial, content);
      renameSync(partial, file);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch (error) {
    throw new HeadwayError(`cannot write ${file}: ${messageOf(error)}`, { cause: error });
  }
}
