import type { Analysis, Sql } from "../../compile/manifest.ts";
import { type Filled, generated, located, publishedSql } from "../../compile/sql/fill-sql.ts";
import { sqlTokens, textWithPlaceholders } from "../../compile/sql/tokens.ts";
import { openWorkspace, sqlCompiler, type Workspace, type WorkspaceOptions } from "../../compile/workspace.ts";
import { type Dialect, relationKey, relationName } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { withReader } from "../../engines/open.ts";
import { loadSettings } from "../../project/load-settings.ts";
import { checkFormat } from "../../state/state.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { HeadwayError, type Problem, SqlError, UsageError } from "../../support/errors.ts";
import type { Rows } from "../../support/rows.ts";

export interface QueryOptions {
  readonly parameters?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
  readonly onWarning?: (problem: Problem) => void;
  /** Gets the rows in pieces, at least one. */
  onRows(rows: Rows): unknown;
}

/** Runs SQL, or the analysis of that name, on what is published. It cannot write. Plain SQL needs no compiled project. */
export async function query(
  options: WorkspaceOptions,
  text: string,
  { parameters = {}, signal, onRows, onWarning }: QueryOptions,
): Promise<void> {
  const isName = /^[\p{L}\p{M}\p{N}_-]+$/u.test(text);
  const isTemplate = /\{\{\s*[#a-z]/i.test(withoutStrings(text));
  const workspace = isName || isTemplate || options.env !== undefined ? await openWorkspace(options) : undefined;
  const analysis =
    workspace && (isName || isTemplate)
      ? isName
        ? namedAnalysis(workspace, text)
        : (await sqlCompiler(workspace))(text, { file: "query" })
      : undefined;
  const values = parameterValues(analysis?.parameters ?? {}, parameters);
  await withReader(
    (workspace ?? loadSettings(options)).target,
    async (reader) => {
      // A role that may read the marts but not the state can still query.
      const hasPublished = await checkFormat(reader).catch((error) =>
        error instanceof SqlError ? true : Promise.reject(error),
      );
      const seen = workspace?.target.environment
        ? await seenInEnvironment(workspace, reader, analysis?.sql ?? { parts: [text] }, onWarning)
        : workspace;
      const filled = seen && analysis ? bound(analysis, seen, reader.dialect, values) : generated(text);
      try {
        for await (const rows of reader.stream(filled.text, [...values.values()])) await onRows(rows);
      } catch (error) {
        const fault = located(error, filled);
        if (hasPublished || !(fault instanceof HeadwayError) || !/not exist|not found/i.test(fault.message))
          throw fault;
        const hint = `Nothing is built in ${reader.label} yet. Use \`headway run\`, or name the same --data and --target as that run.`;
        throw new HeadwayError(fault.problems.map((problem) => ({ ...problem, hint })));
      }
    },
    signal,
  );
}

/** A string may hold `{{`, as Postgres's arrays do. An apostrophe in a comment or a quoted name starts none. */
function withoutStrings(sql: string): string {
  return sql.replace(/(--.*|\/\*[\s\S]*?\*\/|"[^"]*")|'[^']*'/g, "$1");
}

/** Only `ref` and `source` lead into an environment, so it warns of a table that the SQL names in full. */
async function seenInEnvironment(
  workspace: Workspace,
  reader: Reader,
  sql: Pick<Sql, "parts">,
  warn: QueryOptions["onWarning"],
): Promise<Workspace> {
  const { readPublished } = await import("../../state/published.ts");
  const { workspace: seen, own, warnings } = await readPublished(workspace, reader);
  for (const problem of warnings) warn?.(problem);
  const words = sqlTokens(textWithPlaceholders(sql), reader.dialect).map(({ text }) => text);
  const named = new Set(
    words.flatMap((word, i) => {
      if (words[i - 1] === ".") return `${words[i - 2]}.${word}`;
      return /^(from|join)$/.test(words[i - 1] ?? "") ? `main.${word}` : [];
    }),
  );
  for (const { id, relation } of workspace.manifest.nodes) {
    const record = own.get(id);
    if (!record || !named.has(relationKey(relation))) continue;
    const hint = `For the environment's rows, use ref or source, or write ${relationName(record.relation)}.`;
    warn?.({ message: `${relationName(relation)} is production's table`, hint });
  }
  return seen;
}

function namedAnalysis({ manifest }: Workspace, name: string): Analysis {
  const analysis = manifest.analyses.find((each) => each.name === name.normalize("NFC"));
  if (analysis) return analysis;
  const hint =
    didYouMean(
      name,
      manifest.analyses.map((each) => each.name),
    ) ?? "`headway ls --type analysis` lists them.";
  throw new UsageError({ message: `unknown analysis "${name}"`, hint });
}

function parameterValues(
  declared: Analysis["parameters"],
  given: Readonly<Record<string, string>>,
): Map<string, string> {
  const names = Object.keys(declared);
  const stranger = Object.keys(given).find((name) => !names.includes(name));
  if (stranger !== undefined) {
    const hint =
      didYouMean(stranger, names) ??
      (names.length ? `There are ${names.join(", ")}.` : 'In SQL, write {{param "name"}}.');
    throw new UsageError({ message: `the query has no parameter "${stranger}"`, hint });
  }
  return new Map(
    Object.entries(declared).map(([name, { type, default: fallback }]) => {
      const value = given[name]?.normalize("NFC") ?? fallback;
      if (value === undefined)
        throw new UsageError({ message: `the parameter "${name}" is missing`, hint: `Add --param ${name}=VALUE.` });
      // DuckDB would round 1.5.
      if (/int/.test(type) && !/^[+-]?\d+$/.test(value))
        throw new UsageError(`the parameter "${name}" must be a whole number, not "${value}"`);
      return [name, value];
    }),
  );
}

function bound(
  { sql }: Analysis,
  { manifest }: Workspace,
  dialect: Dialect,
  values: ReadonlyMap<string, string>,
): Filled {
  const names = [...values.keys()];
  return publishedSql(sql, manifest, dialect, (placeholder) =>
    placeholder.kind === "parameter"
      ? dialect.parameter(names.indexOf(placeholder.name) + 1, values.get(placeholder.name) ?? "")
      : "",
  );
}
