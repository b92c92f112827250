import type { SqlFile } from "../../project/load-project.ts";
import type { EngineType } from "../../project/target.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { collecting, type Problem, UsageError } from "../../support/errors.ts";
import { builtInFiles, builtInMacros } from "./built-in-macros.ts";
import { type Call, nameOf, pairsOf, parseTemplate, stringOf } from "./parse.ts";
import { CONTROL_BLOCKS, HELPERS, type Macro, type Macros, YIELDING_HELPERS } from "./sql-helpers.ts";

const ENGINES: readonly EngineType[] = ["duckdb", "postgres", "spark"];

export function loadMacros(files: readonly SqlFile[], problems: Problem[]): Macros {
  const macros = new Map<string, Macro[]>();
  for (const file of files) {
    const macro = collecting(problems, () => parseMacro(file));
    if (!macro) continue;
    const variants = macros.get(macro.name) ?? [];
    const twin = variants.find(({ engine }) => engine === macro.engine);
    if (twin)
      problems.push({ place: { file: file.file }, message: `the macro "${macro.name}" is also in ${twin.file}` });
    macros.set(macro.name, [...variants, macro]);
  }
  const has = (name: string): boolean => macros.has(name) || builtInMacros().has(name);
  return {
    has,
    keys: () => new Set([...macros.keys(), ...builtInMacros().keys()]),
    // A project's macro hides the built-in one of its name on every engine.
    get(name) {
      if (!macros.has(name) && has(name)) macros.set(name, builtInFiles(name).map(parseMacro));
      return macros.get(name);
    },
  };
}

/** The file that serves an engine. */
export function dispatch(variants: readonly Macro[], type: EngineType): Macro | undefined {
  return variants.find(({ engine }) => engine === type) ?? variants.find(({ engine }) => engine === undefined);
}

function parseMacro({ name: fileName, file, text }: SqlFile): Macro {
  const [name = "", engine] = fileName.split(/\.(.*)/);
  const refuse = (message: string, hint?: string, line?: number): never => {
    throw new UsageError({ place: { file, line }, message, hint });
  };
  if (engine !== undefined && !ENGINES.some((known) => known === engine)) {
    refuse(`"${engine}" is not an engine`, didYouMean(engine, ENGINES) ?? `The engines are ${ENGINES.join(", ")}.`);
  }
  if ((HELPERS.has(name) && !YIELDING_HELPERS.includes(name)) || CONTROL_BLOCKS.includes(name))
    refuse(`"${name}" is a built-in helper`, "Rename the macro.");

  const { program } = parseTemplate(text, file);
  const header = program.body.find((node) => node.type === "MustacheStatement" && nameOf(node as Call) === "args") as
    | Call
    | undefined;
  const required = (header?.params ?? []).map(
    (param) => stringOf(param) ?? refuse('name arguments in quotes: {{args "a" "b"}}', undefined, param.loc.start.line),
  );
  const defaults = new Map((header ? pairsOf(header) : []).map(({ key, value }) => [key, value]));
  const body = program.body.filter((node) => node !== header);
  return { name, engine, file, program: { ...program, body }, args: [...required, ...defaults.keys()], defaults };
}
