import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import type { MoveOptions } from "./data-folder.ts";
import { ATTEMPTS, head, lacksConditionalWrites, type S3Access, type S3Object, statusOf } from "./s3-client.ts";

/** False if the key is taken. */
type Upload = (file: string, object: S3Object, options: MoveOptions) => Promise<boolean>;

/** Keeps a taken key with `If-None-Match`. Once the store has rejected that header, it looks before it writes. */
export function uploader(access: S3Access): Upload {
  const { sdk, client } = access;
  let isConditional = true;

  return async (file, object, { replace, atomic }) => {
    const writer = randomUUID();
    const put = async (IfNoneMatch?: string): Promise<true> => {
      const Body = createReadStream(file);
      const params = { ...object, Body, Metadata: { writer }, IfNoneMatch };
      await new sdk.Upload({ client, params }).done().finally(() => Body.destroy());
      return true;
    };
    if (replace) return put();

    for (let attempt = 1; isConditional || atomic; attempt++) {
      try {
        return await put("*");
      } catch (error) {
        // If the reply to a write is lost, the retry finds the key taken by that very write.
        if (statusOf(error) === 412) return (await head(access, object))?.Metadata?.writer === writer;
        if (lacksConditionalWrites(error)) {
          if (atomic)
            throw new Error(
              "the store rejects If-None-Match, which keeps two writers from replacing each other's file",
            );
          isConditional = false;
        } else if (statusOf(error) !== 409 || attempt === ATTEMPTS) {
          // Only 409 is tried again: another conditional write to the key is under way.
          throw error;
        }
      }
    }
    return (await head(access, object)) ? false : put();
  };
}
