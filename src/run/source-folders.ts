import type { SourceNode } from "../compile/manifest.ts";
import { type ArchivedFolder, archivedFolder } from "../files/folders/archived-folder.ts";
import type { DataFolder } from "../files/folders/data-folder.ts";
import { openFolder } from "../files/folders/open-folder.ts";
import type { Settings } from "../project/load-settings.ts";
import { resolveLocation } from "../project/location.ts";
import type { FileSpec } from "../project/source-spec.ts";
import { UsageError } from "../support/errors.ts";

export type FileSource = SourceNode & { readonly files: FileSpec };

export function isFileSource(node: { readonly kind: string; readonly files?: unknown }): node is FileSource {
  return node.kind === "source" && node.files !== undefined;
}

/** Where each source finds its files. A place is opened when it is first needed. */
export interface SourceFolders {
  /** The data folder by itself. */
  data(): Promise<DataFolder>;
  of(source: FileSource): Promise<DataFolder | ArchivedFolder>;
  close(): Promise<void>;
}

export function sourceFolders({ root, dataLocation }: Settings): SourceFolders {
  const opened = new Map<string, Promise<DataFolder>>();
  const at = (location: string): Promise<DataFolder> => {
    const folder = opened.get(location) ?? openFolder(location);
    opened.set(location, folder);
    return folder;
  };
  return {
    data: () => at(dataLocation),
    async of({ files, place }) {
      if (files.archive === undefined) return at(dataLocation);
      const archive = resolveLocation(root, files.archive);
      if (`${dataLocation}/`.startsWith(`${archive}/`))
        throw new UsageError({ place, message: "an archive cannot be, or hold, the data folder" });
      return archivedFolder(await at(dataLocation), await at(archive));
    },
    async close() {
      for (const folder of await Promise.allSettled(opened.values()))
        if (folder.status === "fulfilled") await folder.value.close();
    },
  };
}
