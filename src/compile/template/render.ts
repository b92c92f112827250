import { UsageError } from "../../support/errors.ts";
import { checkHelperCall, checkMacroCall } from "./check-call.ts";
import { CallError, Fragment, type Piece, piecesOf, placeholderFragment, trimmed } from "./fragment.ts";
import { dispatch } from "./macros.ts";
import {
  type Block,
  type Call,
  type Expression,
  isBlock,
  isPath,
  nameOf,
  type Path,
  type Program,
  pairsOf,
  type Template,
} from "./parse.ts";
import { CONTROL_BLOCKS, type Environment, helperNamed, type Rendering } from "./sql-helpers.ts";
import { surveyReads, unknownName } from "./survey.ts";
import { isTruthy, kindOf, property } from "./value-helpers.ts";

const MAX_MACRO_DEPTH = 50;
/** Far above any real model. They end a macro that calls itself twice over, and text that doubles at each call. */
const MAX_BLOCKS = 200_000;
const MAX_CHARACTERS = 50_000_000;

interface Frame {
  readonly rendering: Rendering;
  /** The file that the user asked to render. */
  readonly root: Template;
  readonly template: Template;
  readonly depth: number;
  readonly names: ReadonlyMap<string, unknown>;
  readonly spent: { blocks: number; characters: number };
}

export function startRendering(environment: Environment, kind: Rendering["kind"], isIncremental = false): Rendering {
  // Spelt out, since spreading is slow in Node 20 and this runs for every test.
  const { dialect, targetName, vars, macros, ids } = environment;
  return {
    dialect,
    targetName,
    vars,
    macros,
    ids,
    kind,
    isIncremental,
    parents: new Set(),
    varsRead: new Set(),
    envRead: [],
    configs: [],
    parameters: {},
    line: 1,
  };
}

/** Renders a template. What it declares (parents, config, parameters) is left in `rendering`. */
export function render(template: Template, rendering: Rendering): Fragment {
  for (const id of surveyReads(template, rendering)) rendering.parents.add(id);
  return new Fragment(renderProgram(template.program, rootFrame(template, rendering)));
}

/** Calls a macro on behalf of a line of YAML. */
export function renderMacro(
  name: string,
  named: Record<string, unknown>,
  from: Template,
  rendering: Rendering,
): Fragment {
  const frame = rootFrame(from, rendering);
  for (const variant of rendering.macros.get(name) ?? []) {
    for (const id of surveyReads(variant, rendering)) rendering.parents.add(id);
  }
  return placed(from.program, frame, () => callMacro(name, [], named, undefined, frame));
}

function rootFrame(template: Template, rendering: Rendering): Frame {
  return { rendering, root: template, template, depth: 0, names: new Map(), spent: { blocks: 0, characters: 0 } };
}

function renderProgram(program: Program | undefined, frame: Frame): Piece[] {
  const pieces = (program?.body ?? []).flatMap((node): readonly Piece[] => {
    if (node.type === "CommentStatement") return [];
    if (node.type === "ContentStatement") return [content(node as hbs.AST.ContentStatement, frame)];
    return placed(node, frame, () => {
      const { line } = frame.rendering;
      return piecesOf(evaluateCall(node as Call, frame), line);
    });
  });
  const { spent } = frame;
  for (const { part } of pieces) spent.characters += 20 + (typeof part === "string" ? part.length : 0);
  if (++spent.blocks > MAX_BLOCKS || spent.characters > MAX_CHARACTERS)
    throw new CallError("the template expands without end");
  return pieces;
}

function content({ value, original, loc }: hbs.AST.ContentStatement, frame: Frame): Piece {
  if (frame.depth > 0 || frame.root.line) return { part: value, line: frame.root.line ?? frame.rendering.line };
  // Handlebars strips the line break after a block's tag.
  const written = String(original);
  const stripped = written.slice(0, Math.max(0, written.indexOf(value)));
  return { part: value, line: loc.start.line + stripped.split("\n").length - 1, verbatim: true };
}

/** Runs `step`, and gives a mistake in it the place of `node`. */
function placed<T>(node: hbs.AST.Node, { rendering, root, template, depth }: Frame, step: () => T): T {
  const line = template.line ?? node.loc?.start.line ?? 1;
  const outer = rendering.line;
  if (depth === 0) rendering.line = line;
  try {
    return step();
  } catch (error) {
    if (!(error instanceof CallError)) throw error;
    const message = depth === 0 ? error.message : `${error.message} (in ${template.file}:${line})`;
    throw new UsageError({ place: { file: root.file, line: rendering.line }, message, hint: error.hint });
  } finally {
    rendering.line = outer;
  }
}

function evaluate(node: Expression, frame: Frame): unknown {
  if (node.type === "SubExpression") return evaluateCall(node as Call, frame);
  if (isPath(node)) return evaluatePath(node, frame);
  return (node as hbs.AST.StringLiteral).value ?? null;
}

