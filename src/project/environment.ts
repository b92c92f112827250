import { UsageError } from "../support/errors.ts";
import { hashOf } from "../support/hash.ts";

/** A place beside production, in the same warehouse, for the nodes that differ from it. */
export interface EnvironmentName {
  /** As the user wrote it. */
  readonly name: string;
  /** Stands for it in the names of schemas. It is legal on every engine, and never holds two underscores in a row. */
  readonly key: string;
}

const LONGEST_KEY = 24;

/** Any text names an environment, such as a git branch. Two names never share a key. */
export function namedEnvironment(text: string): EnvironmentName {
  const name = text.normalize("NFC");
  if (!name.trim()) throw new UsageError("the name of an environment cannot be empty");
  if (/^prod(uction)?$/i.test(name)) {
    const hint = "For production, leave out --env and unset HEADWAY_ENV.";
    throw new UsageError({ message: `"${name}" cannot be the name of an environment`, hint });
  }
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  if (words.join("_") === name && name.length <= LONGEST_KEY) return { name, key: name };
  const readable = words.join("_").slice(0, 14).replace(/_$/, "") || "env";
  // Longer than any plain name.
  return {
    name,
    key: `${readable}_${hashOf(name)
      .padEnd(LONGEST_KEY, "0")
      .slice(0, LONGEST_KEY - readable.length)}`,
  };
}

/** For what changes or ships production. */
export function refuseEnvironment({ environment }: { readonly environment?: EnvironmentName }, task: string): void {
  if (environment) throw new UsageError(`${task} works on production, and not in the environment ${environment.name}`);
}
