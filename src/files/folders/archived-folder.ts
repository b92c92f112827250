import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { HeadwayError } from "../../support/errors.ts";
import { type DataFile, type DataFolder, isBelow, isUnchanged } from "./data-folder.ts";

/** The archive keeps the second file of a name as `_again/2/<name>`, the third as `_again/3/<name>`, and so on. */
const AGAIN = "_again";

/** A file in the data folder, and where it belongs in the archive. A copy of an archived file belongs nowhere. */
export interface Landed {
  readonly file: DataFile;
  readonly goal?: string;
}

/** A data folder and its archive as one folder, in which a file has the same path before and after it moves. */
export interface ArchivedFolder extends DataFolder {
  /** What `list` has found in the data folder. */
  landed(): readonly Landed[];
  /** Moves a file to the archive, unless it has changed or gone since it was listed. */
  archive(landed: Landed): Promise<void>;
}

export function archivedFolder(landing: DataFolder, archive: DataFolder): ArchivedFolder {
  const landed = new Map<string, Landed>();
  const homes = new WeakMap<DataFile, [DataFolder, DataFile]>();
  const homeOf = (file: DataFile): [DataFolder, DataFile] => homes.get(file) ?? [archive, file];

  const list = async (prefix: string): Promise<DataFile[]> => {
    const repeats = (await archive.list(AGAIN)).map((file) => ({
      ...file,
      name: file.path.replace(/^[^/]+\/\d+\//, ""),
    }));
    const files: DataFile[] = [
      ...(await archive.list(prefix)).filter((file) => !isBelow(file.path, AGAIN)),
      ...repeats.filter(({ name }) => isBelow(name, prefix)),
    ];
    const namesakes = new Map<string, DataFile[]>();
    for (const file of files)
      namesakes.set(file.name ?? file.path, [...(namesakes.get(file.name ?? file.path) ?? []), file]);

    for (const file of await landing.list(prefix)) {
      if (isBelow(`${landing.location}/${file.path}`, archive.location)) continue;
      const earlier = namesakes.get(file.path) ?? [];
      const goal = (await isCopy(landing, file, archive, earlier)) ? undefined : nextPlace(file.path, earlier);
      landed.set(file.path, { file, goal });
      if (goal === undefined) continue;
      const shown = { ...file, path: goal, name: file.path };
      homes.set(shown, [landing, file]);
      files.push(shown);
    }
    return files;
  };

  return {
    ...landing,
    list,
    fetch: (file) => homeOf(file)[0].fetch(homeOf(file)[1]),
    release: (file) => homeOf(file)[0].release(homeOf(file)[1]),
    landed: () => [...landed.values()],
    async archive({ file, goal }) {
      if (!(await isUnchanged(landing, file))) return;
      if (goal !== undefined && !(await archive.moveIn(await landing.fetch(file), goal))) {
        throw new HeadwayError(`${archive.location}/${goal} is taken`);
      }
      await landing.release(file);
      await landing.remove(file);
    },
  };
}

function nextPlace(name: string, earlier: readonly DataFile[]): string {
  const numbers = earlier.map((file) => (file.name ? Number(file.path.split("/")[1]) : 1));
  return numbers.length ? `${AGAIN}/${Math.max(...numbers) + 1}/${name}` : name;
}

async function isCopy(
  landing: DataFolder,
  file: DataFile,
  archive: DataFolder,
  earlier: readonly DataFile[],
): Promise<boolean> {
  const alike = earlier.filter(({ size }) => size === file.size);
  const digest = alike.length ? await digestOf(landing, file) : undefined;
  for (const other of alike) if ((await digestOf(archive, other)) === digest) return true;
  return false;
}

async function digestOf(folder: DataFolder, file: DataFile): Promise<string> {
  const hash = createHash("sha256");
  await pipeline(createReadStream(await folder.fetch(file)), hash);
  await folder.release(file);
  return hash.digest("hex");
}
