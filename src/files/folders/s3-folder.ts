import { randomUUID } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import path from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { temporaryFolder } from "../../support/temporary-folder.ts";
import type { DataFile, DataFolder } from "./data-folder.ts";
import { isBelow } from "./data-folder.ts";
import { ATTEMPTS, connectS3, type S3Access, s3Error, statusOf } from "./s3-client.ts";

interface S3Object {
  readonly Bucket: string;
  readonly Key: string;
}

/** A prefix of a bucket. `root` is empty or ends in a slash. Objects are streamed to temporary files, and never held whole. */
export async function s3Folder(location: string, bucket: string, root: string): Promise<DataFolder> {
  const access = await connectS3();
  const { sdk, client } = access;
  const objectAt = (file: string): S3Object => ({ Bucket: bucket, Key: root + file });
  const failing = (verb: string, file: string) => (error: unknown) =>
    Promise.reject(s3Error(`${verb} ${location}/${file}`, error));
  // By listing and not by path, since two sources may read one object at the same time.
  const copies = new Map<DataFile, Promise<string>>();
  let scratch: string | undefined;

  return {
    location,
    list: (prefix, skipped = []) =>
      listObjects(access, bucket, root, prefix.replace(/\/$/, ""), skipped).catch(failing("list", prefix)),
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
      const copy = copies.get(file);
      copies.delete(file);
      if (copy) await rm(await copy, { force: true });
    },
    async moveIn(localFile, to, options) {
      const isTaken = !(await upload(access, localFile, objectAt(to), options?.replace ?? false).catch(
        failing("write", to),
      ));
      if (!isTaken) await rm(localFile);
      return !isTaken;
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

async function listObjects(
  access: S3Access,
  Bucket: string,
  root: string,
  prefix: string,
  skipped: readonly string[],
): Promise<DataFile[]> {
  const { sdk, client } = access;
  const files: DataFile[] = [];
  if (skipped.includes(prefix)) return files;
  // Above a skipped folder, the listing goes down one level at a time.
  const scope = skipped.some((folder) => isBelow(folder, prefix))
    ? { Prefix: root + (prefix && `${prefix}/`), Delimiter: "/" }
    : { Prefix: root + prefix };
  for await (const page of sdk.paginateListObjectsV2({ client }, { Bucket, ...scope })) {
    for (const { Prefix = "" } of page.CommonPrefixes ?? [])
      for (const file of await listObjects(access, Bucket, root, Prefix.slice(root.length, -1), skipped))
        files.push(file);
    for (const { Key = "", Size = 0, ETag, LastModified } of page.Contents ?? []) {
      const file = Key.slice(root.length);
      const modified = LastModified?.getTime() ?? 0;
      // A key that ends in a slash is a console's marker for a folder.
      if (isBelow(file, prefix) && !Key.endsWith("/"))
        files.push({ path: file, size: Size, etag: `${Size}:${ETag?.replaceAll('"', "") ?? modified}`, modified });
    }
  }
  return files;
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

/** False if the key is taken. */
async function upload({ sdk, client }: S3Access, file: string, object: S3Object, replace: boolean): Promise<boolean> {
  const writer = randomUUID();
  for (let attempt = 1; ; attempt++) {
    const Body = createReadStream(file);
    try {
      await new sdk.Upload({
        client,
        params: { ...object, Body, Metadata: { writer }, IfNoneMatch: replace ? undefined : "*" },
      }).done();
      return true;
    } catch (error) {
      // If the reply to a write is lost, the retry finds the key taken by that very write.
      if (statusOf(error) === 412)
        return (await client.send(new sdk.HeadObjectCommand(object))).Metadata?.writer === writer;
      // 409: another conditional write to the key is under way.
      if (statusOf(error) !== 409 || attempt === ATTEMPTS) throw error;
    } finally {
      Body.destroy();
    }
  }
}
