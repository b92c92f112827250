import { didYouMean } from "../../support/did-you-mean.ts";
import { type Problem, UsageError } from "../../support/errors.ts";
import { checkHelperCall, checkMacroCall } from "./check-call.ts";
import { CallError } from "./fragment.ts";
import { dispatch } from "./macros.ts";
import {
  type Block,
  type Call,
  isBlock,
  isPath,
  nameOf,
  type Path,
  type Program,
  pairsOf,
  stringOf,
  type Template,
} from "./parse.ts";
import {
  CONTROL_BLOCKS,
  type Environment,
  HELPERS,
  helperNamed,
  knownId,
  type Macro,
  sourceId,
  unknownVar,
} from "./sql-helpers.ts";

/** What a template's syntax tree names, in every branch. */
interface Survey {
  readonly ids: ReadonlySet<string>;
  readonly macros: ReadonlySet<string>;
}

/** Stands in a scope for the item of an `#each` without a name, whose properties only rendering can know. */
const UNNAMED_ITEM = "*";
const LOOP_DATA = ["index", "key", "first", "last"];
const surveyed = new WeakMap<Template, Survey>();

/** The nodes that a template reads by a literal name, through every branch and macro. Throws on any unknown name. */
export function surveyReads(template: Template, environment: Environment): Set<string> {
  const ids = new Set<string>();
  const queue = new Set([template]);
  for (const next of queue) {
    const found = surveyed.get(next) ?? survey(next, environment);
    surveyed.set(next, found);
    for (const id of found.ids) ids.add(id);
    for (const name of found.macros) for (const variant of environment.macros.get(name) ?? []) queue.add(variant);
  }
  return ids;
}

export function unknownName(name: string, scope: readonly string[], { macros }: Environment): CallError {
  const known = [...scope, ...HELPERS.keys(), ...CONTROL_BLOCKS, ...macros.keys(), "this", "target"];
  return new CallError(`unknown name "${name}"`, didYouMean(name, known));
}

function survey(template: Template | Macro, environment: Environment): Survey {
  const found = { ids: new Set<string>(), macros: new Set<string>() };
  const problems: Problem[] = [];
  const varsWithDefault = new Set<string>();

  const visitProgram = (program: Program | undefined, scope: readonly string[]): void => {
    for (const node of program?.body ?? []) visit(node, scope);
  };
  const visit = (node: hbs.AST.Node, scope: readonly string[]): void => {
    try {
      if (isPath(node)) checkPath(node, scope);
      else if (/^(MustacheStatement|SubExpression|BlockStatement)$/.test(node.type)) visitCall(node as Call, scope);
      else if (/Partial|Decorator/.test(node.type)) throw new CallError("partials are not supported; use a macro");
    } catch (error) {
      if (!(error instanceof CallError)) throw error;
      const place = { file: template.file, line: template.line ?? node.loc.start.line };
      problems.push({ place, message: error.message, hint: error.hint });
    }
  };
  const visitCall = (call: Call, scope: readonly string[]): void => {
    const named = pairsOf(call);
    for (const argument of [...call.params, ...named.map(({ value }) => value)]) visit(argument, scope);
    const name = nameOf(call);
    if (isBlock(call) && CONTROL_BLOCKS.includes(name)) visitControl(call, scope);
    else if (isBlock(call) || call.params.length || named.length) {
      checkCall(
        name,
        call.params.length,
        named.map(({ key }) => key),
        scope,
      );
      note(call);
      if (isBlock(call)) visitBody(call, scope);
    } else visit(call.path, scope);
  };
  const visitControl = (block: Block, scope: readonly string[]): void => {
    const name = nameOf(block);
    if (block.params.length !== 1 || block.hash) throw new CallError(`{{#${name}}} takes one value`);
    const binds = name === "each" || name === "with";
    visitProgram(block.program, binds ? [...scope, ...(block.program?.blockParams ?? [UNNAMED_ITEM])] : scope);
    visitProgram(block.inverse, scope);
  };
  const visitBody = (block: Block, scope: readonly string[]): void => {
    const name = nameOf(block);
    if (helperNamed(name, environment) && name !== "touched_partitions")
      throw new CallError(`${name} is not a block`, `Use {{#if ${name}}} to branch.`);
    if (block.inverse) throw new CallError(`{{#${name}}} has no {{else}}`);
    visitProgram(block.program, scope);
  };
  const checkPath = ({ parts: [head, field], data, original }: Path, scope: readonly string[]): void => {
    if (data) {
      if (!LOOP_DATA.includes(head ?? ""))
        throw new CallError(`unknown name "${original}"`, didYouMean(head ?? "", LOOP_DATA));
    } else if (head === "target" && !scope.includes(head)) {
      if (field !== "name" && field !== "type")
        throw new CallError(`unknown name "${original}"`, "There are target.name and target.type.");
    } else if (head !== undefined && !scope.includes(head)) {
      if (!scope.includes(UNNAMED_ITEM)) checkCall(original, 0, [], scope);
      else if (environment.macros.has(head)) found.macros.add(head);
    }
  };
  const checkCall = (name: string, count: number, named: readonly string[], scope: readonly string[]): void => {
    const helper = helperNamed(name, environment);
    const variants = helper ? undefined : environment.macros.get(name);
    if (helper) checkHelperCall(name, helper, count, named);
    else if (!variants) throw unknownName(name, scope, environment);
    else {
      found.macros.add(name);
      const macro = dispatch(variants, environment.dialect.type);
      if (macro) checkMacroCall(macro, count, named);
    }
  };
  const note = (call: Call): void => {
    const name = nameOf(call);
    const [first, second] = call.params.map(stringOf);
    if (first === undefined) return;
    if (name === "ref") found.ids.add(knownId(first, environment.ids));
    if (name === "source" && second !== undefined) found.ids.add(knownId(sourceId(first, second), environment.ids));
    if (name !== "var") return;
    // A var may be read bare inside {{#if (var "x" false)}}.
    if (call.params.length > 1 || call.hash) varsWithDefault.add(first);
    else if (!varsWithDefault.has(first) && !Object.hasOwn(environment.vars, first))
      throw unknownVar(first, environment.vars);
  };

  const scope = "args" in template ? [...template.args, "body"] : [];
  if ("defaults" in template) for (const value of template.defaults.values()) visit(value, scope);
  visitProgram(template.program, scope);
  if (problems.length) throw new UsageError(problems);
  return found;
}
