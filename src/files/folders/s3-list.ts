import type { _Object } from "@aws-sdk/client-s3";
import { type DataFile, isBelow } from "./data-folder.ts";
import { head, type S3Access, statusOf } from "./s3-client.ts";

type List = (prefix: string, skipped: readonly string[]) => Promise<DataFile[]>;

/** Lists what lies at or below a prefix of `root`, which is empty or ends in a slash. */
export function lister(access: S3Access, Bucket: string, root: string): List {
  const { sdk, client } = access;
  // A directory bucket lists only prefixes that end in a slash.
  let needsSlash = /--xa?-s3$/.test(Bucket);

  const toFile = ({ Key = "", Size = 0, ETag, LastModified }: _Object): DataFile => {
    const modified = LastModified?.getTime() ?? 0;
    return {
      path: Key.slice(root.length),
      size: Size,
      etag: `${Size}:${ETag?.replaceAll('"', "") ?? modified}`,
      modified,
    };
  };

  const listKeys = async (prefix: string, skipped: readonly string[], isFolder: boolean): Promise<DataFile[]> => {
    const files: DataFile[] = [];
    if (skipped.includes(prefix)) return files;
    // Above a skipped folder, the listing goes down one level at a time.
    const Delimiter = skipped.some((folder) => isBelow(folder, prefix)) ? "/" : undefined;
    const Prefix = root + prefix + (prefix && (isFolder || Delimiter) ? "/" : "");
    for await (const page of sdk.paginateListObjectsV2({ client }, { Bucket, Prefix, Delimiter })) {
      for (const { Prefix: below = "" } of page.CommonPrefixes ?? [])
        for (const file of await listKeys(below.slice(root.length, -1), skipped, true)) files.push(file);
      // A key that ends in a slash is a console's marker for a folder.
      for (const file of (page.Contents ?? []).filter(({ Key }) => !Key?.endsWith("/")).map(toFile))
        if (isBelow(file.path, prefix)) files.push(file);
    }
    return files;
  };

  /** Without the slash, one request finds a file or a folder. With it, a file needs a second. */
  const listWithSlash: List = async (prefix, skipped) => {
    const files = await listKeys(prefix, skipped, true);
    const Key = root + prefix;
    const object = prefix && !files.length ? await head(access, { Bucket, Key }) : undefined;
    return object ? [toFile({ ...object, Key, Size: object.ContentLength })] : files;
  };

  return async (prefix, skipped) => {
    if (needsSlash) return listWithSlash(prefix, skipped);
    return listKeys(prefix, skipped, false).catch(async (error) => {
      if (statusOf(error) !== 400) throw error;
      const files = await listWithSlash(prefix, skipped);
      needsSlash = true;
      return files;
    });
  };
}
