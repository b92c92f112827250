import type { Problem } from "../../support/errors.ts";

const STATEMENTS: Readonly<Record<string, string>> = {
  if: "{{#if is_incremental}} … {{else}} … {{/if}}",
  elif: "{{else if condition}}",
  else: "{{else}}",
  endif: "{{/if}}",
  for: "{{#each list as |item|}} … {{/each}}",
  endfor: "{{/each}}",
  set: "{{#with value as |name|}} … {{/with}}",
  macro: 'a file below macros/ that starts with {{args "a" "b"}}',
  test: 'the file macros/test_<name>.sql, which starts with {{args "model" "column_name"}}',
  snapshot: '{{config materialized="snapshot"}}',
  call: "{{#name}} … {{/name}}",
};

/** What to tell someone whose `text` starts with a Jinja tag. */
export function jinjaProblem(text: string): Problem {
  const [tag = ""] = /^.*?(?:[%#}]\}|$)/m.exec(text) ?? [];
  return { message: `templates are Handlebars, not Jinja: ${tag}`, hint: `Write ${inHandlebars(tag)}.` };
}

function inHandlebars(tag: string): string {
  if (tag.startsWith("{#")) return "{{! a comment }}";
  const [, statement] = /^\{%-?\s*(\w*)/.exec(tag) ?? [];
  if (statement !== undefined) return STATEMENTS[statement] ?? "blocks as {{#if …}} … {{/if}}";
  const [, name, values] = /^\{\{-?\s*([\w.]+)\(([^()[\]]*)\)\s*-?\}\}$/.exec(tag) ?? [];
  if (!name) return 'a call as {{name "value" key="value"}}, without brackets or commas';
  const words = values?.match(/(\w+\s*=\s*)?('[^']*'|"[^"]*"|[^\s,]+)/g) ?? [];
  return `{{${[name, ...words.map((word) => word.replace(/^(\w+)\s*=\s*/, "$1=").replace(/'(.*)'/, '"$1"'))].join(" ")}}}`;
}
