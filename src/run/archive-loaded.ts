import { matchFiles } from "../files/unpack/match-files.ts";
import { messageOf } from "../support/errors.ts";
import { inParallel } from "../support/in-parallel.ts";
import type { Quarantine } from "./quarantine.ts";
import type { SourceScan } from "./scan-sources.ts";
import { type FileSource, isFileSource } from "./source-folders.ts";
import type { Staging } from "./staging.ts";

const MOVES_AT_ONCE = 8;

/** After publishing, moves the loaded files of sources that have an archive. What fails is a warning, and moves next time. */
export async function archiveLoaded(
  { manifest, staged, emit }: Staging,
  scans: ReadonlyMap<string, SourceScan>,
  quarantine?: Quarantine,
): Promise<void> {
  const sources = manifest.nodes.filter(isFileSource);
  if (!sources.some(({ files }) => files.archive)) return;
  const setAside = new Set(quarantine?.files().map(({ path }) => path));
  const matchers = sources.map((source) => ({ source, ...matchFiles(source.files.files) }));
  const hasLoadedAll = ({ id }: FileSource): boolean => staged.has(id) || scans.get(id)?.fresh.length === 0;

  for (const source of sources.filter(hasLoadedAll)) {
    const folder = scans.get(source.id)?.folder;
    if (!folder || !("archive" in folder)) continue;
    const warn = (message: string): void => emit({ event: "warning", problem: { place: source.place, message } });
    const dissenters = new Set<string>();
    // A file moves only when every source that reads it has it, and will find it again.
    const due = folder.landed().filter(({ file }) => {
      const readers = matchers.filter(({ wantsFile }) => wantsFile(file.path)).map((matcher) => matcher.source);
      if (!readers.includes(source) || setAside.has(file.path)) return false;
      const others = readers.filter(({ files }) => files.archive !== source.files.archive);
      for (const { id } of others) dissenters.add(id);
      return !others.length && readers.every(hasLoadedAll);
    });
    if (dissenters.size)
      warn(`files stay in the data folder, since ${[...dissenters].join(", ")} reads them without the same archive`);
    await inParallel(due, MOVES_AT_ONCE, folder.archive).catch((error) =>
      warn(`not all files were archived: ${messageOf(error)}`),
    );
  }
}
