import type { Node } from "../../compile/manifest.ts";
import type { YamlPath } from "../../project/parse-yaml.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import type { Place, Problem } from "../../support/errors.ts";
import { expressionColumns } from "./expression-columns.ts";

/** Notes what is wrong with one part of a file. Paths are relative to that part. */
export interface Checker {
  readonly place: Place;
  at(...path: YamlPath): Checker;
  fault(message: string, hint?: string): undefined;
}

export function checker(placeOf: (path: YamlPath) => Place, problems: Problem[], path: YamlPath = []): Checker {
  const place = placeOf(path);
  return {
    place,
    at: (...more) => checker(placeOf, problems, [...path, ...more]),
    fault: (message, hint) => void problems.push({ place, message, hint }),
  };
}

/** The item of this name. If there is none, notes `message`, with the closest name or else `hint`. */
export function findNamed<T extends { readonly name: string }>(
  items: readonly T[],
  name: string,
  check: Checker,
  { message, hint }: Problem,
): T | undefined {
  const names = items.map((item) => item.name);
  return items[names.indexOf(name)] ?? check.fault(message, didYouMean(name, names) ?? hint);
}

export function missingColumn(node: Node, name: string): Problem {
  return {
    message: `model "${node.name}" has no column "${name}"`,
    hint: "A chart can use the columns that the model's YAML lists.",
  };
}

export function checkExpression(sql: string, node: Node, check: Checker): void {
  for (const name of expressionColumns(sql)) findNamed(node.columns, name, check, missingColumn(node, name));
}

export function listOf(names: string | readonly string[] | undefined): readonly string[] {
  return [names ?? []].flat();
}
