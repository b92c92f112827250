import * as z from "zod";
import { didYouMean } from "../support/did-you-mean.ts";
import type { Place, Problem } from "../support/errors.ts";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

const KINDS: Readonly<Record<string, string>> = {
  array: "a list",
  boolean: "true or false",
  int: "a whole number",
  number: "a number",
  object: "a mapping",
  record: "a mapping",
  string: "text",
};

/** Words a validator's findings for the person who wrote the file. */
export function explainIssues(issues: readonly Issue[], schema: z.ZodType, placeOf: (path: Path) => Place): Problem[] {
  const explain = (issue: Issue, parent: Path): Problem[] => {
    const path = [...parent, ...issue.path];
    if (issue.code === "unrecognized_keys") {
      const known = [...new Set(keysAt(schema, path))];
      return issue.keys.map((key) => ({
        place: placeOf([...path, key]),
        message: `unknown key "${key}"`,
        hint: didYouMean(key, known) ?? (known.length ? `The keys here are ${known.join(", ")}.` : undefined),
      }));
    }
    if (issue.code === "invalid_union") {
      const fitting = issue.errors.filter((branch) => !branch.some((i) => i.code === "invalid_type" && !i.path.length));
      const [closest] = fitting.sort((a, b) => a.length - b.length);
      if (closest) return closest.flatMap((inner) => explain(inner, path));
    }
    const misspelt = misspeltKey(schema, path);
    if (misspelt)
      return [{ place: placeOf(misspelt.path), message: `unknown key "${misspelt.key}"`, hint: misspelt.hint }];
    const key = path.findLast((step) => typeof step === "string");
    return [{ place: placeOf(path), ...describe(issue, key === undefined ? "the file" : `"${key}"`) }];
  };
  return issues.flatMap((issue) => explain(issue, []));
}

function describe(issue: Issue, subject: string): Problem {
  if (issue.input === undefined && issue.code !== "custom") return { message: `${subject} is missing` };
  if (issue.code === "invalid_type")
    return { message: `${subject} must be ${KINDS[issue.expected] ?? issue.expected}` };
  if (issue.code !== "invalid_value") return { message: `${subject}: ${issue.message}` };
  const allowed = issue.values.map(String);
  return {
    message: `${subject} must be one of ${allowed.join(", ")}, not ${JSON.stringify(issue.input)}`,
    hint: didYouMean(String(issue.input), allowed),
  };
}

/** Where any key is allowed, as for folders, a misspelt setting shows only as a fault in its value. */
function misspeltKey(schema: z.ZodType, path: Path): { path: Path; key: string; hint: string } | undefined {
  for (const [i, key] of [...path.entries()].reverse()) {
    const known = keysAt(schema, path.slice(0, i));
    if (typeof key !== "string" || known.includes(key)) continue;
    const hint = didYouMean(key, known);
    if (hint) return { path: path.slice(0, i + 1), key, hint };
  }
  return undefined;
}

/** The keys that the schema allows in the mapping at `path`. */
function keysAt(schema: z.core.$ZodType | undefined, path: Path): string[] {
  const [step, ...rest] = path;
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path));
  if (schema instanceof z.ZodPipe) return [...keysAt(schema.in, path), ...keysAt(schema.out, path)];
  if (schema instanceof z.ZodArray) return keysAt(schema.element, rest);
  if (schema instanceof z.ZodRecord) return keysAt(schema.valueType, rest);
  if (schema instanceof z.ZodObject) {
    if (step === undefined) return Object.keys(schema.shape);
    return keysAt(schema.shape[String(step)] ?? schema.def.catchall, rest);
  }
  return schema && "unwrap" in schema && typeof schema.unwrap === "function" ? keysAt(schema.unwrap(), path) : [];
}
