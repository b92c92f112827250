import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { nameProblems } from "../../compile/check-names.ts";
import { isMart, type ModelNode, type SeedNode } from "../../compile/manifest.ts";
import { type Selection, selectNodes } from "../../compile/select.ts";
import type { Workspace } from "../../compile/workspace.ts";
import { DIALECTS } from "../../engines/dialects.ts";
import { isFileTarget } from "../../engines/open.ts";
import { refuseEnvironment } from "../../project/environment.ts";
import type { DuckdbTarget, Target } from "../../project/target.ts";
import { type Problem, UsageError } from "../../support/errors.ts";

export type Mart = ModelNode | SeedNode;

export interface Shipping {
  readonly source: DuckdbTarget;
  readonly destination: Target;
  readonly marts: readonly Mart[];
  readonly warnings: readonly Problem[];
}

/** What is to go where. It opens no database, so a wrong call can be refused before anything is built. */
export function resolveShipping(workspace: Workspace, targetName: string, selection: Selection): Shipping {
  const source = workspace.target;
  refuseEnvironment(source, "publish");
  if (!isFileTarget(source)) {
    throw new UsageError({
      message: `marts are published from DuckDB, but this run builds in the target "${source.name}"`,
      hint: "Add --target duckdb.",
    });
  }
  const destination = destinationOf(workspace, source, targetName);
  const marts = selectNodes(workspace.manifest, selection).filter((node): node is Mart => isMart(node));
  if (!marts.length) {
    throw new UsageError({
      message: "no selected model is a mart, so there is nothing to publish",
      hint: "A mart is a model in the schema `marts`, or one with publish=true.",
    });
  }
  const unfit = nameProblems(marts, DIALECTS[destination.type]);
  if (unfit.length) throw new UsageError(unfit);
  return { source, destination, marts, warnings: nameClashes(marts, destination) };
}

function destinationOf({ targets }: Workspace, source: DuckdbTarget, name: string): Target {
  const isFile = name.endsWith(".duckdb") && !targets.names.includes(name);
  const target = isFile ? { ...source, name, path: path.resolve(name) } : targets.resolve(name);
  if (!isFileTarget(target)) return target;
  const file = realPath(target.path);
  if (file === realPath(source.path)) {
    throw new UsageError({
      message: `cannot publish to "${name}": it is the file that the marts are built in`,
      hint: "Name another target, or a second file such as published.duckdb.",
    });
  }
  return { ...target, path: file };
}

/** Renaming onto a link would replace the link, not the file. */
function realPath(file: string): string {
  return existsSync(file) ? realpathSync(file) : path.join(realPath(path.dirname(file)), path.basename(file));
}

/** DuckDB names the catalog after the file. */
function nameClashes(marts: readonly Mart[], destination: Target): Problem[] {
  if (!isFileTarget(destination)) return [];
  const { base, name } = path.parse(destination.path);
  if (name === "main" || !marts.some(({ relation }) => relation.schema.toLowerCase() === name.toLowerCase())) return [];
  const message = `${base} is named like its schema, so other tools will find "${name}.<table>" ambiguous`;
  return [{ message, hint: "Choose another name, such as published.duckdb." }];
}
