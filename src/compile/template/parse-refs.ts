/// <reference types="handlebars" />

const REF = /\{\{(ref|source)((?: "\w+"){1,2})\}\}(?!\})/;
/** What Handlebars reads in a way of its own, if it stands in the text around the tags. */
const SPECIAL = /\{\{|[\\{]$|\0|\r(?!\n)/;

/**
 * Handlebars' tree for a template whose only tags are `ref` and `source`, as most models are. Undefined for any other.
 * Its parser takes a tenth of the time of compiling 1,000 such models.
 */
export function parseRefs(text: string): hbs.AST.Program | undefined {
  const pieces = text.split(REF);
  const body: object[] = [];
  let line = 1;
  for (let i = 0; i < pieces.length; i += 3) {
    const [value = "", name, names] = pieces.slice(i, i + 3);
    if (SPECIAL.test(value)) return undefined;
    if (value) body.push({ type: "ContentStatement", value, original: value, loc: { start: { line } } });
    line += value.split("\n").length - 1;
    if (!names) break;
    const loc = { start: { line } };
    const path = { type: "PathExpression", parts: [name], original: name, data: false, depth: 0, loc };
    const params = names
      .slice(2, -1)
      .split('" "')
      .map((value) => ({ type: "StringLiteral", value, loc }));
    body.push({ type: "MustacheStatement", path, params, loc });
  }
  return { type: "Program", body } as hbs.AST.Program;
}
