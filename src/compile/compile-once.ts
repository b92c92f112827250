import type { Project } from "../project/load-project.ts";
import type { Settings } from "../project/load-settings.ts";
import { collecting, type Problem } from "../support/errors.ts";
import { hashOf } from "../support/hash.ts";
import { rememberedByFile } from "../support/remembered-by-file.ts";
import type { Environment } from "./template/sql-helpers.ts";

/**
 * Compiles one thing, unless this process has done so from the same `inputs`. A value of YAML is the same object until
 * its file changes. Gives nothing for what is disabled or at fault.
 */
export type CompileOnce = <T>(id: string, inputs: readonly unknown[], compile: () => T | undefined) => T[];

const remembered = rememberedByFile<{ inputs: readonly unknown[]; compile(): unknown }, unknown>(
  ({ compile }) => compile(),
  (a, b) => a.inputs.every((input, i) => input === b.inputs[i]),
);

/** Adds the inputs that all files share. Faults go to `problems`. */
export function compilingOnce(
  project: Project,
  { givenVars, folders }: Settings,
  { dialect, targetName, vars, ids }: Environment,
  envKey: string,
  problems: Problem[],
): CompileOnce {
  const setBy = [project.vars, Object.keys(givenVars)];
  const shared = hashOf(dialect.type, targetName, vars, setBy, [...ids], project.macros, folders.value, envKey);
  return <T>(id: string, inputs: readonly unknown[], compile: () => T | undefined): T[] => {
    const found = collecting(problems, () => remembered({ inputs: [shared, ...inputs], compile }, id));
    return found ? [found as T] : [];
  };
}
