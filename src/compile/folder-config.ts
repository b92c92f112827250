import type { ConfigLayer } from "../project/config-schema.ts";
import type { Settings } from "../project/load-settings.ts";
import type { FolderTree } from "../project/project-schema.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import type { Problem } from "../support/errors.ts";

type Root = "models" | "seeds";

/** The settings that project.yml gives a file through its folders, outermost first. */
export function folderLayers({ folders, name }: Settings, file: string): ConfigLayer[] {
  const [root, ...steps] = file.replace(/\.\w+$/, "").split("/");
  const top = folders.value[root as Root] ?? undefined;
  // dbt nests the folders under the project's name.
  const starts = steps[0] === name ? [top] : [top, branch(top, name)];
  return starts.flatMap((start) => {
    const trees = [start];
    for (const step of steps) trees.push(branch(trees.at(-1), step));
    return trees.flatMap((tree) => (tree ? [settingsOf(tree)] : []));
  });
}

function branch(tree: FolderTree | undefined, key: string): FolderTree | undefined {
  return tree && Object.hasOwn(tree, key) ? ((tree[key] ?? undefined) as FolderTree | undefined) : undefined;
}

function settingsOf(tree: FolderTree): ConfigLayer {
  return Object.fromEntries(
    Object.entries(tree).flatMap(([key, value]) => (key.startsWith("+") ? [[key.slice(1), value]] : [])),
  );
}

/** A key may name a folder that is not there yet, but not one that is a slip away from a folder without settings. */
export function misspeltFolders({ folders, name }: Settings, files: readonly string[]): Problem[] {
  const check = (tree: FolderTree | undefined, at: readonly string[], below: readonly string[][]): Problem[] => {
    const present = new Set(below.flatMap((steps) => steps.slice(0, 1)));
    const keys = Object.keys(tree ?? {}).filter((key) => !key.startsWith("+"));
    return keys.flatMap((key) => {
      const inside = below.filter(([first]) => first === key).map((steps) => steps.slice(1));
      if (present.has(key) || key === name)
        return check(branch(tree, key), [...at, key], present.has(key) ? inside : below);
      const hint = didYouMean(
        key,
        [...present].filter((folder) => !keys.includes(folder)),
      );
      return hint ? [{ place: folders.placeOf([...at, key]), message: `there is no folder "${key}"`, hint }] : [];
    });
  };
  const paths = files.map((file) => file.replace(/\.\w+$/, "").split("/"));
  return (["models", "seeds"] as const).flatMap((root) =>
    check(
      folders.value[root] ?? undefined,
      [root],
      paths.filter(([first]) => first === root).map((steps) => steps.slice(1)),
    ),
  );
}
