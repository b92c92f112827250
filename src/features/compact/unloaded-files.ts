import type { Workspace } from "../../compile/workspace.ts";
import { withReader } from "../../engines/open.ts";
import { type DataFile, type DataFolder, isBelow } from "../../files/folders/data-folder.ts";
import type { Pack } from "../../files/packs/pack-names.ts";
import { readIndex } from "../../files/packs/read-pack.ts";
import { baseOf, matchFiles } from "../../files/unpack/match-files.ts";
import { scanSource } from "../../run/scan-sources.ts";
import { isFileSource, sourceFolders } from "../../run/source-folders.ts";
import { readState } from "../../state/state.ts";

/**
 * Gives a test for the files of `folder`: the first of them, loose or packed, that no source reads or that some source has
 * yet to load. List the files before this call, so that none is newer than the warehouse's answer.
 */
export async function firstUnloaded(
  workspace: Workspace,
  data: DataFolder,
  folder: string,
  signal: AbortSignal,
): Promise<(loose: readonly DataFile[], packs: readonly Pack[]) => Promise<string | undefined>> {
  const overlaps = (base: string): boolean => isBelow(base, folder) || isBelow(folder, base);
  const sources = workspace.manifest.nodes
    .filter(isFileSource)
    .filter(({ files }) => files.files.some((glob) => overlaps(baseOf(glob).path)));
  const fresh = new Set<string>();
  const folders = sourceFolders(workspace);
  await withReader(
    workspace.target,
    async (reader) => {
      const context = { workspace, reader, state: await readState(reader), folders, fullRefresh: false };
      for (const source of sources)
        for (const { name, path } of (await scanSource(source, context)).fresh) fresh.add(name ?? path);
    },
    signal,
  ).finally(folders.close);

  const { wantsFile } = matchFiles(sources.flatMap(({ files }) => files.files));
  return async (loose, packs) => {
    let files = loose;
    for (const pack of packs) files = files.concat((await readIndex(data, pack)).members);
    return files.find(({ path }) => fresh.has(path) || !wantsFile(path))?.path;
  };
}
