import type { SqlFile } from "../project/load-project.ts";
import type { Analysis } from "./manifest.ts";
import { finishSql } from "./sql/finish-sql.ts";
import { parseTemplate } from "./template/parse.ts";
import { render, startRendering } from "./template/render.ts";
import type { Environment } from "./template/sql-helpers.ts";

/** Compiles a query that builds nothing: an analysis, or SQL given on the spot. `line` places one that stands in YAML. */
export function compileQuery({ name, file, text }: SqlFile, environment: Environment, line?: number): Analysis {
  const rendering = startRendering(environment, "analysis");
  const sql = finishSql(render(parseTemplate(text, file, line), rendering), environment.dialect, file, line);
  return { name, sql, parameters: rendering.parameters };
}
