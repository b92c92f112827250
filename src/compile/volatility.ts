import type { Reader } from "../engines/engine.ts";
import { readCached, writeCached } from "../project/artifacts.ts";
import { type ModelNode, statementsOf } from "./manifest.ts";
import { type ParsedSql, parseSql } from "./sql/parse-sql.ts";
import type { Token } from "./sql/tokens.ts";
import type { Workspace } from "./workspace.ts";

/**
 * The ids of the models and data tests that may read something which no hash sees: the clock, chance, a file, an outside
 * table, a setting or a user's function. Only what is shown to read none of these is left out.
 */
export interface Volatility {
  readonly models: ReadonlySet<string>;
  readonly tests: ReadonlySet<string>;
}

const CACHE = "volatility.json";

/** SQL's functions without brackets, which parse as columns. */
export const SESSION_VALUE =
  /^(current_(date|time|timestamp|user|role|catalog|schema|path)|localtime|localtimestamp|user|session_user|system_user)$/;
/** Text that becomes a date by the clock, such as 'today' or 'yesterday 08:00'. */
const RELATIVE_DATE = /^\W*[\d: ]*(now|today|tomorrow|yesterday)\b[\d:.+\- ]*[a-z]{0,4}\W*$/i;

/** Finding out takes a parse of every statement, so the answer is kept for as long as the manifest. */
export async function volatilityOf(workspace: Workspace, reader: Reader): Promise<Volatility> {
  const key = `${workspace.manifestKey} ${reader.label}`;
  let found = readCached<Ids>(workspace.root, CACHE, key);
  if (!found) {
    found = await findVolatile(workspace, reader);
    writeCached(workspace.root, CACHE, key, found);
  }
  return { models: new Set(found.models), tests: new Set(found.tests) };
}

/** Whether a model must run every time. Its own setting overrules what was found. */
export function isVolatile({ id, config }: ModelNode, { models }: Volatility): boolean {
  return config.volatile ?? models.has(id);
}

type Ids = Record<keyof Volatility, string[]>;

/** Reading an engine's catalog takes longer than a small run, and a process that watches files asks after every save. */
let lastAnswer: { readonly question: string; readonly pure: readonly string[] } | undefined;

async function pureAmong(called: readonly string[], reader: Reader): Promise<ReadonlySet<string>> {
  const question = JSON.stringify([reader.label, called]);
  if (lastAnswer?.question !== question)
    lastAnswer = { question, pure: called.length ? await reader.pureFunctions(called) : [] };
  return new Set(lastAnswer.pure);
}

async function findVolatile({ manifest }: Workspace, reader: Reader): Promise<Ids> {
  const models = manifest.nodes.filter((node) => node.kind === "model");
  const statements = [...models, ...manifest.tests].flatMap(statementsOf);
  const parsed = await parseSql(statements, reader.dialect, reader.embedded);
  const called = [...new Set(parsed.flatMap(({ facts }) => [...(facts?.functions ?? [])]))];
  const pure = await pureAmong(called, reader);
  const closed = new Set(statements.filter((_, i) => readsOnlyItsRefs(parsed[i] as ParsedSql, pure)));
  return {
    models: models.flatMap((model) => (statementsOf(model).every((sql) => closed.has(sql)) ? [] : model.id)),
    tests: manifest.tests.flatMap(({ id, sql }) => (closed.has(sql) ? [] : id)),
  };
}

function readsOnlyItsRefs({ tokens, facts }: ParsedSql, pure: ReadonlySet<string>): boolean {
  if (!facts || facts.tables.length || facts.hasOtherInputs || tokens.some(readsSession)) return false;
  return [...facts.functions].every((name) => pure.has(name));
}

function readsSession({ kind, text }: Token, i: number, tokens: readonly Token[]): boolean {
  if (kind === "string") return RELATIVE_DATE.test(text);
  return kind === "word" && SESSION_VALUE.test(text) && ![".", "as"].includes(tokens[i - 1]?.text ?? "");
}
