/// <reference types="handlebars" />
// Only Handlebars' parser is used. Walking its tree is faster than compiling it, and keeps the line of every piece.
// @ts-expect-error The package declares no types for this part of itself.
import parser from "handlebars/dist/cjs/handlebars/compiler/base.js";
import { messageOf, UsageError } from "../../support/errors.ts";
import { rememberedByFile } from "../../support/remembered-by-file.ts";
import { jinjaProblem } from "./jinja.ts";
import { parseRefs } from "./parse-refs.ts";

export type Program = hbs.AST.Program;
export type Expression = hbs.AST.Expression;
export type Path = hbs.AST.PathExpression;
export type Block = hbs.AST.BlockStatement;
export type Call = hbs.AST.MustacheStatement | hbs.AST.SubExpression | Block;

export interface Template {
  readonly file: string;
  readonly program: Program;
  /** The line of `file` that everything in it counts as, for a template inside YAML. */
  readonly line?: number;
}

const parseFile = rememberedByFile<string, Program>((text) => parseRefs(text) ?? parser.parse(text));

export function parseTemplate(text: string, file: string, line?: number): Template {
  try {
    return { file, line, program: line === undefined ? parseFile(text, file) : parser.parse(text) };
  } catch (error) {
    const message = messageOf(error);
    const [, afterOn, atEnd] = /on line (\d+)|(\d+):\d+$/.exec(message) ?? [];
    const mismatch = /^(\S+) doesn't match (\S+)/.exec(message);
    const at = Number(afterOn ?? atEnd ?? 1);
    const [jinja] = /\{\{-?\s*[\w.]+\(.*|\{%.*/.exec(text.split("\n")[at - 1] ?? "") ?? [];
    if (jinja) throw new UsageError({ place: { file, line: line ?? at }, ...jinjaProblem(jinja) });
    throw new UsageError({
      place: { file, line: line ?? at },
      message: mismatch ? `{{#${mismatch[1]}}} is closed by {{/${mismatch[2]}}}` : explain(message),
    });
  }
}

function explain(message: string): string {
  if (message.endsWith("got 'EOF'")) return "a {{ or a {{#block}} is never closed";
  return `invalid template near: ${message.split("\n")[1]?.replace(/^\.\.\./, "") ?? message}`;
}

export function isPath(node: Expression): node is Path {
  return node.type === "PathExpression";
}

export function isBlock(call: Call): call is Block {
  return call.type === "BlockStatement";
}

export function nameOf(call: Call): string {
  return isPath(call.path) ? call.path.original : "";
}

/** The text of an argument that is written as a string. */
export function stringOf(node: Expression | undefined): string | undefined {
  return node?.type === "StringLiteral" ? (node as hbs.AST.StringLiteral).value : undefined;
}

export function pairsOf(call: Call): readonly hbs.AST.HashPair[] {
  return call.hash?.pairs ?? [];
}
