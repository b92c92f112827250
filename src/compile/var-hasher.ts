import type { Project } from "../project/load-project.ts";
import type { Settings } from "../project/load-settings.ts";
import { hashOf } from "../support/hash.ts";
import { reach } from "./graph.ts";
import type { VarUse } from "./manifest.ts";
import { withoutLayout } from "./sql/tokens.ts";
import type { Environment } from "./template/sql-helpers.ts";

/** Gives the `VarUse` of a model from its template, its settings and the names of the variables that it reads. */
export type VarHasher = (template: string, config: unknown, names: readonly string[]) => VarUse;

const TEMPLATE_COMMENT = /\{\{~?!--[\s\S]*?--~?\}\}|\{\{~?![\s\S]*?\}\}/g;

export function varHasher(project: Project, settings: Settings, { dialect, vars }: Environment): VarHasher {
  const defaults = { ...project.vars, ...settings.folders.value.vars };
  const code = (text: string): string => withoutLayout({ parts: [text.replace(TEMPLATE_COMMENT, "")] }, dialect);
  const macros = new Map<string, string>();
  for (const { name: fileName, text } of project.macros) {
    const [name = ""] = fileName.split(".");
    macros.set(name, `${macros.get(name) ?? ""} ${fileName} ${code(text)}`);
  }
  const macrosIn = (text = ""): string[] => (text.match(/[\p{L}\w]+/gu) ?? []).filter((word) => macros.has(word));

  return (template, config, names) => {
    const own = code(template);
    const called = [...reach(macrosIn(own), (name) => macrosIn(macros.get(name)))].map((name) => macros.get(name));
    const ofTheRun = names.filter(
      (name) => Object.hasOwn(settings.givenVars, name) || settings.parameters.includes(name),
    );
    return {
      templateHash: hashOf(
        own,
        called,
        config,
        names.map((name) => defaults[name]),
      ),
      values: Object.fromEntries(ofTheRun.map((name) => [name, hashOf(vars[name])])),
    };
  };
}
