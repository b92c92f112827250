import { isUrl } from "../../project/location.ts";
import { UsageError } from "../../support/errors.ts";
import type { DataFolder } from "./data-folder.ts";
import { localFolder } from "./local-folder.ts";

/** `location` is an absolute path, or `s3://bucket/prefix`. */
export async function openFolder(location: string): Promise<DataFolder> {
  if (!isUrl(location)) return localFolder(location);
  const [, bucket, prefix = ""] = /^s3a?:\/\/([^/]+)\/?(.*)$/.exec(location) ?? [];
  if (!bucket) throw new UsageError(`${location.replace(/\/\/.*@/, "//")} is neither a folder nor s3://bucket/prefix`);
  const { s3Folder } = await import("./s3-folder.ts");
  return s3Folder(location, bucket, prefix && `${prefix.replace(/\/$/, "")}/`);
}
