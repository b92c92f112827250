import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import type { Settings } from "./load-settings.ts";

/** The folders that a project is compiled from. */
export const PROJECT_FOLDERS: readonly string[] = ["analyses", "macros", "models", "seeds", "tests/data"];

/** Files that dbt would run and Headway does not, each with what to do about it. */
export const STRAY_FILES: readonly (readonly [path: RegExp, hint: string])[] = [
  [/^tests\/generic\/.*\.sql$/i, "A generic test is the file macros/test_<name>.sql."],
  [/^tests\/(?!data\/).*\.sql$/i, "Move it to tests/data/."],
  [/^snapshots\/.*\.(sql|ya?ml)$/i, 'A snapshot is a file below models/ with {{config materialized="snapshot"}}.'],
  [/^models\/.*\.py$/i, "Models are SQL only."],
];

/** Path below the project, with `/` → content. A stray file is listed without its content. */
export type ProjectFiles = ReadonlyMap<string, Buffer>;

/** Whether a file or folder is an editor's or the system's litter. */
export function isLitter(name: string): boolean {
  return /^(\.|~\$|#|__MACOSX$)|~$/.test(name);
}

/** Where a project file is on disk. Its name in the project is composed, and the one on disk may not be. */
export function pathOnDisk(root: string, file: string): string {
  return file.split("/").reduce((folder, name) => {
    const spelt = existsSync(path.join(folder, name))
      ? name
      : readdirSync(folder).find((n) => n.normalize("NFC") === name);
    return path.join(folder, spelt ?? name);
  }, root);
}

export function readProjectFiles({ root, dataFolders }: Settings): ProjectFiles {
  const files = new Map([["project.yml", readFileSync(path.join(root, "project.yml"))]]);
  const visited = new Set<string>();
  const visit = (folder: string, shown: string): void => {
    const real = realpathSync(folder);
    if (visited.has(real)) return;
    visited.add(real);
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const entry of entries.filter(({ name }) => !isLitter(name))) {
      const file = folder + path.sep + entry.name;
      // macOS hands out decomposed names, and people type composed ones.
      const name = `${shown}/${entry.name.normalize("NFC")}`;
      const kind = entry.isSymbolicLink() ? statSync(file, { throwIfNoEntry: false }) : entry;
      if (kind?.isDirectory() && !dataFolders.includes(file)) visit(file, name);
      if (!kind?.isFile()) continue;
      if (STRAY_FILES.some(([stray]) => stray.test(name))) files.set(name, Buffer.alloc(0));
      else if (isRead(name)) files.set(name, readFileSync(file));
    }
  };
  for (const folder of [...PROJECT_FOLDERS, "tests", "snapshots"])
    if (statSync(path.join(root, folder), { throwIfNoEntry: false })?.isDirectory())
      visit(path.join(root, folder), folder);
  return files;
}

function isRead(name: string): boolean {
  return (
    /\.(sql|ya?ml|proto|csv|tsv|xlsx)$/i.test(name) && PROJECT_FOLDERS.some((folder) => name.startsWith(`${folder}/`))
  );
}
