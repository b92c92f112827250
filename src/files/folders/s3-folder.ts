import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import path from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { temporaryFolder } from "../../support/temporary-folder.ts";
import type { DataFile, DataFolder } from "./data-folder.ts";
import { ATTEMPTS, connectS3, type S3Access, type S3Object, s3Error } from "./s3-client.ts";
import { lister } from "./s3-list.ts";
import { uploader } from "./s3-upload.ts";

/** A prefix of a bucket. `root` is empty or ends in a slash. Objects are streamed to temporary files, and never held whole. */
export async function s3Folder(location: string, bucket: string, root: string): Promise<DataFolder> {
  const access = await connectS3();
  const { sdk, client } = access;
  const list = lister(access, bucket, root);
  const upload = uploader(access);
  const objectAt = (file: string): S3Object => ({ Bucket: bucket, Key: root + file });
  const failing = (verb: string, file: string) => (error: unknown) =>
    Promise.reject(s3Error(`${verb} ${location}/${file}`, error));
  // By listing and not by path, since two sources may read one object at the same time.
  const copies = new Map<DataFile, Promise<string>>();
  let scratch: string | undefined;

  return {
    location,
    list: (prefix, skipped = []) => list(prefix.replace(/\/$/, ""), skipped).catch(failing("list", prefix)),
    fetch(file) {
      scratch ??= temporaryFolder("s3");
      // A key may hold `..`, so it never becomes a path.
      const copy =
        copies.get(file) ??
        download(access, objectAt(file.path), path.join(scratch, randomUUID())).catch(failing("read", file.path));
      copies.set(file, copy);
      return copy;
    },
    async release(file) {
      const fetched = copies.get(file);
      copies.delete(file);
      // `fetch` has told of a failure, and its caller may have found the file in a pack since.
      const copy = await fetched?.catch(() => undefined);
      if (copy) await rm(copy, { force: true });
    },
    async moveIn(localFile, to, options = {}) {
      const isWritten = await upload(localFile, objectAt(to), options).catch(failing("write", to));
      if (isWritten) await rm(localFile);
      return isWritten;
    },
    async remove(file) {
      await client.send(new sdk.DeleteObjectCommand(objectAt(file.path))).catch(failing("delete", file.path));
    },
    async close() {
      await Promise.allSettled(copies.values());
      client.destroy();
      if (scratch) await rm(scratch, { recursive: true, force: true });
    },
  };
}

/** The SDK retries a request, but not a body that breaks off. */
async function download({ sdk, client }: S3Access, object: S3Object, to: string): Promise<string> {
  for (let attempt = 1; ; attempt++) {
    const { Body } = await client.send(new sdk.GetObjectCommand(object));
    try {
      await pipeline(Body as Readable, createWriteStream(to));
      return to;
    } catch (error) {
      if (attempt === ATTEMPTS) throw error;
      await sleep(100 * 2 ** attempt);
    }
  }
}