function evaluateCall(call: Call, frame: Frame): unknown {
  const name = nameOf(call);
  if (isBlock(call) && CONTROL_BLOCKS.includes(name)) return new Fragment(renderControl(call, frame));
  if (!isBlock(call) && !call.params.length && !call.hash) return evaluate(call.path, frame);
  const values = call.params.map((param) => evaluate(param, frame));
  const named = Object.fromEntries(pairsOf(call).map(({ key, value }) => [key, evaluate(value, frame)]));
  return invoke(
    name,
    values,
    named,
    isBlock(call) ? new Fragment(renderProgram(call.program, frame)) : undefined,
    frame,
  );
}

function invoke(
  name: string,
  values: unknown[],
  named: Record<string, unknown>,
  body: Fragment | undefined,
  frame: Frame,
): unknown {
  const helper = helperNamed(name, frame.rendering);
  if (!helper) return callMacro(name, values, named, body, frame);
  checkHelperCall(name, helper, values.length, Object.keys(named));
  return helper.call(values, named, frame.rendering, body);
}

function callMacro(
  name: string,
  values: unknown[],
  named: Record<string, unknown>,
  body: Fragment | undefined,
  frame: Frame,
): Fragment {
  const { macros, dialect } = frame.rendering;
  const variants = macros.get(name);
  if (!variants) throw unknownName(name, [...frame.names.keys()], frame.rendering);
  const macro = dispatch(variants, dialect.type);
  if (!macro)
    throw new CallError(
      `the macro ${name} has no form for ${dialect.type}`,
      `Add ${name}.${dialect.type}.sql or ${name}.sql.`,
    );
  if (frame.depth >= MAX_MACRO_DEPTH) throw new CallError(`macros nest more than ${MAX_MACRO_DEPTH} deep`);
  checkMacroCall(macro, values.length, Object.keys(named));

  const names = new Map<string, unknown>([["body", body ?? ""]]);
  const inner = { ...frame, template: macro, depth: frame.depth + 1, names };
  macro.args.forEach((arg, i) => {
    const fallback = macro.defaults.get(arg);
    if (i < values.length) names.set(arg, values[i]);
    else names.set(arg, fallback && !Object.hasOwn(named, arg) ? evaluate(fallback, inner) : named[arg]);
  });
  return trimmed(renderProgram(macro.program, inner));
}

function evaluatePath({ parts, data, original }: Path, frame: Frame): unknown {
  const { names, rendering } = frame;
  const [head, ...fields] = parts;
  if (head === undefined) {
    if (names.has("this")) return names.get("this");
    if (rendering.kind !== "model") throw new CallError("only a model has {{this}}");
    return placeholderFragment({ kind: "this" });
  }
  const key = data ? `@${head}` : head;
  if (head === "target" && !names.has(key)) return fields[0] === "name" ? rendering.targetName : rendering.dialect.type;
  const start = names.has(key) ? names.get(key) : property(names.get("this"), key);
  if (start === undefined && !names.has(key)) return invoke(original, [], {}, undefined, frame);
  return fields.reduce((value, field) => {
    const inner = property(value, field);
    if (inner === undefined)
      throw new CallError(
        `unknown name "${original}"`,
        `For a key that may be absent, use (lookup ${head} "${field}").`,
      );
    return inner;
  }, start);
}

function renderControl(block: Block, frame: Frame): Piece[] {
  const name = nameOf(block);
  const value = evaluate(block.params[0] as Expression, frame);
  if (name === "if" || name === "unless")
    return renderProgram(isTruthy(value) === (name === "if") ? block.program : block.inverse, frame);

  const [itemName = "this", keyName] = block.program?.blockParams ?? [];
  const renderWith = (bound: readonly (readonly [string, unknown])[]): Piece[] =>
    renderProgram(block.program, { ...frame, names: new Map([...frame.names, ...bound]) });
  if (name === "with")
    return value === 0 || isTruthy(value) ? renderWith([[itemName, value]]) : renderProgram(block.inverse, frame);

  const entries = entriesOf(value);
  if (!entries.length) return renderProgram(block.inverse, frame);
  return entries.flatMap(([key, item], i) =>
    renderWith([
      [itemName, item],
      [keyName ?? "@key", key],
      ...Object.entries({ "@key": key, "@index": i, "@first": i === 0, "@last": i === entries.length - 1 }),
    ]),
  );
}

function entriesOf(value: unknown): [string | number, unknown][] {
  if (Array.isArray(value)) return [...value.entries()];
  if (typeof value === "object" && !(value instanceof Fragment)) return Object.entries(value ?? {});
  throw new CallError(
    `{{#each}} takes a list or a mapping, not ${kindOf(value)}`,
    'For text with commas, use (split "a, b").',
  );
}
